package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// parsed is a flag whose text a function reads. kind stands for the value in the help.
type parsed[T any] struct {
	into  *T
	kind  string
	parse func(string) (T, error)
	text  string
}

func (p *parsed[T]) String() string { return p.text }
func (p *parsed[T]) Type() string   { return p.kind }

func (p *parsed[T]) Set(text string) (err error) {
	p.text = text
	*p.into, err = p.parse(text)
	return err
}

// flagOf returns a flag that parse reads into a value.
func flagOf[T any](into *T, kind string, parse func(string) (T, error)) pflag.Value {
	return &parsed[T]{into: into, kind: kind, parse: parse}
}

// dateFlag reads a date in any of the forms that files may use.
func dateFlag(into *domain.Date) pflag.Value { return flagOf(into, "DATE", table.ParseDate) }

// yenFlag reads an amount in any of the forms that files may use.
func yenFlag(into *domain.Yen) pflag.Value { return flagOf(into, "YEN", table.ParseYen) }

// choice reads one of a few words.
func choice[T ~string](into *T, choices ...T) pflag.Value {
	names := make([]string, len(choices))
	for i, c := range choices {
		names[i] = string(c)
	}
	return flagOf(into, strings.Join(names, "|"), func(text string) (T, error) {
		if !slices.Contains(names, text) {
			return "", notOneOf(text, names...)
		}
		return T(text), nil
	})
}

func notOneOf(value string, choices ...string) error {
	return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", value), domain.Text("choices", strings.Join(choices, ", ")))
}

// require makes flags of a command compulsory.
func require(command *cobra.Command, names ...string) {
	for _, name := range names {
		if err := command.MarkFlagRequired(name); err != nil {
			panic(err) // the flag was never declared
		}
	}
}

// asOfFlag adds the compulsory --as-of.
func asOfFlag(command *cobra.Command, into *domain.Date) {
	command.Flags().Var(dateFlag(into), "as-of", "cli.flag_as_of")
	require(command, "as-of")
}

// reasonFlag adds the compulsory --reason.
func reasonFlag(command *cobra.Command, into *string) {
	command.Flags().StringVar(into, "reason", "", "cli.flag_reason")
	require(command, "reason")
}

// knownAtFlag adds --known-at.
func knownAtFlag(command *cobra.Command, into *books.KnownAt) {
	asGiven := func(text string) (books.KnownAt, error) { return books.KnownAt(text), nil }
	command.Flags().Var(flagOf(into, "SEQ|TIME", asGiven), "known-at", "cli.flag_known_at")
}

// parseSeq reads the number of an event, import or run.
func parseSeq(text string) (domain.Seq, error) {
	n, err := strconv.ParseUint(strings.TrimPrefix(text, "#"), 10, 63)
	if err != nil {
		return 0, domain.Fail(domain.Usage, "cli.bad_seq", domain.Text("value", text))
	}
	return domain.Seq(n), nil
}
