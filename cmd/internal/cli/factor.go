package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func userFactorCommand(a *app) *cobra.Command {
	command := &cobra.Command{Use: "factor", Short: "access.cli_factor", Long: "access.cli_factor_long"}
	command.AddCommand(
		&cobra.Command{
			Use: "begin", Short: "access.cli_factor_begin", Args: cobra.NoArgs, Example: "  isewan user factor begin",
			RunE: func(*cobra.Command, []string) error { return a.beginFactor() },
		},
		&cobra.Command{
			Use: "confirm CODE", Short: "access.cli_factor_confirm", Args: cobra.ExactArgs(1),
			Example: "  isewan user factor confirm 123456",
			RunE: func(_ *cobra.Command, args []string) error {
				req := access.ConfirmFactorRequest{Code: args[0]}
				return run(a, access.Use(access.Gate.ConfirmFactor), req, func(access.UserResult) { a.print("access.factor_added") })
			},
		},
		&cobra.Command{
			Use: "remove", Short: "access.cli_factor_remove", Args: cobra.NoArgs, Example: "  isewan user factor remove",
			RunE: func(*cobra.Command, []string) error { return a.removeFactor() },
		},
	)
	return command
}

func (a *app) beginFactor() error {
	password, err := a.askSecrets().read("access.ask_old")
	if err != nil {
		return err
	}
	req := access.BeginFactorRequest{Password: password}
	return run(a, access.Use(access.Gate.BeginFactor), req, func(result access.BeginFactorResult) {
		a.print("access.cli_factor_secret", domain.Text("secret", result.Secret))
		a.printLine("  " + result.URL)
	})
}

func (a *app) removeFactor() (err error) {
	ask := a.askSecrets()
	var req access.RemoveFactorRequest
	req.Password, err = ask.read("access.ask_old")
	if err != nil {
		return err
	}
	req.Code, err = ask.readCode()
	if err != nil {
		return err
	}
	return run(a, access.Use(access.Gate.RemoveFactor), req, func(access.UserResult) { a.print("access.factor_removed") })
}

// readCode asks for the code of a second factor.
func (s secrets) readCode() (string, error) {
	code, err := s.read("access.ask_code")
	if domain.CodeOf(err) == "access.no_password_given" {
		return "", domain.Fail(domain.Forbidden, "access.code_needed")
	}
	return code, err
}
