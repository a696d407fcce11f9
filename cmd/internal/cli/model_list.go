package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	modelreport "github.com/isewan/isewan/reports/models"
)

func init() { register(underModel, modelListCommand) }

func modelListCommand(a *app) *cobra.Command {
	var req models.RunsRequest
	command := &cobra.Command{
		Use: "list", Short: "model.list", Args: cobra.NoArgs,
		Example: "  isewan model list\n  isewan model list --peril wind_flood --as-of 2025-03-31",
		RunE: func(*cobra.Command, []string) error {
			return run(a, models.Runs, req, func(result models.RunsResult) {
				if len(result.Runs) == 0 {
					a.print("model.none")
					return
				}
				a.printTables(modelreport.List(a.Lang, result.Runs))
			})
		},
	}
	command.Flags().Var(perilFlag(&req.Peril), "peril", "model.flag_peril")
	command.Flags().Var(dateFlag(&req.AsOf), "as-of", "model.flag_on")
	knownAtFlag(command, &req.KnownAt)
	return command
}
