package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
)

func init() { register(inputGroup, settleCommand) }

func settleCommand(a *app) *cobra.Command {
	var req imports.SettleRequest
	command := &cobra.Command{
		Use: "settle EVENT --reason TEXT", Short: "cli.settle", Long: "cli.settle_long", Args: cobra.ExactArgs(1),
		Example: "  isewan log --type feed\n  isewan settle 4711 --reason \"Sent again as pay-20419\"",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req.Through, err = parseSeq(args[0])
			if err != nil {
				return err
			}
			result, err := call(a, imports.Settle, req)
			if err != nil {
				return err
			}
			return show(a, result, func() {
				a.print("feed.settle_done", domain.Count("count", result.Settled), domain.Count("left", result.Unsettled))
			})
		},
	}
	reasonFlag(command, &req.Reason)
	return command
}
