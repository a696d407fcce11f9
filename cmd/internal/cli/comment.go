package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/domain"
)

func init() {
	register(filingGroup, commentCommand)
	register(filingGroup, attachCommand)
	register(filingGroup, commentsCommand)
	register(filingGroup, evidenceCommand)
}

func commentCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "comment SUBJECT TEXT", Short: "comment.comment", Long: "comment.comment_long", Args: cobra.ExactArgs(2),
		Example: "  isewan comment 2026-09-30-1 \"Agreed to the ledger\"\n  isewan comment reserve.total@2026-09-30 \"Why did this fall?\"",
		RunE: func(_ *cobra.Command, args []string) error {
			return run(a, comments.Add, comments.AddRequest{About: comments.Subject(args[0]), Text: args[1]}, a.printCommented)
		},
	}
}

func attachCommand(a *app) *cobra.Command {
	var req comments.AttachRequest
	command := &cobra.Command{
		Use: "attach SUBJECT FILE...", Short: "comment.attach", Long: "comment.attach_long", Args: cobra.MinimumNArgs(2),
		Example: "  isewan attach 2026-09-30-1 minutes.pdf --comment \"The board's resolution\"\n" +
			"  isewan attach 412 reconciliation.xlsx\n  isewan attach solvency.ratio@2026-09-30 memo.pdf",
		RunE: func(_ *cobra.Command, args []string) error {
			req.About = comments.Subject(args[0])
			if _, err := req.About.Target(); err != nil {
				return err
			}
			for _, path := range args[1:] {
				file, err := a.open(path)
				if err != nil {
					return err
				}
				req.Files = append(req.Files, file)
			}
			return run(a, comments.Attach, req, a.printCommented)
		},
	}
	command.Flags().StringVar(&req.Text, "comment", "", "comment.flag_comment")
	return command
}

func (a *app) printCommented(c comments.Comment) {
	a.print("comment.done", domain.Text("about", c.Label), domain.Number("seq", c.Seq))
	a.printEvidence(c)
}

func (a *app) printEvidence(c comments.Comment) {
	for _, file := range c.Files {
		a.printLine("  " + file.Name + "  SHA-256 " + file.SHA256)
	}
}

func commentsCommand(a *app) *cobra.Command {
	var req comments.ListRequest
	command := &cobra.Command{
		Use: "comments [SUBJECT]", Short: "comment.comments", Args: cobra.MaximumNArgs(1),
		Example: "  isewan comments\n  isewan comments 2026-09-30-1",
		RunE: func(_ *cobra.Command, args []string) error {
			req.About = comments.Subject(strings.Join(args, ""))
			return run(a, comments.List, req, a.printComments)
		},
	}
	knownAtFlag(command, &req.KnownAt)
	return command
}

func (a *app) printComments(result comments.ListResult) {
	for _, c := range result.Comments {
		a.print("comment.line", domain.Number("seq", c.Seq), domain.Text("about", c.About),
			domain.Text("user", c.User), domain.Text("time", a.Time(c.Time)))
		for paragraph := range strings.Lines(c.Text) {
			a.printLine("  " + strings.TrimSpace(paragraph))
		}
		a.printEvidence(c)
	}
	if len(result.Comments) == 0 {
		a.print("comment.none")
	}
}

func evidenceCommand(a *app) *cobra.Command {
	var folder string
	command := &cobra.Command{
		Use: "evidence COMMENT [--out DIR]", Short: "comment.evidence", Args: cobra.ExactArgs(1),
		Example: "  isewan comments 2026-09-30-1\n  isewan evidence 530",
		RunE: func(_ *cobra.Command, args []string) error {
			seq, err := parseSeq(args[0])
			if err != nil {
				return err
			}
			result, err := call(a, comments.Evidence, comments.EvidenceRequest{Seq: seq})
			if err != nil {
				return err
			}
			paths, err := saveAll(folder, result.Files)
			if err != nil {
				return err
			}
			return show(a, map[string][]string{"files": paths}, func() {
				for _, path := range paths {
					a.printLine(path)
				}
			})
		},
	}
	command.Flags().StringVar(&folder, "out", "evidence", "filings.flag_out")
	return command
}
