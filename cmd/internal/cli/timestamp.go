package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/schedule"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/domain"
)

func init() { alsoServe(stamperPart) }

func stamperPart(_ *app, flags *pflag.FlagSet) func(*server.Server) error {
	address := flags.String("tsa", "", "timestamp.flag_serve")
	return func(s *server.Server) error {
		if *address == "" {
			return nil
		}
		authority, err := schedule.ParseAuthority(*address)
		if err == nil {
			s.Every("timestamps", tickEvery, (&schedule.Stamper{Books: s.Books, Authority: authority, Log: s.Log}).Tick)
		}
		return err
	}
}

// withTimestamps gives a command the flag --tsa. The stamps are asked for once the command has done its own work, and cannot fail it.
func (a *app) withTimestamps(command *cobra.Command) *cobra.Command {
	address := command.Flags().String("tsa", "", "timestamp.flag")
	work := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		if *address == "" {
			return work(command, args)
		}
		authority, err := schedule.ParseAuthority(*address)
		if err != nil {
			return err
		}
		if err := work(command, args); err != nil {
			return err
		}
		if err := a.stampDue(authority); err != nil {
			headline, details := a.Error(err)
			a.warn(domain.Say("timestamp.delayed"))
			a.warnWorded(strings.Join(append([]string{headline}, details...), " "))
		}
		return nil
	}
	return command
}

func (a *app) stampDue(authority *schedule.Authority) error {
	due, err := call(a, audit.Unstamped, audit.DueTimestampsRequest{Authority: authority.Name()})
	if err != nil {
		return err
	}
	if len(due.Heads) == 0 {
		a.note("timestamp.none_due")
	}
	for _, head := range due.Heads {
		token, err := authority.Stamp(a.ctx, head)
		if err != nil {
			return err
		}
		recorded, err := call(a, audit.RecordTimestamp, token)
		if err != nil {
			return err
		}
		a.note("timestamp.done", domain.Count("count", recorded.Size), domain.Text("stamped", timestamp.Shown(recorded.Stamped)),
			domain.Text("signer", recorded.Signer))
	}
	return nil
}

// maxAuthoritiesBytes holds some hundreds of certificates.
const maxAuthoritiesBytes = 512 << 10

// readAuthorities returns a file of certificates as PEM text, which is never blank.
func (a *app) readAuthorities(path string) (string, error) {
	file, err := a.open(path)
	if err != nil {
		return "", err
	}
	raw, err := io.ReadAll(io.LimitReader(file.Content, maxAuthoritiesBytes))
	text := timestamp.AsPEM(raw)
	if err == nil && strings.TrimSpace(text) == "" {
		err = domain.Refuse("timestamp.bad_ca")
	}
	return text, err
}
