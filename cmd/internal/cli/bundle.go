package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(auditGroup, bundleCommand) }

func bundleCommand(a *app) *cobra.Command {
	var out string
	command := &cobra.Command{
		Use: "bundle FILING --out FILE", Short: "audit.bundle", Long: "audit.bundle_long", Args: cobra.ExactArgs(1),
		Example: "  isewan bundle 2025-03-31-1 --out 2025-03-31-1.zip",
		RunE: func(_ *cobra.Command, args []string) error {
			var result audit.BundleResult
			err := create(out, shareable, func(w io.Writer) (err error) {
				result, err = call(a, audit.Bundle, audit.BundleRequest{Filing: event.FilingID(args[0]), Out: w})
				return err
			})
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() {
				a.print("audit.bundle_done", domain.Text("path", out), domain.Text("filing", result.Filing),
					domain.Count("count", result.Size), domain.Text("key", result.Key))
			})
		},
	}
	command.Flags().StringVar(&out, "out", "", "audit.flag_out")
	require(command, "out")
	return command
}
