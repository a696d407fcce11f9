package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

func init() { register(startGroup, initCommand) }

func initCommand(a *app) *cobra.Command {
	var req books.InitRequest
	command := &cobra.Command{
		Use: "init --company NAME", Short: "cli.init", Args: cobra.NoArgs,
		Example: `  isewan init --company "見本火災海上保険株式会社"`,
		RunE: func(*cobra.Command, []string) error {
			config := books.Config{Location: a.location}
			b, result, err := books.Init(a.ctx, config, req)
			if err != nil {
				return err
			}
			if err := b.Close(); err != nil {
				return err
			}
			return show(a, result, func() {
				a.print("cli.init_done", domain.Text("company", result.Company),
					domain.Text("location", config.Shown()), domain.Count("rules", result.Rules))
				a.print("cli.init_next")
			})
		},
	}
	command.Flags().StringVar(&req.Company, "company", "", "cli.init_company")
	require(command, "company")
	return command
}
