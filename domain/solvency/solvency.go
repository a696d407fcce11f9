// Package solvency measures a non-life insurer's capital against its risks, on
// the 200% standard (Ministry of Finance notice 50 of 1996) and on economic
// value (Financial Services Agency notice 74 of 2025).
package solvency

import (
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

// Company is an insurer on a base date.
type Company struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
	// HasBusiness reports whether the books hold cover or claims of a line this year.
	HasBusiness func(domain.Line) bool
	// Kind is an insurer unless set.
	Kind items.Company
	// Method chooses the formulas. It is the latest unless set.
	Method method.Version
}

// Measure is one test of solvency: ratio = capital / needed × 100.
type Measure struct {
	company *Company
	// prefix begins the names of its figures and, for an insurer, of the rules that bound its categories.
	prefix          string
	capital, needed figure.Term
}

var zero, hundred = figure.Int(0), figure.Int(100)

func (c *Company) rule(id domain.RuleID) figure.Term { return c.Rules.Term(id, c.AsOf) }

// enteredOr records an item if it was entered, or else the derived amount. Where
// there is nothing to derive it from, the figure asks for the item.
func (c *Company) enteredOr(name figure.Name, item domain.Item, derived figure.Term) figure.Term {
	entered := c.Entered.Get(item)
	if !entered.Known() && !derived.Known() && len(derived.Lacks()) == 0 {
		return c.Sheet.Yen(name, entered)
	}
	return c.Sheet.Prefer(name, entered, derived)
}

// thoseEntered returns the amounts of the items that are entered. It warns of any that has lapsed.
func (c *Company) thoseEntered(optional ...domain.Item) (amounts []figure.Term) {
	for _, item := range optional {
		amount := c.Entered.OrNil(item)
		if c.Entered.Has(item) {
			amounts = append(amounts, amount)
		}
	}
	return amounts
}

// Capital returns the margin, or the eligible capital.
func (m Measure) Capital() figure.Term { return m.capital }

// After returns the measure just after a loss, which falls on capital in full,
// before tax, and leaves the risks as they were.
func (m Measure) After(loss figure.Term) Measure {
	m.capital = m.capital.Minus(loss)
	return m
}

// Ratio returns the ratio, in percent.
func (m Measure) Ratio() figure.Term { return m.capital.Over(m.needed).Times(hundred) }

// floor is the least ratio of a category, as a multiple: 2 for 200%.
func (m Measure) floor(category int) figure.Term {
	order := m.prefix
	if m.company.Kind.IsShortTerm() {
		order = "short_term"
	} else if m.company.Kind == items.Cooperative {
		order = "cooperative"
	}
	return m.company.rule(domain.RuleID(order + ".floor" + strconv.Itoa(category)))
}

// Floors returns the ratios, in percent, below which each category of corrective action begins, from the first.
// Japan Earthquake Reinsurance has none.
func (m Measure) Floors() (floors []figure.Term) {
	if m.company.Entered.Is(items.IsJER) {
		return nil
	}
	for category := range m.worst() {
		floors = append(floors, m.floor(category).Times(hundred))
	}
	return floors
}

// worst is the last category. A small-amount short-term insurer has no category 3.
func (m Measure) worst() int {
	if m.company.Kind.IsShortTerm() {
		return 2
	}
	return 3
}

// Category returns the category of corrective action for an uncut ratio. Japan
// Earthquake Reinsurance is always in category 0.
func (m Measure) Category(ratio figure.Term) figure.Term {
	category := figure.Int(m.worst())
	for better := m.worst() - 1; better >= 0; better-- {
		category = figure.If(ratio.Below(m.floor(better).Times(hundred)), category, figure.Int(better))
	}
	return m.company.Entered.Choose(items.IsJER, zero, category)
}

// record sets down the ratio, its category, and the distance to the categories on either side.
func (m Measure) record() (ratio figure.Term) {
	sheet, name := m.company.Sheet, figure.Name(m.prefix)
	ratio = sheet.Percent(name+".ratio", m.Ratio())
	found, known := sheet.Count(name+".category", m.Category(ratio)).Yen()
	if !known || m.company.Entered.Is(items.IsJER) {
		return ratio
	}
	category := int(found)
	if category < m.worst() {
		sheet.Yen(name+".headroom", m.headroom(category))
	}
	if category > 0 {
		sheet.Yen(name+".to_recover", m.floor(category-1).Times(m.needed).Minus(m.capital))
	}
	return ratio
}

// combined is √(Σx² + 2 × correlation × Σxy), for risks with one correlation between every pair.
func combined(correlation figure.Term, risks ...figure.Term) figure.Term {
	return figure.Sqrt(variance(correlation, risks))
}

// variance is written as (1 − correlation) Σx² + correlation (Σx)², which is the same.
func variance(correlation figure.Term, risks []figure.Term) figure.Term {
	squares := make([]figure.Term, len(risks))
	for i, risk := range risks {
		squares[i] = risk.Squared()
	}
	return figure.Int(1).Minus(correlation).Times(figure.Sum(squares...)).Plus(correlation.Times(figure.Sum(risks...).Squared()))
}
