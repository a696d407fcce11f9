package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
)

func init() { register(auditGroup, logCommand) }

func logCommand(a *app) *cobra.Command {
	var req audit.LogRequest
	var export string
	command := &cobra.Command{
		Use: "log", Short: "log.about", Long: "log.about_long", Args: cobra.NoArgs,
		Example: "  isewan log\n" +
			"  isewan log --policy F-1001\n" +
			"  isewan log --type filing --since 2025-04-01\n" +
			"  isewan log --export events.jsonl",
		RunE: func(*cobra.Command, []string) error {
			if export != "" {
				return a.exportLog(req.LogFilter, export)
			}
			return run(a, audit.Log, req, a.printLog)
		},
	}
	flags := command.Flags()
	flags.StringVar(&req.Type, "type", "", "log.flag_type")
	flags.StringVar(&req.Since, "since", "", "log.flag_since")
	flags.StringVar(&req.Until, "until", "", "log.flag_until")
	flags.StringVar(&req.By, "by", "", "log.flag_by")
	flags.StringVar(&req.Policy, "policy", "", "log.flag_policy")
	flags.StringVar(&req.Claim, "claim", "", "log.flag_claim")
	flags.Var(flagOf(&req.Import, "SEQ", parseSeq), "import", "log.flag_import")
	flags.BoolVar(&req.Rows, "rows", false, "log.flag_rows")
	flags.Var(flagOf(&req.After, "SEQ", parseSeq), "after", "log.flag_after")
	flags.IntVar(&req.Limit, "limit", 0, "log.flag_limit")
	flags.StringVar(&export, "export", "", "log.flag_export")
	command.MarkFlagsMutuallyExclusive("export", "limit")
	return command
}

func (a *app) printLog(result audit.LogResult) {
	table := a.newTable("log.seq", "log.time", "log.user", "log.type", "log.what").AlignRight(0)
	for _, e := range result.Events {
		table.Add(fmt.Sprint(e.Seq), e.Time.In(domain.Japan).Format(time.DateTime), e.User, string(e.Type), e.Summary)
	}
	if len(result.Events) == 0 {
		a.print("log.none")
	} else {
		a.printTables(table)
	}
	if result.Next != 0 {
		a.print("log.more", domain.Number("seq", result.Next))
	}
	a.print("log.head", domain.Count("count", result.Size), domain.Value("root", result.Root))
}

func (a *app) exportLog(filter audit.LogFilter, path string) error {
	var result audit.ExportLogResult
	write := func(w io.Writer) (err error) {
		result, err = call(a, audit.ExportLog, audit.ExportLogRequest{LogFilter: filter, Out: w})
		return err
	}
	if path == "-" {
		return write(a.Stdout)
	}
	if err := create(path, shareable, write); err != nil {
		return err
	}
	return show(a, result, func() { a.print("log.exported", domain.Count("count", result.Events), domain.Text("path", path)) })
}
