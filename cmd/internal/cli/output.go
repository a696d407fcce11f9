package cli

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// show writes a command's result: as one JSON object if --json was given, or
// else by calling text.
func show[Result any](a *app, result Result, text func()) error {
	a.bar.clear()
	if !a.json {
		text()
		return nil
	}
	a.printed = true
	out := json.NewEncoder(a.Stdout)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(result)
}

// print writes a message of the result.
func (a *app) print(code domain.Code, args ...domain.Arg) {
	fmt.Fprintln(a.Stdout, a.Say(code, args...))
}

// printLine writes a line of the result, and keeps control characters in users' text off the screen.
func (a *app) printLine(text string) { fmt.Fprintln(a.Stdout, wording.Printable(text)) }

// note writes a line that is not part of the result.
func (a *app) note(code domain.Code, args ...domain.Arg) {
	a.bar.clear()
	fmt.Fprintln(a.Stderr, a.Say(code, args...))
}

// warn writes warnings, with or without --json.
func (a *app) warn(warnings ...domain.Message) { a.warnWorded(a.Messages(warnings)...) }

func (a *app) warnWorded(warnings ...string) {
	for _, warning := range warnings {
		a.note("cli.warning", domain.Text("text", warning))
	}
}

// failure is the JSON of a command that failed.
type failure struct {
	Kind    domain.FaultKind `json:"kind,omitempty"`
	Code    domain.Code      `json:"code,omitempty"`
	Message string           `json:"message"`
	Details []string         `json:"details,omitempty"`
}

func (a *app) fail(err error) {
	err = aboutFile(err)
	headline, details := a.Error(err)
	if a.json && !a.printed {
		report := map[string]failure{"error": {domain.KindOf(err), domain.CodeOf(err), headline, details}}
		_ = show(a, report, nil) // it goes to standard error too
	}
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		short, _ := shortened(fault)
		_, details = a.Error(short)
	}
	fmt.Fprintln(a.Stderr, "isewan: "+headline)
	for _, detail := range details {
		fmt.Fprintln(a.Stderr, "  "+detail)
	}
}
