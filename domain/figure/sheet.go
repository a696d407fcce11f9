package figure

import (
	"encoding/json"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
)

// Sheet collects the figures of one calculation. The zero Sheet is ready to use.
//
// Each recording method returns a term that stands for the new figure in later
// formulas. A name is recorded once: asking again returns the first term.
type Sheet struct {
	doc   Document
	terms map[Name]Term
}

// Yen records an amount, cut toward zero. Later formulas see the cut amount.
func (s *Sheet) Yen(name Name, t Term) Term { return s.record(name, InYen, t, false) }

// Count records a whole number.
func (s *Sheet) Count(name Name, t Term) Term { return s.record(name, AsCount, t, false) }

// Percent records a number of percent, so 371.7 for 371.7%. Later formulas see
// the uncut value.
func (s *Sheet) Percent(name Name, t Term) Term { return s.record(name, InPercent, t, false) }

// Factor records a rate or multiplier. Later formulas see the uncut value.
func (s *Sheet) Factor(name Name, t Term) Term { return s.record(name, AsFactor, t, false) }

// Prefer records the entered amount if there is one, marked as entered and with
// the derived amount beside it, or else the derived amount.
func (s *Sheet) Prefer(name Name, entered, derived Term) Term {
	if !entered.Known() {
		return s.Yen(name, derived)
	}
	if derived.Known() {
		s.Yen(name+".derived", derived)
	}
	return s.record(name, InYen, entered, true)
}

// Term returns the term of a recorded figure. It is missing if there is none.
func (s *Sheet) Term(name Name) Term { return s.terms[name] }

// Require blocks a filing for as long as any of the terms is missing.
func (s *Sheet) Require(terms ...Term) {
	for _, t := range terms {
		s.doc.Missing = union(s.doc.Missing, t.lacks, sameMessage)
	}
}

// Warn adds a warning, once.
func (s *Sheet) Warn(warning domain.Message) {
	s.doc.Warnings = union(s.doc.Warnings, []domain.Message{warning}, sameMessage)
}

// Document returns what has been recorded so far.
func (s *Sheet) Document() Document { return s.doc }

func (s *Sheet) record(name Name, unit Unit, t Term, entered bool) Term {
	if first, done := s.terms[name]; done {
		return first
	}
	if _, fits := t.Yen(); t.Known() && !fits {
		t = Missing(domain.Say("domain.overflow"))
		s.Require(t)
	}
	if !t.Known() {
		s.doc.Absent = append(s.doc.Absent, Absence{name, t.lacks})
		return s.remember(name, Term{lacks: t.lacks})
	}
	shown, carried := unit.cut(t.value)
	return s.add(Figure{
		Name: name, Unit: unit, Value: shown, Formula: t.formula, Entered: entered,
		Uses: t.basis.uses, Rules: s.cite(t.basis.rules), Events: t.basis.events, Rows: t.basis.rows,
	}, carried)
}

// add puts a figure in the document, and returns the term that stands for it with the given value.
func (s *Sheet) add(f Figure, value *big.Rat) Term {
	s.doc.Figures = append(s.doc.Figures, f)
	return s.remember(f.Name, Term{value: value, formula: "{" + string(f.Name) + "}", binds: atomic, basis: basis{uses: []Name{f.Name}}})
}

func (s *Sheet) remember(name Name, t Term) Term {
	if s.terms == nil {
		s.terms = map[Name]Term{}
	}
	s.terms[name] = t
	return t
}

// cite lists the rules in the document, and returns their keys.
func (s *Sheet) cite(rules []Rule) (keys []string) {
	for _, rule := range rules {
		if !slices.Contains(s.doc.Rules, rule) {
			s.doc.Rules = append(s.doc.Rules, rule)
		}
		keys = append(keys, rule.Key())
	}
	return keys
}

// cut returns the value as reported, and as later formulas see it.
func (u Unit) cut(exact *big.Rat) (json.Number, *big.Rat) {
	switch u {
	case InPercent:
		return json.Number(cut(exact, 1).FloatString(1)), exact
	case AsFactor:
		shown := cut(exact, 6)
		digits, _ := shown.FloatPrec()
		return json.Number(shown.FloatString(digits)), exact
	default:
		whole := cut(exact, 0)
		return json.Number(whole.FloatString(0)), whole
	}
}
