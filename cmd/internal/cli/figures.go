package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
)

func init() { register(filingGroup, figuresCommand) }

func figuresCommand(a *app) *cobra.Command {
	var req books.FiguresRequest
	command := &cobra.Command{
		Use: "figures --as-of DATE", Short: "cli.figures", Args: cobra.NoArgs,
		Example: "  isewan figures --as-of 2025-03-31\n  isewan figures --as-of 2025-03-31 --known-at 2025-05-20 --json",
		RunE: func(*cobra.Command, []string) error {
			req.Detail = req.Detail || !a.json
			result, err := call(a, (*books.Books).Figures, req)
			if err != nil {
				return err
			}
			return show(a, result, func() { a.printFigures(result.Document) })
		},
	}
	asOfFlag(command, &req.AsOf)
	knownAtFlag(command, &req.KnownAt)
	flags := command.Flags()
	flags.BoolVar(&req.Stress, "stress", false, "cli.figures_stress")
	flags.StringVar(&req.StressEarthquake, "stress-earthquake", "", "cli.figures_stress_earthquake")
	flags.BoolVar(&req.Detail, "detail", false, "cli.figures_detail")
	return command
}

func (a *app) printFigures(r *results.Results) {
	table := a.newGrid().alignRight(1)
	for _, f := range r.Figures {
		table.add(a.words.Message(results.Label(f.Name)), display.In(a.words.Lang).Figure(f, 1), string(f.Name))
	}
	table.write(a.Stdout)
	a.warn(append(r.Missing, r.Warnings...)...)
}
