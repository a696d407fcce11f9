package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain/curve"
	modelreport "github.com/isewan/isewan/reports/models"
)

func init() { register(underModel, modelCompareCommand) }

func modelCompareCommand(a *app) *cobra.Command {
	var req models.CompareRunsRequest
	var report string
	command := &cobra.Command{
		Use: "compare [RUN...]", Short: "model.compare", Long: "model.compare_long",
		Example: "  isewan model compare 12 31 --report comparison.pdf",
		RunE: func(_ *cobra.Command, args []string) error {
			for _, arg := range args {
				id, err := parseRun(arg)
				if err != nil {
					return err
				}
				req.Runs = append(req.Runs, id)
			}
			req.Report = report != ""
			result, err := call(a, models.CompareRuns, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			if err := a.saveReport(report, result.Report); err != nil {
				return err
			}
			result.Report = nil
			return show(a, result, func() {
				a.printTables(modelreport.List(a.Lang, result.Runs),
					modelreport.Compared(a.Lang, result.Runs, curve.OEP), modelreport.Compared(a.Lang, result.Runs, curve.AEP))
			})
		},
	}
	command.Flags().Var(perilFlag(&req.Peril), "peril", "model.flag_peril")
	command.Flags().StringVar(&report, "report", "", "model.flag_report")
	return command
}
