// Package example runs the worked examples that stand beside each formula. They
// are text, so that an actuary who knows no Go can check them. Each is a paragraph:
//
//	What it shows, and its working: 310 − 50% × 500.
//	given net_premiums_written.fire=500 net_claims_paid.fire=310
//	want  reserve.fire.drawdown=60
//	warns no_plan !no_claims
//
// What is given is one of these. A value of "-" takes it away again.
//
//	on=DATE                   the base date
//	ITEM[.LINE][@DATE]=VALUE  a financial item, entered on the base date unless it is dated
//	rule.ID=VALUE             a rule that replaces the built-in one
//	NAME=VALUE                a figure from another calculation
//
// A wanted value may have a tolerance, as 950.7±0.2, and "-" means that the figure
// is absent. A warning is a key of calc.toml, and "!" means that it is not raised.
package example

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

// Books is what an example gives a calculation.
type Books struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
}

// Check runs a calculation for each example. All are given common first.
func Check(t *testing.T, calculate func(Books), common, examples string) {
	for paragraph := range strings.SplitSeq(strings.TrimSpace(examples), "\n\n") {
		name, _, _ := strings.Cut(strings.TrimSpace(paragraph), "\n")
		lines := map[string]string{"given": common}
		for line := range strings.Lines(paragraph) {
			verb, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
			lines[verb] += " " + rest
		}
		t.Run(name, func(t *testing.T) {
			if lines["want"]+lines["warns"] == "" {
				t.Fatal("the example expects nothing")
			}
			books := Given(lines["given"])
			calculate(books)
			compare(t, books.Sheet.Document(), lines["want"], lines["warns"])
		})
	}
}

// Given returns books that hold the built-in rules and what the text gives.
func Given(text string) Books {
	given := map[string]string{}
	for field := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(field, "=")
		given[name] = value
	}
	b := Books{Sheet: new(figure.Sheet), AsOf: must(domain.ParseDate(given["on"]))}
	var law []figure.Rule
	for _, rule := range rules.BuiltIn() {
		law = append(law, figure.Rule{Rule: rule})
	}
	var entries []items.Entry
	for name, text := range given {
		if name == "on" || text == "-" {
			continue
		}
		value := must(domain.ParseRatio(text))
		undated, date, _ := strings.Cut(name, "@")
		first, rest, _ := strings.Cut(undated, ".")
		entry := items.Entry{Effective: must(domain.ParseDate(cmp.Or(date, given["on"]))), Item: domain.Item(first), Value: value}
		if _, isItem := items.Find(entry.Item); isItem && entry.Line.UnmarshalText([]byte(rest)) == nil {
			entries = append(entries, entry)
		} else if first == "rule" {
			law = append(law, figure.Rule{Rule: domain.Rule{ID: domain.RuleID(rest), From: b.AsOf, Value: value}})
		} else {
			b.Sheet.Yen(figure.Name(name), figure.Exact(value))
		}
	}
	b.Rules, b.Entered = rules.NewBook(law), items.On(b.Sheet, b.AsOf, entries)
	return b
}

func compare(t *testing.T, document figure.Document, want, warns string) {
	for field := range strings.FieldsSeq(want) {
		name, value, _ := strings.Cut(field, "=")
		got, found := document.Figure(figure.Name(name))
		if found != (value != "-") || found && !near(got.Value.String(), value) {
			t.Errorf("%s is %q, want %s (%s)", name, got.Value, value, got.Formula)
		}
	}
	for field := range strings.FieldsSeq(warns) {
		key, unwanted := strings.CutPrefix(field, "!")
		if slices.ContainsFunc(document.Warnings, func(m domain.Message) bool { return string(m.Code) == "calc."+key }) == unwanted {
			t.Errorf("the warnings are %v, want %s", document.Warnings, field)
		}
	}
}

func near(got, want string) bool {
	number := func(text string) *big.Rat { return must(domain.ParseRatio(text)).Rat() }
	want, tolerance, _ := strings.Cut(want, "±")
	gap := new(big.Rat).Sub(number(got), number(want))
	return gap.Abs(gap).Cmp(number(cmp.Or(tolerance, "0"))) <= 0
}

// must stops the test at a slip in the example itself.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
