package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(underModel, modelImportCommand) }

func modelImportCommand(a *app) *cobra.Command {
	var req models.ImportRunRequest
	command := &cobra.Command{
		Use: "import FILE --peril PERIL --effective DATE", Short: "model.import", Long: "model.import_long", Args: cobra.ExactArgs(1),
		Example: "  isewan model import wind.csv --peril wind_flood --effective 2025-04-01 --years 10000\n" +
			"  isewan model import inland-flood.csv --peril flood --effective 2025-04-01 --years 10000\n" +
			"  isewan model import return-periods.csv --peril wind_flood --effective 2025-04-01 --curve oep\n" +
			"  isewan model import il_S1_splt.csv --peril earthquake --effective 2025-04-01 --years 1000 --samples 10",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req.File, err = a.open(args[0])
			if err != nil {
				return err
			}
			result, err := call(a, models.ImportRun, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() {
				read := result.Read.Said()
				a.print(read.Code, read.Args...)
				a.printRun(result.RunResult)
			})
		},
	}
	runFlags(command, &req.RunOptions)
	tableFlags(command, &req.Options.Options)
	flags := command.Flags()
	flags.Var(partFlag(&req.Options), "peril", "model.flag_part")
	flags.BoolVar(&req.SameYears, "same-years", false, "model.flag_same_years")
	flags.Var(choice(&req.Curve, event.OccurrenceCurve, event.AggregateCurve), "curve", "model.flag_curve")
	flags.Var(fxFlag(&req.FX), "fx", "model.flag_fx")
	flags.Int64Var(&req.Years, "years", 0, "model.flag_years")
	flags.Int64Var(&req.Samples, "samples", 0, "model.flag_samples")
	flags.Int64Var(&req.SampleType, "sample-type", 0, "model.flag_sample_type")
	flags.Var(choice(&req.Basis, event.Gross, event.BeforeCat, event.Net), "basis", "model.flag_basis")
	flags.BoolVar(&req.Separate, "separate", false, "model.flag_separate")
	flags.Uint64Var(&req.Seed, "seed", 1, "model.flag_seed")
	flags.Var(flagOf(&req.Kanto, "YEN", func(text string) (*domain.Yen, error) {
		loss, err := table.ParseYen(text)
		return &loss, err
	}), "kanto", "model.flag_kanto")
	require(command, "peril")
	return command
}
