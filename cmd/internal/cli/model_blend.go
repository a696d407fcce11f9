package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(underModel, modelBlendCommand) }

func modelBlendCommand(a *app) *cobra.Command {
	var req models.BlendRequest
	command := &cobra.Command{
		Use: "blend RUN=WEIGHT...", Short: "model.blend", Long: "model.blend_long", Args: cobra.MinimumNArgs(1),
		Example: "  isewan model blend 12=60% 15=40% --attested-by \"Chief actuary\"\n  isewan model blend 12=2 15=1 --dry-run",
		RunE: func(_ *cobra.Command, args []string) error {
			for _, arg := range args {
				weight, err := models.ParseWeight(arg)
				if err != nil {
					return err
				}
				req.Weights = append(req.Weights, weight)
			}
			result, err := call(a, models.Blend, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() { a.printRun(result) })
		},
	}
	flags := command.Flags()
	flags.Var(dateFlag(&req.Effective), "effective", "model.flag_blend_effective")
	flags.StringVar(&req.Name, "name", "", "model.flag_blend_name")
	flags.Var(choice(&req.Approach, event.Engineering, event.Statistical), "approach", "model.flag_approach")
	flags.StringVar(&req.AttestedBy, "attested-by", "", "model.flag_attested_by")
	flags.BoolVar(&req.DryRun, "dry-run", false, "model.flag_dry_run")
	return command
}
