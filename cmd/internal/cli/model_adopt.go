package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
)

func init() { register(underModel, modelAdoptCommand) }

func modelAdoptCommand(a *app) *cobra.Command {
	var req models.AdoptRunRequest
	command := &cobra.Command{
		Use: "adopt RUN|latest --reason TEXT", Short: "model.adopt", Long: "model.adopt_long", Args: cobra.ExactArgs(1),
		Example: "  isewan model adopt 12 --reason \"The newer run is still being validated\"\n" +
			"  isewan model adopt latest --peril wind_flood --reason \"Validation is complete\"",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			if args[0] != "latest" {
				req.Run, err = parseRun(args[0])
				if err != nil {
					return err
				}
			}
			return run(a, models.AdoptRun, req, func(result models.AdoptRunResult) {
				a.warn(result.Warnings...)
				effective := domain.Value("effective", result.Effective)
				peril := domain.Word("peril", result.Peril.Label())
				if result.Run == 0 {
					a.print("model.adopt_done_latest", effective, peril)
				} else {
					a.print("model.adopt_done", effective, peril, domain.Number("run", result.Run))
				}
			})
		},
	}
	reasonFlag(command, &req.Reason)
	command.Flags().Var(dateFlag(&req.Effective), "effective", "model.flag_adopt_from")
	command.Flags().Var(perilFlag(&req.Peril), "peril", "model.flag_peril")
	return command
}
