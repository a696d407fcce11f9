package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/outline"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/explain"
)

func init() { register(auditGroup, explainCommand) }

func explainCommand(a *app) *cobra.Command {
	var req filings.ExplainRequest
	command := &cobra.Command{
		Use: "explain FIGURE (--as-of DATE | --filing FILING)", Short: "explain.short", Long: "explain.long", Args: cobra.ExactArgs(1),
		Example: "  isewan explain solvency.ratio --as-of 2026-09-30 --depth 2\n" +
			"  isewan explain reserve.fire.closing --filing 2026-09-30-1\n" +
			"  isewan explain claims.line.fire.net_paid --as-of 2026-09-30 --page 2",
		RunE: func(command *cobra.Command, args []string) error {
			req.Fit = !a.json && !command.Flags().Changed("depth")
			req.Figure = figure.Name(args[0])
			result, err := call(a, filings.Explain, req)
			if err != nil {
				return err
			}
			a.noteOlderMethod(req.Method)
			return show(a, result, func() { a.printExplanation(result, req.Fit) })
		},
	}
	flags := command.Flags()
	flags.Var(dateFlag(&req.AsOf), "as-of", "cli.flag_as_of")
	knownAtFlag(command, &req.KnownAt)
	methodFlag(command, &req.Method)
	flags.StringVar((*string)(&req.Filing), "filing", "", "explain.flag_filing")
	flags.IntVar(&req.Depth, "depth", 0, "explain.flag_depth")
	flags.Var(flagOf(&req.Import, "IMPORT", parseSeq), "import", "explain.flag_import")
	flags.IntVar(&req.Page, "page", 0, "explain.flag_page")
	flags.IntVar(&req.PageSize, "page-size", 0, "explain.flag_page_size")
	flags.StringVar(&req.StressEarthquake, "stress-earthquake", "", "explain.flag_stress")
	return command
}

func (a *app) printBranch(b outline.Branch, first, rest string) {
	a.printLine(first + b.Text)
	stem := "   "
	if len(b.Below) > 0 {
		stem = "│  "
	}
	for _, note := range b.Notes {
		a.printLine(rest + stem + note)
	}
	for i, child := range b.Below {
		if i < len(b.Below)-1 {
			a.printBranch(child, rest+"├─ ", rest+"│  ")
		} else {
			a.printBranch(child, rest+"└─ ", rest+"   ")
		}
	}
}

func (a *app) printExplanation(result filings.ExplainResult, fitted bool) {
	a.printLine(a.sideName(filings.DiffSide{Filing: result.Filing, AsOf: result.AsOf, KnownAt: result.KnownAt}))
	a.headOlderMethod(result.Method)
	a.printLine("")
	a.printBranch(outline.Writer{Writer: a.Writer}.Figure(result.Node), "", "")
	if fitted && hasClosed(result.Node) {
		a.printLine("")
		a.print("explain.fitted")
	}
}

func hasClosed(n *explain.Node) bool {
	return n != nil && (n.Closed || slices.ContainsFunc(n.Uses, hasClosed) || hasClosed(n.Derived))
}
