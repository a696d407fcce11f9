package cli

import (
	"bufio"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
)

// attended reports whether a person is there to see a question, and to answer it. A script inherits the
// terminal from which it was started, so a terminal alone does not show that.
func (a *app) attended() bool {
	isTerminal := func(stream any) bool {
		file, ok := stream.(*os.File)
		return ok && term.IsTerminal(int(file.Fd()))
	}
	return !a.json && isTerminal(a.Stdin) && isTerminal(a.Stdout) && isTerminal(a.Stderr) && typedAtPrompt(a.Stdin.(*os.File))
}

// checkReasons holds a person to giving reasons in words. A script may give any text, as in the first release.
func (a *app) checkReasons(command *cobra.Command) error {
	for _, name := range []string{"reason", "acknowledge"} {
		if flag := command.Flags().Lookup(name); flag != nil && flag.Value.String() != "" && a.attended() {
			if _, err := books.TypedReason(flag.Value.String()); err != nil {
				return err
			}
		}
	}
	return nil
}

// askOrTell reports whether to ask before a published filing is moved. If not, the caller is told of it before the write.
func (a *app) askOrTell(mayAsk bool) (ask bool) {
	if mayAsk && a.attended() {
		return true
	}
	a.ctx = progress.OnWarning(a.ctx, func(warning domain.Message) { a.warn(warning) })
	return false
}

// confirmCorrection takes the refusal of a change that would move published filings, names them, and asks whether
// to go on. If there is no reason yet, giving one is the answer. Any other error is returned as it is.
func (a *app) confirmCorrection(refusal error, reason *string) error {
	if domain.CodeOf(refusal) != books.Unconfirmed {
		return refusal
	}
	_, moved := a.Error(refusal)
	a.warnWorded(moved...)
	if *reason != "" {
		answer, err := a.ask("lock.ask_confirm")
		if err == nil && !slices.Contains([]string{"y", "yes", "はい"}, strings.ToLower(norm.NFKC.String(answer))) {
			return domain.Refuse("lock.declined")
		}
		return err
	}
	answer, err := a.askReason()
	*reason = answer
	return err
}

func (a *app) askReason() (string, error) {
	answer, err := a.ask("lock.ask_reason")
	if err != nil {
		return "", err
	}
	// Someone who answers as to a question of yes or no has given no reason, and may have meant no.
	if slices.Contains([]string{"", "y", "yes", "n", "no", "q", "はい", "いいえ"}, strings.ToLower(norm.NFKC.String(answer))) {
		return "", domain.Refuse("lock.declined")
	}
	return books.TypedReason(answer)
}

// ask returns the line typed in answer, and gives up on an interrupt. The end of input is a blank answer.
func (a *app) ask(question domain.Code) (string, error) {
	fmt.Fprint(a.Stderr, a.Say(question)+" ")
	typed := make(chan string, 1)
	go func() {
		lines := bufio.NewScanner(a.Stdin)
		lines.Scan()
		typed <- strings.TrimSpace(lines.Text())
	}()
	select {
	case answer := <-typed:
		return answer, nil
	case <-a.ctx.Done():
		return "", a.ctx.Err()
	}
}

// rereadable reports whether every path is a plain file. A pipe could not be read again after a question.
func rereadable(paths []string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return path == "-" || err != nil || !info.Mode().IsRegular()
	})
}
