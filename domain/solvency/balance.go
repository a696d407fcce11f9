package solvency

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// balanceSheet records form 4. Its layout is known only in part, so a cell that is not entered is
// unknown, and not nil. Only the totals of economic value are derived, and each revaluation.
func (c *Company) balanceSheet() {
	insurance := c.ifKnown("insurance_liabilities", c.given("current_estimate").Plus(c.given("moce")), 2)
	liabilities := c.ifKnown("liabilities", insurance.Plus(c.given("other_liabilities")), 2)
	net := c.ifKnown("net_assets", c.given("assets").Minus(liabilities), 2)
	for _, r := range items.BalanceRows() {
		c.show(r)
		revalued := c.recorded(r).Minus(c.given(r.In("book"))).Minus(c.given(r.In("reclassified")))
		if revalued.Known() {
			c.Sheet.Yen(nameOf(r.In("revalued")), revalued)
		}
	}
	for _, column := range []row{"book", "reclassified"} {
		assets, liabilities := c.recorded(row("assets").In(column)), c.recorded(row("liabilities").In(column))
		c.identity(row("net_assets").In(column), "form.identity.balance", assets.Minus(liabilities), 2)
	}
	reserves, adjustment := c.recorded("regulatory_reserves"), c.recorded("adjustment")
	c.identity("net_assets", "form.identity.net_assets", c.recorded("net_assets_book").Plus(reserves).Plus(adjustment), 3)
	c.identity("tier1_adjustment", "form.identity.adjustment", adjustment, 1)
	c.identity("tier1_retained", "form.identity.retained", c.recorded("retained_earnings").Plus(reserves), 2)
	// Instruments of limited Tier 1 or of Tier 2 may stand on either side of the balance sheet.
	if !c.recorded("tier1_limited").Above(zero).Holds() && !c.recorded("tier2_instruments").Above(zero).Holds() {
		c.identity("tier1_basic", "form.identity.basic_items", net, 2)
	}
}

func (c *Company) recorded(r row) figure.Term { return c.Sheet.Term(nameOf(r)) }

// ifKnown settles a total if its rows are known, and otherwise records it only if it is entered.
func (c *Company) ifKnown(total row, derived figure.Term, rows int) figure.Term {
	if !derived.Known() {
		return c.given(total)
	}
	return c.settle(total, derived, rows)
}

// identity finds a row that differs from what it must equal elsewhere in the forms.
func (c *Company) identity(r row, other domain.Code, value figure.Term, rows int) {
	if differs(c.recorded(r), value, rows) {
		label, _ := r.Caption()
		c.Sheet.Warn(domain.Say("calc.forms_disagree", domain.Word("label", label), domain.Text("item", r.Item()),
			amount("amount", c.recorded(r)), domain.Word("other", other), amount("value", value)))
	}
}

var (
	stepFigures     = figure.Declare("esr.{form}.{part}", "form", "unexpired", "incurred")
	lineStepFigures = figure.Declare("esr.liabilities.{form}.{line}.{part}", "form")
)

// liabilitiesByProduct records form 6, which leads from the accounts to the current estimate.
func (c *Company) liabilitiesByProduct() {
	c.ifKnown("product_liabilities", c.liabilitiesFor("unexpired").Plus(c.liabilitiesFor("incurred")), 2)
	c.identity("product_liabilities", "form.identity.estimate", c.recorded("current_estimate"), 2)
}

// liabilitiesFor records each line for which any step is entered, and their totals. Such a line needs its amount in the accounts.
func (c *Company) liabilitiesFor(kind row) figure.Term {
	steps := items.LiabilitySteps()
	byStep, byLine := make([][]figure.Term, len(steps)), []figure.Term{}
	for _, line := range domain.Lines() {
		if !c.hasSteps(kind, line) {
			continue
		}
		name := func(part row) figure.Name { return lineStepFigures.Name(string(kind), line.String(), string(part)) }
		amounts := make([]figure.Term, len(steps))
		for i, step := range steps {
			entered := c.Entered.OfLine(kind.In(step).Item(), line)
			if step != "book" {
				entered = entered.Or(zero)
			}
			amounts[i] = c.Sheet.Yen(name(step), entered)
			byStep[i] = append(byStep[i], amounts[i])
		}
		byLine = append(byLine, c.Sheet.Yen(name("economic"), figure.Sum(amounts...)))
	}
	if len(byLine) == 0 {
		return c.given(kind)
	}
	for i, step := range steps {
		c.Sheet.Yen(stepFigures.Name(string(kind), string(step)), figure.Sum(byStep[i]...))
	}
	return c.settle(kind, figure.Sum(byLine...), len(byLine)*len(steps))
}

func (c *Company) hasSteps(kind row, line domain.Line) bool {
	for _, step := range items.LiabilitySteps() {
		if c.Entered.Has(kind.In(step).Item(), line) {
			return true
		}
	}
	return false
}

// sensitivities records form 7. The company revalues its balance sheet under each scenario, and enters the results.
func (c *Company) sensitivities(base figure.Term) {
	for _, scenario := range items.Scenarios() {
		cell := func(r row) figure.Term { return c.given(r.In(scenario)) }
		liabilities := figure.Sum(cell("current_estimate"), cell("moce"), cell("other_liabilities"))
		c.ifKnown(row("net_assets").In(scenario), cell("assets").Minus(liabilities), 4)
		c.show(row("life").In(scenario), row("market").In(scenario))

		its := row("ratio").In(scenario)
		entered := c.input(its)
		eligible, required := cell("eligible_capital"), cell("required_capital")
		ratio := entered.Or(eligible.Over(required))
		if !ratio.Known() {
			continue
		}
		ratio = c.Sheet.Percent(nameOf(its), ratio.Times(hundred))
		c.checkScenarioRatio(scenario, entered, eligible, required)
		if ratio.Above(base.Times(figure.Int(10))).Holds() && base.Above(zero).Holds() {
			label, _ := its.Caption()
			c.Sheet.Warn(domain.Say("calc.sensitivity_implausible", domain.Word("label", label), domain.Text("item", its.Item())))
		}
	}
}

// checkScenarioRatio finds an entered ratio that its amounts cannot give, when they are cut to their unit and it to a tenth of a point.
func (c *Company) checkScenarioRatio(scenario row, ratio, eligible, required figure.Term) {
	most := ratio.Plus(figure.Exact(domain.Fraction(1, 1000))).Times(required.Plus(figure.Int(unitOf(required))))
	if eligible.Above(most).Holds() || eligible.Plus(figure.Int(unitOf(eligible))).Below(ratio.Times(required)).Holds() {
		c.identity(row("eligible_capital").In(scenario), "form.identity.ratio", ratio.Times(required), 1)
	}
}
