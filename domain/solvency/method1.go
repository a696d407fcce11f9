package solvency

import (
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// What later methods replaced. Filings by method 1 are derived again by this code, so it never changes.

// taxEffect1 gives the ceiling of article 156, unless less is entered.
func (c *Company) taxEffect1(risks figure.Term) figure.Term {
	effect := c.rule("esr.tax_cap").Times(c.Entered.Get(items.TaxRate)).Times(risks)
	if c.Entered.Has(items.ESRTaxEffect) {
		effect = figure.Min(c.Entered.Get(items.ESRTaxEffect), effect)
	}
	return c.Sheet.Yen("esr.tax_effect", effect)
}
