package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
)

func init() { register(auditGroup, checkpointCommand) }

func checkpointCommand(a *app) *cobra.Command {
	var out string
	command := &cobra.Command{
		Use: "checkpoint", Short: "audit.checkpoint", Args: cobra.NoArgs,
		Example: "  isewan checkpoint --out 2025-05-20.txt",
		RunE: func(*cobra.Command, []string) error {
			result, err := call(a, audit.Checkpoint, audit.CheckpointRequest{})
			if err != nil {
				return err
			}
			if out == "" {
				return show(a, result, func() { fmt.Fprint(a.Stdout, result.Checkpoint) })
			}
			if err := save(out, []byte(result.Checkpoint)); err != nil {
				return err
			}
			return show(a, result, func() {
				a.print("audit.checkpoint_done", domain.Count("count", result.Size), domain.Text("path", out))
			})
		},
	}
	command.Flags().StringVar(&out, "out", "", "audit.flag_out")
	return a.withTimestamps(command)
}
