package cli

import (
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func init() { register(operateGroup, userCommand) }

func userCommand(a *app) *cobra.Command {
	command := &cobra.Command{Use: "user", Short: "access.cli_user", Long: "access.cli_user_long"}
	command.AddCommand(
		userListCommand(a), userAddCommand(a), userChangeCommand(a), userPasswordCommand(a), userFactorCommand(a), whoAmICommand(a),
		namedUserCommand("disable", "access.cli_disable", func(name string) error {
			return run(a, access.Use(access.Gate.ChangeUser), access.ChangeUserRequest{Name: name, Disabled: new(true)}, a.printUser)
		}),
		namedUserCommand("enable", "access.cli_enable", func(name string) error {
			return run(a, access.Use(access.Gate.ChangeUser), access.ChangeUserRequest{Name: name, Disabled: new(false)}, a.printUser)
		}),
		namedUserCommand("reset", "access.cli_reset", func(name string) error {
			return run(a, access.Use(access.Gate.ResetUser), access.ResetUserRequest{Name: name}, a.printUser)
		}),
		namedUserCommand("recover", "access.cli_recover", func(name string) error {
			return run(a, access.Use(access.Gate.Recover), access.RecoverRequest{Name: name}, a.printUser)
		}),
	)
	return command
}

// namedUserCommand does something to the user whom its argument names.
func namedUserCommand(verb, short string, do func(name string) error) *cobra.Command {
	return &cobra.Command{
		Use: verb + " NAME", Short: short, Args: cobra.ExactArgs(1),
		Example: "  isewan user " + verb + " operations",
		RunE:    func(_ *cobra.Command, args []string) error { return do(args[0]) },
	}
}

func userListCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "access.cli_list", Args: cobra.NoArgs,
		Example: "  isewan user list",
		RunE: func(*cobra.Command, []string) error {
			return run(a, access.Use(access.Gate.Users), access.UsersRequest{}, func(result access.UsersResult) {
				a.printUsers(result.Users...)
			})
		},
	}
}

func asRoles(names []string) []access.Role {
	roles := make([]access.Role, len(names))
	for i, name := range names {
		roles[i] = access.Role(strings.TrimSpace(name))
	}
	return roles
}

func userAddCommand(a *app) *cobra.Command {
	var roles []string
	var signOn string
	command := namedUserCommand("add", "access.cli_add", func(name string) error {
		req := access.AddUserRequest{Name: name, Roles: asRoles(roles), SignOn: signOn}
		return run(a, access.Use(access.Gate.AddUser), req, a.printUser)
	})
	command.Use += " --role ROLE"
	command.Example = "  isewan user add operations --role admin\n" +
		"  isewan user add actuary --role preparer,approver --sign-on actuary@example.jp"
	command.Flags().StringSliceVar(&roles, "role", nil, "access.cli_role")
	command.Flags().StringVar(&signOn, "sign-on", "", "access.cli_sign_on")
	require(command, "role")
	return command
}

func userChangeCommand(a *app) *cobra.Command {
	var roles []string
	var signOn string
	var command *cobra.Command
	command = namedUserCommand("change", "access.cli_change", func(name string) error {
		req := access.ChangeUserRequest{Name: name}
		if command.Flags().Changed("role") {
			req.Roles = asRoles(roles)
		}
		if command.Flags().Changed("sign-on") {
			req.SignOn = &signOn
		}
		if req.Roles == nil && req.SignOn == nil {
			return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--role / --sign-on"))
		}
		return run(a, access.Use(access.Gate.ChangeUser), req, a.printUser)
	})
	command.Example = "  isewan user change actuary --role preparer,approver"
	command.Flags().StringSliceVar(&roles, "role", nil, "access.cli_role")
	command.Flags().StringVar(&signOn, "sign-on", "", "access.cli_sign_on")
	return command
}

func userPasswordCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "password [CODE]", Short: "access.cli_password", Long: "access.cli_password_long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan user password CODE\n  isewan user password",
		RunE:    func(_ *cobra.Command, args []string) error { return a.choosePassword(args) },
	}
}

func (a *app) choosePassword(code []string) (err error) {
	ask := a.askSecrets()
	var old string
	if len(code) == 0 {
		old, err = ask.read("access.ask_old")
		if err != nil {
			return err
		}
	}
	password, err := ask.readConfirmed("access.ask_new")
	if err != nil {
		return err
	}
	done := func(result access.UserResult) {
		a.print("access.cli_password_done", domain.Text("user", result.User.Name))
	}
	if len(code) == 0 {
		return run(a, access.Use(access.Gate.ChangePassword), access.ChangePasswordRequest{Old: old, New: password}, done)
	}
	afterLink := code[0][strings.LastIndex(code[0], "=")+1:]
	return run(a, access.Use(access.Gate.SetPassword), access.SetPasswordRequest{Code: afterLink, Password: password}, done)
}

func whoAmICommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "whoami", Short: "access.cli_whoami", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return run(a, access.Use(access.Gate.WhoAmI), access.WhoAmIRequest{}, func(me access.WhoAmIResult) {
				if me.Authenticated {
					a.print("access.cli_authenticated", domain.Text("user", me.Name), domain.Text("roles", access.Join(me.Roles)))
				} else {
					a.print("access.cli_asserted", domain.Text("user", me.Name))
				}
			})
		},
	}
}

func (a *app) printUsers(users ...access.User) {
	if len(users) == 0 {
		a.print("access.cli_no_users")
		return
	}
	table := a.newTable("access.column_user", "access.column_roles", "access.column_state", "access.column_sign_on")
	for _, user := range users {
		state := domain.Say("access.state_active")
		switch {
		case user.Disabled:
			state = domain.Say("access.state_disabled")
		case !user.RecoveryFrom.IsZero():
			state = domain.Say("access.state_recovering", a.timeArg("from", user.RecoveryFrom))
		case !user.HasPassword && user.SignOn == "":
			state = domain.Say("access.state_no_password")
		case user.HasFactor:
			state = domain.Say("access.state_factor")
		case user.HasPassword && user.SignOn != "":
			state = domain.Say("access.state_both")
		}
		table.Add(user.Name, access.Join(user.Roles), a.Message(state), user.SignOn)
	}
	a.printTables(table)
}

func (a *app) timeArg(name string, t time.Time) domain.Arg {
	return domain.Text(name, a.Time(t))
}

func (a *app) printUser(result access.UserResult) {
	a.printUsers(result.User)
	if link := result.Link; link != nil {
		a.printLine("")
		if !link.From.IsZero() {
			a.print("access.cli_recovery", a.timeArg("from", link.From))
		}
		a.print("access.cli_link", domain.Text("user", result.User.Name), a.timeArg("until", link.Until), domain.Text("code", link.Code))
		if link.URL != "" {
			a.printLine("  " + link.URL)
		} else {
			a.print("access.cli_link_path", domain.Text("path", link.Path))
		}
	}
	if result.Token != "" {
		a.printLine("")
		a.print("access.cli_first_token", domain.Text("token", result.Token))
	}
}
