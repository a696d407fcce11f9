package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
)

func init() { register(auditGroup, keyCommand) }

func keyCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use: "key", Short: "audit.key", Args: knownSubcommand, Example: "  isewan key > company.pub",
		RunE: func(*cobra.Command, []string) error {
			return run(a, audit.Keys, audit.KeysRequest{}, func(result audit.KeysResult) {
				a.printLine(result.Key)
			})
		},
	}
	command.AddCommand(&cobra.Command{
		Use: "rotate", Short: "audit.key_rotate", Args: cobra.NoArgs,
		Example: "  isewan key rotate",
		RunE: func(*cobra.Command, []string) error {
			return run(a, audit.RotateKey, audit.RotateKeyRequest{}, func(result audit.KeysResult) {
				a.print("audit.key_rotated", domain.Text("key", result.Key))
			})
		},
	})
	return command
}
