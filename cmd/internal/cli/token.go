package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func init() { register(operateGroup, tokenCommand) }

func tokenCommand(a *app) *cobra.Command {
	command := &cobra.Command{Use: "token", Short: "access.cli_token"}
	command.AddCommand(tokenCreateCommand(a), tokenListCommand(a), tokenRevokeCommand(a))
	return command
}

func tokenCreateCommand(a *app) *cobra.Command {
	var req access.CreateTokenRequest
	command := &cobra.Command{
		Use: "create", Short: "access.cli_token_create", Long: "access.cli_token_create_long", Args: cobra.NoArgs,
		Example: "  export ISEWAN_TOKEN=$(isewan token create --user approver --label laptop)",
		RunE: func(*cobra.Command, []string) (err error) {
			req.User = a.user
			ask := a.askSecrets()
			req.Password, err = ask.read("access.ask_password", domain.Text("user", a.user))
			if err != nil {
				return err
			}
			create := func() error { return run(a, access.Use(access.Gate.CreateToken), req, a.printToken) }
			if err := create(); domain.CodeOf(err) != "access.code_needed" {
				return err
			}
			req.Code, err = ask.readCode()
			if err != nil {
				return err
			}
			return create()
		},
	}
	command.Flags().StringVar(&req.Label, "label", "", "access.cli_token_label")
	command.Flags().IntVar(&req.Days, "days", access.DefaultTokenDays, "access.cli_token_days")
	return command
}

func (a *app) printToken(result access.TokenResult) {
	a.note("access.cli_token_made", domain.Text("id", result.ID), domain.Text("user", result.User), a.timeArg("until", result.Until))
	a.printLine(result.Secret)
}

func tokenListCommand(a *app) *cobra.Command {
	var req access.TokensRequest
	command := &cobra.Command{
		Use: "list", Short: "access.cli_token_list", Args: cobra.NoArgs,
		Example: "  isewan token list\n  isewan token list --all",
		RunE: func(*cobra.Command, []string) error {
			return run(a, access.Use(access.Gate.Tokens), req, func(result access.TokensResult) {
				table := a.newTable("access.column_id", "access.column_user", "access.column_label",
					"access.column_created", "access.column_until")
				for _, token := range result.Tokens {
					table.Add(token.ID, token.User, token.Label, a.Time(token.Created), a.Time(token.Until))
				}
				a.printTables(table)
			})
		},
	}
	command.Flags().BoolVar(&req.All, "all", false, "access.cli_token_all")
	return command
}

func tokenRevokeCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "revoke ID|TOKEN", Short: "access.cli_token_revoke", Args: cobra.ExactArgs(1),
		Example: "  isewan token revoke \"$ISEWAN_TOKEN\"",
		RunE: func(_ *cobra.Command, args []string) error {
			req := access.RevokeTokenRequest{ID: access.TokenID(args[0])}
			return run(a, access.Use(access.Gate.RevokeToken), req, func(token access.Token) {
				a.print("access.cli_token_revoked", domain.Text("id", token.ID), domain.Text("user", token.User))
			})
		},
	}
}
