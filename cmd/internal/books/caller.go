package books

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// Caller is who is asking. Events are recorded in the caller's name.
type Caller struct {
	User string
	Lang domain.Lang
	// Authenticated is false if the name is merely asserted, as on the command line.
	Authenticated bool
	// UsersWithheld keeps what the log says of users and their roles from the caller.
	UsersWithheld bool
	// Roles are those of an authenticated caller.
	Roles []string
	// OnPage is set for a caller who reads the pages, where dates are written in full.
	OnPage bool
}

// May reports whether the caller holds a role. A name that is merely asserted holds them all.
func (c Caller) May(role string) bool { return !c.Authenticated || slices.Contains(c.Roles, role) }

type callerKey struct{}

// WithCaller returns a context in which use cases act for caller.
func WithCaller(ctx context.Context, caller Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// CallerOf returns the caller in ctx, or the zero Caller.
func CallerOf(ctx context.Context) Caller {
	caller, _ := ctx.Value(callerKey{}).(Caller)
	return caller
}

type closingKey struct{}

// Closing marks the work of the quarter-end run, which alone may be recorded in the scheduler's name.
func Closing(ctx context.Context) context.Context { return context.WithValue(ctx, closingKey{}, true) }

// author returns the name in which the caller's events are recorded.
func author(ctx context.Context) (string, error) {
	user, err := TypedName("books.user_name", CallerOf(ctx).User)
	if err == nil && controls.IsScheduler(user) && ctx.Value(closingKey{}) == nil {
		return "", domain.Fail(domain.Forbidden, "control.reserved_name", domain.Text("user", user))
	}
	return user, err
}

// Words returns the wording of the caller's language.
func Words(ctx context.Context) wording.Words {
	caller := CallerOf(ctx)
	if caller.OnPage {
		return wording.In(caller.Lang).WithFullDates()
	}
	return wording.In(caller.Lang)
}

// OnPage marks the caller in ctx as one who reads the pages.
func OnPage(ctx context.Context) context.Context {
	caller := CallerOf(ctx)
	caller.OnPage = true
	return WithCaller(ctx, caller)
}

// Limits on text that a user types, in characters.
const (
	maxNameLength = 200
	maxTextLength = 2000
)

// TypedName checks a name that the user must give, and returns it trimmed. what says which name it is.
func TypedName(what domain.Code, text string) (string, error) {
	return typed(what, text, maxNameLength)
}

// TypedText is TypedName for a longer text, such as a reason.
func TypedText(what domain.Code, text string) (string, error) {
	return typed(what, text, maxTextLength)
}

// TypedReason is TypedText for a reason that others will rely on. A mark such as "." is none.
func TypedReason(text string) (string, error) {
	reason, err := TypedText("books.reason", text)
	if err == nil && !controls.IsReason(reason) {
		return "", domain.Fail(domain.Usage, "lock.no_reason", domain.Text("value", reason))
	}
	return reason, err
}

// Paragraphs returns a text with one line for each paragraph, and no blank ones.
func Paragraphs(text string) string {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	for i, line := range lines {
		lines[i] = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

func typed(what domain.Code, text string, limit int) (string, error) {
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return "", domain.Fail(domain.Usage, "books.text_blank", domain.Word("what", what))
	case !utf8.ValidString(text):
		return "", domain.Fail(domain.Usage, "books.text_encoding", domain.Word("what", what))
	case utf8.RuneCountInString(text) > limit:
		return "", domain.Refuse("books.text_long", domain.Word("what", what), domain.Count("limit", limit))
	}
	return text, nil
}

// CheckChoice refuses a value that is none of the choices.
func CheckChoice[T ~string](value T, choices ...T) error {
	var names []string
	for _, choice := range choices {
		if choice == value {
			return nil
		}
		names = append(names, string(choice))
	}
	return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", value), domain.Text("choices", strings.Join(names, ", ")))
}
