package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(inputGroup, importCommand) }

func importCommand(a *app) *cobra.Command {
	var req books.ImportRequest
	command := &cobra.Command{
		Use: "import KIND FILE...", Short: "cli.import", Args: cobra.MinimumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			req.Kind = event.Kind(args[0])
			for _, path := range args[1:] {
				file, err := a.open(path)
				if err != nil {
					return err
				}
				req.Files = append(req.Files, file)
			}
			result, err := call(a, (*books.Books).Import, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() {
				a.say("cli.import_done", domain.Count("added", result.Added), domain.Count("skipped", result.Skipped))
			})
		},
	}
	flags := command.Flags()
	flags.BoolVar(&req.DryRun, "dry-run", false, "cli.import_dry_run")
	flags.Var(dateFlag(&req.AsOf), "as-of", "cli.import_as_of")
	flags.BoolVar(&req.Force, "force", false, "cli.import_force")
	flags.Var(dateFlag(&req.Snapshot), "snapshot", "cli.import_snapshot")
	flags.Var(yenFlag(&req.Options.Unit), "unit", "cli.import_unit")
	return command
}
