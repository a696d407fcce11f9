package cli

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

func init() { register(auditGroup, sampleCommand) }

func sampleCommand(a *app) *cobra.Command {
	var req filings.SampleRequest
	var out string
	command := &cobra.Command{
		Use:   "sample FIGURE (--as-of DATE | --filing FILING) --seed TEXT",
		Short: "sampling.short", Long: "sampling.long", Args: cobra.ExactArgs(1),
		Example: "  isewan sample claims.line.fire.net_paid --filing 2026-09-30-1 --size 60 --seed 4711 --out sample.xlsx",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Figure = figure.Name(args[0])
			result, err := call(a, filings.Sample, req)
			if err != nil {
				return err
			}
			path := cmp.Or(out, filepath.Base(result.Workbook.Name))
			if err := save(path, result.Workbook.Bytes); err != nil {
				return err
			}
			result.Workbook = nil
			return show(a, result, func() {
				a.print("sampling.done", domain.Count("drawn", len(result.Drawn)), domain.Count("count", result.Count),
					domain.Text("population", result.Population), domain.Text("path", path))
			})
		},
	}
	flags := command.Flags()
	flags.Var(dateFlag(&req.AsOf), "as-of", "cli.flag_as_of")
	knownAtFlag(command, &req.KnownAt)
	flags.StringVar((*string)(&req.Filing), "filing", "", "sampling.flag_filing")
	flags.IntVar(&req.Size, "size", filings.UsualSample, "sampling.flag_size")
	flags.StringVar(&req.Seed, "seed", "", "sampling.flag_seed")
	flags.StringVar(&out, "out", "", "audit.flag_out")
	require(command, "seed")
	return command
}
