// Package items is the catalogue of what a company enters in its financials
// file, and finds the entry that holds on a base date.
package items

import (
	"cmp"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
)

// Kind is the kind of number that an item or a rule holds. Only an Amount is
// scaled by a file's unit.
type Kind string

// The kinds of number.
const (
	Amount   Kind = "amount"   // whole yen
	Rate     Kind = "rate"     // from 0 to 100%
	Multiple Kind = "multiple" // from 0 to 1,000%
	Count    Kind = "count"    // a whole number
	Flag     Kind = "flag"     // 1 or 0
	// Proportion is one amount as a share of another, from 0 to a million times. Only rules hold one.
	Proportion Kind = "proportion"
)

// Life says for how long an entry holds.
type Life string

// The lives of an entry.
const (
	BaseDate   Life = "base_date"   // on its own date only, so that last quarter's is never used unnoticed
	FiscalYear Life = "fiscal_year" // from its date to the end of that fiscal year
	Carried    Life = "carried"     // from its date until a later entry
)

// Lines says what an item's line column may hold.
type Lines string

// The uses of the line column.
const (
	NoLine      Lines = ""              // blank: the item is for the whole company
	ByLine      Lines = "by_line"       // any line, and never blank
	FireIfBlank Lines = "fire_if_blank" // any line; a blank means fire
	FireOnly    Lines = "fire_only"     // fire, or blank
	QuakeOnly   Lines = "quake_only"    // household earthquake, or blank
)

// Spec describes one item.
type Spec struct {
	Name  domain.Item
	Kind  Kind
	Life  Life
	Lines Lines
	// signed marks an item that may be negative.
	signed bool
	// fallback is the value of a setting that has not been entered.
	fallback domain.Ratio
	// label replaces the code item.NAME.
	label domain.Code
	// most replaces the bound of a Multiple.
	most int64
}

// mostCount bounds the items that count years or months.
const mostCount = 100

// All returns every item, in the order of the documentation.
func All() []Spec { return slices.Clone(catalogue()) }

// Find returns the item of that name.
func Find(name domain.Item) (Spec, bool) {
	spec, found := byName()[name]
	return spec, found
}

var byName = sync.OnceValue(func() map[domain.Item]Spec {
	index := make(map[domain.Item]Spec, len(catalogue()))
	for _, spec := range catalogue() {
		index[spec.Name] = spec
	}
	return index
})

// Label returns the code of the item's name in each language.
func (s Spec) Label() domain.Code { return cmp.Or(s.label, domain.Code("item."+s.Name)) }

// Line returns the line that an entry belongs to, given the line in its row.
// Storing it makes a blank and the line that it stands for the same slot.
func (s Spec) Line(written domain.Line) (domain.Line, error) {
	item := domain.Text("item", s.Name)
	switch s.Lines {
	case NoLine:
		if written != 0 {
			return 0, domain.Refuse("calc.item_has_no_line", item)
		}
	case ByLine:
		if written == 0 {
			return 0, domain.Refuse("calc.item_needs_line", item)
		}
	case FireOnly, QuakeOnly:
		if written != 0 && written != s.orUsual(0) {
			return 0, domain.Refuse("calc.item_wrong_line", item, domain.Value("line", s.orUsual(0)))
		}
	}
	return s.orUsual(written), nil
}

// orUsual returns the line, or for a blank the line that a blank stands for.
func (s Spec) orUsual(line domain.Line) domain.Line {
	switch {
	case line != 0:
		return line
	case s.Lines == FireIfBlank, s.Lines == FireOnly:
		return domain.Fire
	case s.Lines == QuakeOnly:
		return domain.HouseholdQuake
	}
	return 0
}

// Check refuses a value that the item cannot take.
func (s Spec) Check(value domain.Ratio) error {
	if num, _ := value.Terms(); num < 0 && !s.signed {
		return domain.Refuse("calc.item_negative", domain.Text("item", s.Name), domain.Text("value", domain.Grouped(value.String())))
	}
	if s.most != 0 && value.Cmp(domain.Whole(s.most)) <= 0 {
		return nil
	}
	return s.Kind.Check(string(s.Name), value, 0, mostCount)
}

// Check refuses a value that is not of kind k. A Count lies from least to most.
func (k Kind) Check(name string, value domain.Ratio, least, most int64) error {
	whole := value.Rat().IsInt()
	between := func(low, high int64) bool {
		return value.Cmp(domain.Whole(low)) >= 0 && value.Cmp(domain.Whole(high)) <= 0
	}
	named, found := domain.Text("name", name), domain.Value("value", value)
	switch {
	case k == Amount && (!whole || !between(-int64(domain.MaxAmount), int64(domain.MaxAmount))):
		return domain.Refuse("calc.not_amount", named, found)
	case k == Rate && !between(0, 1):
		return domain.Refuse("calc.not_rate", named, domain.Text("value", value.Percent()))
	case k == Multiple && !between(0, 10):
		return domain.Refuse("calc.not_multiple", named, domain.Text("value", value.Percent()))
	case k == Proportion && !between(0, 1_000_000):
		return domain.Refuse("check.not_proportion", named, domain.Text("value", value.Percent()))
	case k == Count && (!whole || !between(least, most)):
		return domain.Refuse("calc.not_count", named, found, domain.Count("least", least), domain.Count("most", most))
	case k == Flag && (!whole || !between(0, 1)):
		return domain.Refuse("calc.not_flag", named, found)
	}
	return nil
}

// Show returns a value of kind k as a user would write it.
func (k Kind) Show(value domain.Ratio) string {
	if k == Rate || k == Multiple || k == Proportion {
		return value.Percent()
	}
	return domain.Grouped(value.String())
}
