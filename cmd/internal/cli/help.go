package cli

import (
	"errors"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// release is the version that the release command links in.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	if release == "" {
		return "v0.1.0-dev"
	}
	return release
}

// translateHelp arranges for the codes in the command tree to be put into words when
// help or a completion is asked for. Other runs need not load that wording.
func (a *app) translateHelp(root *cobra.Command) {
	if len(a.Args) > 0 && a.Args[0] == cobra.ShellCompRequestCmd {
		a.translate(root)
	}
	show := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		a.translate(root)
		headings := strings.NewReplacer(
			"Usage:{{if .Runnable}}", a.Say("cli.help_usage")+"{{if and .Runnable (not .HasSubCommands)}}",
			"Examples:", a.Say("cli.help_examples"), "Available Commands:", a.Say("cli.help_commands"),
			"Global Flags:", a.Say("cli.help_global_flags"), "Flags:", a.Say("cli.help_flags"),
			`Use "{{.CommandPath}} [command] --help" for more information about a command.`,
			a.Say("cli.help_more", domain.Text("command", "{{.CommandPath}}")),
		)
		root.SetUsageTemplate(headings.Replace(root.UsageTemplate()))
		show(command, args)
	})
}

func (a *app) translate(command *cobra.Command) {
	kinds := domain.Text("kinds", strings.Join(kindNames(), ", "))
	say := func(text *string) {
		if code := domain.Code(*text); wording.Has(code) {
			*text = a.Say(code, kinds)
		}
	}
	// Cobra adds these itself, in English.
	cobras := map[string]string{"help": "cli.help", "completion": "cli.completion", "version": "cli.flag_version"}
	if code, ok := cobras[command.Name()]; ok {
		command.Short = code
	}
	say(&command.Short)
	say(&command.Long)
	for _, g := range command.Groups() {
		say(&g.Title)
	}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if code, ok := cobras[flag.Name]; ok {
			flag.Usage = code
		}
		say(&flag.Usage)
	})
	for _, child := range command.Commands() {
		a.translate(child)
	}
}

func knownSubcommand(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	fault := domain.Fail(domain.Usage, "cli.unknown_command", domain.Text("name", args[0]))
	command.SuggestionsMinimumDistance = 2
	for _, near := range command.SuggestionsFor(args[0]) {
		fault = fault.With(domain.Say("cli.did_you_mean", domain.Text("command", command.CommandPath()+" "+near)))
	}
	return fault
}

// usageFault words what cobra found wrong with the arguments.
func usageFault(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		fault := domain.Fail(domain.Usage, "cli.bad_flag", domain.Text("flag", invalid.GetFlag().Name),
			domain.Text("value", invalid.GetValue()))
		if domain.KindOf(err) != "" {
			fault = fault.Because(invalid.Unwrap())
		}
		return fault
	}
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		fault.Kind = domain.Usage
		return fault
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return domain.Fail(domain.Usage, "cli.unknown_flag", domain.Text("flag", unknown.GetSpecifiedName()))
	}
	if names, ok := strings.CutPrefix(err.Error(), "required flag(s) "); ok {
		names = strings.NewReplacer(`", "`, ", --", `" not set`, "").Replace(names[1:])
		return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--"+names))
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		return domain.Fail(domain.Usage, "cli.value_needed", domain.Text("flag", bare.GetFlag().Name))
	}
	fault := domain.Fail(domain.Usage, "cli.usage", domain.Text("usage", command.UseLine()))
	// The usage line says it better than cobra's count of arguments, which is only in English.
	if strings.Contains(err.Error(), "arg(s)") {
		return fault
	}
	return fault.Because(err)
}
