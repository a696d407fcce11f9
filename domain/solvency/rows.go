package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

type row = items.Row

var rowFigures = figure.Declare("esr.{part}", "figure.esr").
	CaptionedBy(func(part string) (domain.Code, bool) { return row(part).Caption() })

func nameOf(r row) figure.Name { return rowFigures.Name(string(r)) }

// has reports whether any of the rows is entered.
func (c *Company) has(rows ...row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return c.Entered.Has(r.Item()) })
}

func (c *Company) input(r row) figure.Term { return c.Entered.Get(r.Item()) }

func (c *Company) inputOrNil(r row) figure.Term { return c.Entered.OrNil(r.Item()) }

// needed records a row that must be entered.
func (c *Company) needed(r row) figure.Term { return c.Sheet.Yen(nameOf(r), c.input(r)) }

// orNil records a row that is nil unless it is entered.
func (c *Company) orNil(r row) figure.Term { return c.Sheet.Yen(nameOf(r), c.inputOrNil(r)) }

// assume notes each of the rows that is taken as nil, unless one of the totals over it is entered.
func (c *Company) assume(rows []row, totals ...row) {
	if c.has(totals...) {
		return
	}
	for _, r := range rows {
		c.Entered.Assume(r.Item())
	}
}

// holds reports whether a row is entered, and is not nil.
func (c *Company) holds(r row) bool { return c.has(r) && c.input(r).Rat().Sign() != 0 }

// notCounted finds a row that is entered, but cannot reach the ratio without the total that it belongs to.
func (c *Company) notCounted(r, total row) {
	if c.holds(r) {
		c.Sheet.Warn(domain.Say("calc.row_not_counted", domain.Text("items", r.Item()), domain.Text("item", total.Item()),
			domain.Value("date", c.AsOf)))
	}
}

// given records a row if it is entered. If it is not, the term asks for it.
func (c *Company) given(r row) figure.Term {
	if !c.has(r) {
		return c.input(r)
	}
	return c.needed(r)
}

// show records those of the rows that are entered. Nothing is derived from them.
func (c *Company) show(rows ...row) {
	for _, r := range rows {
		c.given(r)
	}
}

// settle records a total of so many rows. An entered one wins, and is a finding if the rows give another.
func (c *Company) settle(total row, derived figure.Term, rows int) figure.Term {
	entered := c.input(total)
	c.reconcile(total.Item(), entered, derived, rows)
	return c.Sheet.Prefer(nameOf(total), entered, derived)
}

// correlated is √(Σx² + 2 × Σ correlation × x × y), where the correlation is asked for each i < j.
func correlated(risks []figure.Term, correlation func(i, j int) figure.Term) figure.Term {
	var squares, products []figure.Term
	for i, x := range risks {
		squares = append(squares, x.Squared())
		for j := i + 1; j < len(risks); j++ {
			products = append(products, correlation(i, j).Times(x).Times(risks[j]))
		}
	}
	return figure.Sqrt(figure.Sum(squares...).Plus(figure.Int(2).Times(figure.Sum(products...))))
}
