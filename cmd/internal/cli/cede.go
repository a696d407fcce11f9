package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/reports/ceding"
)

func init() { register(pricingGroup, cedeCommand) }

func cedeCommand(a *app) *cobra.Command {
	terms := cession.Defaults()
	req := models.CedeRequest{Terms: &terms}
	var report string
	reinstatements, reinstatementRate := 1, domain.Whole(1)
	command := &cobra.Command{
		Use: "cede [RUN]", Short: "cession.cede", Long: "cession.cede_long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan cede --report cession.pdf\n  isewan cede --peril wind_flood --per-event --reinstatements 2\n" +
			"  isewan cede 31 --share government --budget 500億 --cap 1兆 --bond-spread 6%",
		RunE: func(command *cobra.Command, args []string) (err error) {
			if len(args) > 0 {
				req.Run, err = parseRun(args[0])
				if err != nil {
					return err
				}
			}
			if command.Flags().Changed("reinstatements") {
				terms.Reinstatements = &reinstatements
			}
			if command.Flags().Changed("reinstatement-rate") {
				terms.ReinstatementRate = &reinstatementRate
			}
			req.Report = report != ""
			result, err := call(a, models.Cede, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			if err := a.saveReport(report, result.Report); err != nil {
				return err
			}
			return show(a, result.Study, func() { a.printTables(ceding.New(a.Lang, result.Study).Tables()...) })
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(perilFlag(&req.Peril), "peril", "cession.flag_peril")
	flags.Var(choice(&req.Share, cession.Whole, cession.Government, cession.Private), "share", "cession.flag_share")
	flags.Var(dateFlag(&req.AsOf), "as-of", "cession.flag_as_of")
	flags.BoolVar(&terms.PerEvent, "per-event", false, "cession.flag_per_event")
	flags.IntVar(&reinstatements, "reinstatements", reinstatements, "cession.flag_reinstatements")
	flags.Var(pricingFlag(&reinstatementRate), "reinstatement-rate", "cession.flag_reinstatement_rate")
	flags.Var(yenFlag(&terms.Reserve), "reserve", "cession.flag_reserve")
	flags.Var(yenFlag(&terms.From), "from", "cession.flag_from")
	flags.Var(yenFlag(&terms.To), "to", "cession.flag_to")
	flags.IntVar(&terms.Layers, "layers", terms.Layers, "cession.flag_layers")
	flags.IntVar(&terms.Pick, "pick", terms.Pick, "cession.flag_pick")
	flags.Int64Var(&terms.Period, "period", terms.Period, "cession.flag_period")
	flags.BoolVar(&terms.Largest, "largest", false, "cession.flag_largest")
	flags.Var(yenFlag(&terms.Budget), "budget", "cession.flag_budget")
	flags.Var(yenFlag(&terms.Cap), "cap", "cession.flag_cap")
	flags.Var(pricingFlag(&terms.Loading), "loading", "cession.flag_loading")
	flags.Var(pricingFlag(&terms.ReturnOnEquity), "return-on-equity", "cession.flag_return_on_equity")
	flags.Var(pricingFlag(&terms.RiskFree), "risk-free", "cession.flag_risk_free")
	flags.Var(pricingFlag(&terms.Expenses), "expenses", "cession.flag_expenses")
	flags.Var(pricingFlag(&terms.Cycle), "cycle", "cession.flag_cycle")
	flags.Var(pricingFlag(&terms.BondSpread), "bond-spread", "cession.flag_bond_spread")
	flags.StringVar(&report, "report", "", "model.flag_report")
	return command
}

// pricingFlag reads 0.13 or 13%. The help gives the present value as the default.
func pricingFlag(into *domain.Ratio) pflag.Value {
	flag := &parsed[domain.Ratio]{into: into, kind: "RATE", parse: domain.ParseRatio}
	if !into.IsZero() {
		flag.text = into.Percent()
	}
	return flag
}
