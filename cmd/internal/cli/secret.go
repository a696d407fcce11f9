package cli

import (
	"bufio"
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/isewan/isewan/domain"
)

// secrets reads passwords: unseen from a terminal, or else one a line from
// standard input. No flag takes one, since other users can list a command's arguments.
type secrets struct {
	app *app
	// lines is nil on a terminal.
	lines    *bufio.Scanner
	terminal int
}

func (a *app) askSecrets() secrets {
	if file, ok := a.Stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return secrets{app: a, terminal: int(file.Fd())}
	}
	return secrets{app: a, lines: bufio.NewScanner(a.Stdin)}
}

// read asks for a secret, and gives up on an interrupt.
func (s secrets) read(prompt domain.Code, args ...domain.Arg) (string, error) {
	next := func() (string, error) {
		if !s.lines.Scan() {
			return "", domain.Fail(domain.Usage, "access.no_password_given")
		}
		return s.lines.Text(), nil
	}
	if s.lines == nil {
		before, err := term.GetState(s.terminal)
		if err != nil {
			return "", err
		}
		fmt.Fprint(s.app.Stderr, s.app.Say(prompt, args...)+" ")
		defer func() { // an interrupt must not leave the terminal without its echo
			_ = term.Restore(s.terminal, before)
			fmt.Fprintln(s.app.Stderr)
		}()
		next = func() (string, error) {
			typed, err := term.ReadPassword(s.terminal)
			return string(typed), err
		}
	}
	var secret string
	done := make(chan error, 1)
	go func() {
		var err error
		secret, err = next()
		done <- err
	}()
	select {
	case err := <-done:
		return secret, err
	case <-s.app.ctx.Done():
		return "", s.app.ctx.Err()
	}
}

// readConfirmed has a secret typed again, if it was typed unseen.
func (s secrets) readConfirmed(prompt domain.Code) (string, error) {
	secret, err := s.read(prompt)
	if err != nil || s.lines != nil {
		return secret, err
	}
	again, err := s.read("access.ask_again")
	if err == nil && again != secret {
		err = domain.Refuse("access.passwords_differ")
	}
	return secret, err
}
