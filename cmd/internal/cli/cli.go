// Package cli is the command line. Each command has a file, in which it reads
// its flags, calls a use case, and prints the result. Tables and reports are
// described with reports/layout, and layout.go draws them.
package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os/user"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

// Process is what the command line takes from the operating system.
type Process struct {
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Getenv         func(string) string
}

// app is one run of the command line.
type app struct {
	Process
	layout.Writer
	// ctx carries the caller and the progress bar, and ends on an interrupt.
	ctx context.Context
	bar *bar
	// opened holds the user's files, to close at the end.
	opened []io.Closer

	location string
	server   string
	token    string
	user     string
	// userNamed is set if --user was given. Otherwise a token says who the user is.
	userNamed bool
	json      bool
	// running is set once the arguments have been accepted.
	running bool
	// printed is set once the one JSON object has been written.
	printed bool
}

// Exit statuses.
const (
	exitDone       = 0
	exitFailed     = 1
	exitUsage      = 2
	exitDifference = 3
)

// Main runs one command, and returns its exit status.
func Main(ctx context.Context, process Process) int {
	a := &app{Process: process, ctx: ctx, Writer: layout.ForTerminal(language(process))}
	a.bar = newBar(a)
	command, err := a.root().ExecuteContextC(ctx)
	a.bar.clear()
	for _, file := range a.opened {
		_ = file.Close() // only read
	}
	if err == nil {
		return exitDone
	}
	if !a.running {
		err = usageFault(command, err)
	} else if errors.Is(err, context.Canceled) {
		err = domain.Refuse("cli.interrupted")
	}
	a.fail(err)
	a.saveFaults(command, err)
	switch domain.KindOf(err) {
	case domain.Usage:
		a.note("cli.see_help", domain.Text("command", command.CommandPath()))
		return exitUsage
	case domain.Difference:
		return exitDifference
	default:
		return exitFailed
	}
}

// language is settled before the flags are parsed, so that faults in them are worded too.
func language(process Process) domain.Lang {
	named := ""
	for i, arg := range process.Args {
		if value, ok := strings.CutPrefix(arg, "--lang="); ok {
			named = value
		} else if arg == "--lang" && i+1 < len(process.Args) {
			named = process.Args[i+1]
		}
	}
	env := process.Getenv
	if strings.HasPrefix(cmp.Or(named, env("ISEWAN_LANG"), env("LC_ALL"), env("LC_MESSAGES"), env("LANG"), systemLocale()), "ja") {
		return domain.Japanese
	}
	return domain.English
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use: "isewan", Short: "cli.about", Version: version(),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.SetArgs(append([]string{}, a.Args...))
	root.SetIn(a.Stdin)
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	root.SetVersionTemplate("isewan {{.Version}}\n")
	flags := root.PersistentFlags()
	flags.StringVar(&a.location, "books", "", "cli.flag_books")
	flags.StringVar(&a.server, "server", "", "api.flag_server")
	flags.StringVar(&a.token, "token", "", "api.flag_token")
	flags.StringVar(&a.user, "user", "", "cli.flag_user")
	flags.Var(choice(new(domain.Lang), domain.English, domain.Japanese), "lang", "cli.flag_lang")
	flags.BoolVar(&a.json, "json", false, "cli.flag_json")
	a.addCommands(root)
	a.prepare(root)
	a.translateHelp(root)
	return root
}

// prepare makes each command start by settling the global flags, and makes one
// that only groups others refuse an unknown name.
func (a *app) prepare(command *cobra.Command) {
	for _, child := range command.Commands() {
		a.prepare(child)
	}
	action := command.RunE
	if action == nil {
		command.Args = knownSubcommand
		command.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
		return
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		a.running = true
		if err := a.applyEnvironment(command); err != nil {
			return err
		}
		if err := a.checkReasons(command); err != nil {
			return err
		}
		return action(command, args)
	}
}

// holdingCommands make or hold books on this machine, so no server can run them.
var holdingCommands = []string{"init", "demo", "restore", "serve"}

// applyEnvironment takes from the environment what the flags leave open.
func (a *app) applyEnvironment(command *cobra.Command) error {
	if a.location == "" {
		a.server = cmp.Or(a.server, a.Getenv("ISEWAN_SERVER"))
	} else if a.server != "" {
		return domain.Fail(domain.Usage, "api.books_or_server")
	}
	if a.server != "" && slices.Contains(holdingCommands, command.Name()) {
		return domain.Fail(domain.Usage, "api.not_remote", domain.Text("command", command.Name()))
	}
	a.location = cmp.Or(a.location, a.Getenv("ISEWAN_BOOKS"), "books")
	a.token = cmp.Or(a.token, a.Getenv("ISEWAN_TOKEN"))
	a.userNamed = a.user != ""
	a.user = cmp.Or(a.user, a.Getenv("ISEWAN_USER"))
	if a.user == "" {
		a.user = a.loginName()
	}
	a.ctx = progress.OnWait(a.ctx, func(notice domain.Message) { a.note(notice.Code, notice.Args...) })
	a.ctx = access.Asserted(progress.With(a.ctx, a.bar.report), a.user, a.Lang)
	return nil
}

func (a *app) loginName() string {
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return cmp.Or(a.Getenv("USER"), a.Getenv("USERNAME"), "unknown")
}
