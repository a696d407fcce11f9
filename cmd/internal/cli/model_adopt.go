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
				if req.Run, err = parseRun(args[0]); err != nil {
					return err
				}
			}
			result, err := call(a, models.AdoptRun, req)
			if err != nil {
				return err
			}
			return show(a, result, func() {
				effective, peril := domain.Value("effective", result.Effective), domain.Word("peril", result.Peril.Label())
				if result.Run == 0 {
					a.print("model.adopt_done_latest", effective, peril)
				} else {
					a.print("model.adopt_done", effective, peril, domain.Number("run", result.Run))
				}
			})
		},
	}
	command.Flags().StringVar(&req.Reason, "reason", "", "cli.flag_reason")
	command.Flags().Var(dateFlag(&req.Effective), "effective", "model.flag_adopt_from")
	command.Flags().Var(perilFlag(&req.Peril), "peril", "model.flag_peril")
	require(command, "reason")
	return command
}
