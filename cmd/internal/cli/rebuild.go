package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
)

func init() { register(operateGroup, rebuildCommand) }

func rebuildCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "rebuild", Short: "cli.rebuild", Args: cobra.NoArgs,
		Example: "  isewan rebuild",
		RunE: func(*cobra.Command, []string) error {
			return run(a, audit.Rebuild, audit.RebuildRequest{}, func(result audit.RebuildResult) {
				a.print("cli.rebuild_done", domain.Count("count", result.Head))
			})
		},
	}
}
