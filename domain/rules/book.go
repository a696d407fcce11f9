package rules

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Book is the rules that one company's log holds. It is safe for concurrent use.
type Book struct {
	// values holds each rule's values in order of their From dates.
	values map[domain.RuleID][]figure.Rule
	// recorded is the book that this one completes, if it does.
	recorded *Book
}

// NewBook indexes rules given in log order. Of two values of a rule with the
// same From date, the later replaces the earlier.
func NewBook(recorded []figure.Rule) *Book {
	b := &Book{values: map[domain.RuleID][]figure.Rule{}}
	for _, rule := range recorded {
		values := b.values[rule.ID]
		if i, replaces := slices.BinarySearchFunc(values, rule.From, byFrom); replaces {
			values[i] = rule
		} else {
			b.values[rule.ID] = slices.Insert(values, i, rule)
		}
	}
	return b
}

func byFrom(rule figure.Rule, date domain.Date) int { return cmp.Compare(rule.From, date) }

// History returns every value of a rule, earliest first.
func (b *Book) History(id domain.RuleID) []figure.Rule { return slices.Clone(b.values[id]) }

// Latest returns the last value of a rule to have started by a date, even if it has ended.
func (b *Book) Latest(id domain.RuleID, on domain.Date) (figure.Rule, bool) {
	values := b.values[id]
	after, _ := slices.BinarySearchFunc(values, on+1, byFrom)
	if after == 0 {
		return figure.Rule{}, false
	}
	return values[after-1], true
}

// InForce returns the value that a rule has on a date. Once a value has ended
// there is none until the next starts: an earlier one never comes back.
func (b *Book) InForce(id domain.RuleID, on domain.Date) (figure.Rule, bool) {
	rule, ok := b.Latest(id, on)
	if !ok || (rule.Until != 0 && rule.Until < on) {
		return figure.Rule{}, false
	}
	return rule, true
}

// Term returns a rule's value on a date for use in a formula. It is missing
// outside the rule's dates.
func (b *Book) Term(id domain.RuleID, on domain.Date) figure.Term {
	rule, ok := b.InForce(id, on)
	if !ok {
		return figure.Missing(domain.Say("calc.rule_missing", domain.Text("rule", id), domain.Value("date", on)))
	}
	return figure.Ruled(rule)
}

// Is reports whether a flag is in force and set on a date.
func (b *Book) Is(flag domain.RuleID, on domain.Date) bool {
	rule, ok := b.InForce(flag, on)
	return ok && !rule.Value.IsZero()
}
