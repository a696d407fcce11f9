package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(filingGroup, figuresCommand) }

func figuresCommand(a *app) *cobra.Command {
	var req filings.FiguresRequest
	var all, inYen, names bool
	command := &cobra.Command{
		Use: "figures --as-of DATE", Short: "cli.figures", Args: cobra.NoArgs,
		Example: "  isewan figures --as-of 2025-03-31\n  isewan figures --as-of 2025-03-31 --known-at 2025-05-20 --json",
		RunE: func(*cobra.Command, []string) error {
			req.Detail = req.Detail || !a.json
			result, err := call(a, filings.Figures, req)
			if err != nil {
				return err
			}
			a.noteOlderMethod(req.Method)
			return show(a, result, func() {
				if names {
					a.printEveryFigure(result.Document)
				} else {
					a.printReport(result.Document, layout.Options{Lang: a.Lang, InYen: inYen, Brief: !all})
				}
				a.writeFindings(a.note, result.Findings, result.Since != nil)
			})
		},
	}
	asOfFlag(command, &req.AsOf)
	knownAtFlag(command, &req.KnownAt)
	methodFlag(command, &req.Method)
	flags := command.Flags()
	flags.BoolVar(&req.Stress, "stress", false, "cli.figures_stress")
	flags.StringVar(&req.StressEarthquake, "stress-earthquake", "", "cli.figures_stress_earthquake")
	flags.BoolVar(&req.Detail, "detail", false, "cli.figures_detail")
	flags.BoolVar(&all, "all", false, "figures.flag_all")
	flags.BoolVar(&inYen, "yen", false, "figures.flag_yen")
	flags.BoolVar(&names, "names", false, "figures.flag_names")
	return command
}

// printReport writes a report's text and tables.
func (a *app) printReport(r *results.Results, options layout.Options) {
	report := layout.Compose(r, options)
	a.printLine(report.Company)
	a.print("figures.heading", domain.Text("base_date", report.BaseDate), domain.Number("seq", r.KnownAt))
	a.headOlderMethod(r.Method)
	a.printSections(report)
	a.printLine("")
	a.print("figures.more")
}

// printEveryFigure lists the figures by the names that explain takes, in whole yen.
func (a *app) printEveryFigure(r *results.Results) {
	a.headOlderMethod(r.Method)
	list := plainTable(1)
	for _, f := range r.Figures {
		list.Add(string(f.Name), a.Figure(f, 1), a.Label(f.Name))
	}
	a.printTables(list)
}
