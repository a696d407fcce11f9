package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// capitalTotals gives the rows of each total of form 2. They are at second hand, from two companies' disclosures.
var capitalTotals = map[row]struct{ plus, minus []row }{
	"eligible_capital": {plus: []row{"tier1", "tier2"}},

	"tier1":       {[]row{"tier1_basic"}, []row{"tier1_deductions"}},
	"tier1_basic": {plus: []row{"tier1_unlimited", "tier1_limited", "tier1_other"}},
	"tier1_other": {plus: []row{"tier1_retained", "tier1_surplus", "tier1_comprehensive", "tier1_contributions", "tier1_adjustment"}},
	"tier1_deductions": {plus: []row{
		"deducted_intangibles", "deducted_tax_assets", "deducted_pension", "tier1_reciprocal", "tier1_own",
		"ineligible_reinsurance", "encumbered",
	}},

	"tier2":             {[]row{"tier2_basic"}, []row{"tier2_deductions", "tier2_over_limit"}},
	"tier2_basic":       {plus: []row{"tier2_instruments", "tier2_other"}},
	"tier2_instruments": {plus: []row{"tier1_over_limit", "tier2_paid", "tier2_unpaid"}},
	"tier2_other":       {plus: []row{"tier2_surplus", "tier2_encumbered", "tier2_basket"}},
	"tier2_deductions":  {plus: []row{"tier2_reciprocal", "tier2_own"}},
}

func rowsOf(total row) []row {
	return slices.Concat(capitalTotals[total].plus, capitalTotals[total].minus)
}

// hasWithin reports whether a row of capital is entered, or any beneath it.
func (c *Company) hasWithin(r row) bool {
	return c.has(r) || slices.ContainsFunc(rowsOf(r), c.hasWithin)
}

// eligibleCapital is entered, or derived if Tier 1 or any of its basic items is. The limits
// on the tiers have not been found, so what they take off is entered.
func (c *Company) eligibleCapital() figure.Term {
	if !c.has("tier1") && !c.hasWithin("tier1_basic") {
		return c.needed("eligible_capital")
	}
	eligible := c.capitalRow("eligible_capital")
	if !c.has("eligible_capital", "tier1") && !c.hasWithin("tier1_deductions") {
		c.Entered.Assume(row("tier1_deductions").Item())
	}
	c.assume([]row{"tier1_retained", "tier1_adjustment"}, "eligible_capital", "tier1", "tier1_basic", "tier1_other")
	if !c.has("eligible_capital", "tier2", "tier2_over_limit") && c.Sheet.Term(nameOf("tier2_basic")).Above(zero).Holds() {
		c.Sheet.Warn(domain.Say("calc.tier_limits", domain.Text("item", row("tier2_over_limit").Item()), domain.Value("date", c.AsOf)))
	}
	if !c.has("eligible_capital", "tier1", "tier1_over_limit") && c.Sheet.Term(nameOf("tier1_limited")).Above(zero).Holds() {
		c.Sheet.Warn(domain.Say("calc.tier1_limit", domain.Text("item", row("tier1_over_limit").Item()), domain.Value("date", c.AsOf)))
	}
	return eligible
}

// capitalRow records a row and those beneath it. A total that is entered without any of its rows leaves them unknown.
func (c *Company) capitalRow(r row) figure.Term {
	rows := rowsOf(r)
	if len(rows) == 0 || c.has(r) && !slices.ContainsFunc(rows, c.hasWithin) {
		return c.orNil(r)
	}
	if !c.hasWithin(r) {
		c.inputOrNil(r) // finds a total that has lapsed
	}
	var added []figure.Term
	for _, part := range capitalTotals[r].plus {
		added = append(added, c.capitalRow(part))
	}
	derived := figure.Sum(added...)
	for _, part := range capitalTotals[r].minus {
		derived = derived.Minus(c.capitalRow(part))
	}
	return c.settle(r, derived, len(rows))
}
