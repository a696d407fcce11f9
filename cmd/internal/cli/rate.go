package cli

import (
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rating"
)

func init() { register(pricingGroup, rateCommand) }

func rateCommand(a *app) *cobra.Command {
	loadings := rating.PaperLoadings()
	req := models.RateRequest{Loadings: &loadings}
	var report, out, export string
	inputs := inputFlags{}
	command := &cobra.Command{
		Use: "rate [CATALOGUE]", Short: "rating.command", Long: "rating.command_long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan rate earthquakes.csv\n" +
			"  isewan rate earthquakes.csv --districts market.csv --classes classes.csv --effective 2025-04-01 --report rates.pdf\n" +
			"  isewan rate --sources faults.csv --interest 1%\n" +
			"  isewan rate --industrial plants.csv",
		PreRunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return command.Flags().Set("catalogue", args[0])
		},
		RunE: func(command *cobra.Command, _ []string) error {
			if export != "" {
				return a.exportInputs(command, export, models.RateInputs())
			}
			if err := inputs.open(a); err != nil {
				return err
			}
			req.Report, req.Table = report != "", out != ""
			result, err := call(a, models.Rate, req)
			if domain.CodeOf(err) == "books.none" && !req.FromBooks && !command.Flags().Changed("books") {
				result, err = models.RateWithoutBooks(a.ctx, req, time.Now())
			}
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			if err := a.saveReport(report, result.Report); err != nil {
				return err
			}
			if err := a.saveReport(out, result.Table); err != nil {
				return err
			}
			return show(a, result.Rates, func() { a.printTables(result.Layout(a.Lang)...) })
		},
	}
	inputs.add(command, &req.Catalogue, "catalogue", "seismic.flag_catalogue")
	inputs.add(command, &req.Districts, "districts", "rating.flag_districts")
	inputs.add(command, &req.Classes, "classes", "rating.flag_classes")
	inputs.add(command, &req.Washouts, "washouts", "rating.flag_washouts")
	inputs.add(command, &req.Sources, "sources", "rating.flag_sources")
	inputs.add(command, &req.Industrial, "industrial", "rating.flag_industrial")
	flags := command.Flags()
	flags.IntVar(&req.YearsObserved, "years-observed", 0, "seismic.flag_years_observed")
	flags.BoolVar(&req.FromBooks, "from-books", false, "rating.flag_from_books")
	flags.Var(dateFlag(&req.Effective), "effective", "rating.flag_effective")
	flags.IntVar(&req.Months, "months", 12, "rating.flag_months")
	flags.IntVar(&loadings.Unrecorded, "unrecorded", loadings.Unrecorded, "rating.flag_unrecorded")
	flags.IntVar(&loadings.Recorded, "recorded", loadings.Recorded, "rating.flag_recorded")
	flags.IntVar(&req.Locations, "location-classes", 3, "rating.flag_location_classes")
	flags.IntVar(&req.Constructions, "construction-classes", 2, "rating.flag_construction_classes")
	share := func(into *float64, name, usage string) {
		flags.Var(flagOf(into, "SHARE", table.ParseFraction), name, usage)
		flags.Lookup(name).DefValue = strconv.FormatFloat(*into, 'f', -1, 64)
	}
	share(&loadings.RiskShare, "risk-share", "rating.flag_risk_share")
	share(&loadings.Commission, "commission", "rating.flag_commission")
	share(&loadings.Handling, "handling", "rating.flag_handling")
	share(&loadings.Retroceded, "retroceded", "rating.flag_retroceded")
	share(&loadings.Interest, "interest", "rating.flag_interest")
	flags.StringVar(&out, "out", "", "rating.flag_out")
	flags.StringVar(&report, "report", "", "seismic.flag_report")
	flags.StringVar(&export, "export", "", "seismic.flag_export")
	tableFlags(command, &req.Options)
	return command
}
