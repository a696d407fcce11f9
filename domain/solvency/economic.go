package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// AnnualLoss is a peril's annual net loss, from its model run.
type AnnualLoss struct {
	// Tail is the 99.5% point.
	Tail, Mean figure.Term
}

// OnEconomicValue reports whether economic value is the company's statutory measure.
func (c *Company) OnEconomicValue() bool {
	return c.Kind.Licensed() && c.Rules.Is("esr.in_force", c.AsOf) && !c.Entered.Is(items.StaysOn200)
}

// EconomicValue records the economic-value solvency ratio (ESR):
//
//	ratio            = eligible capital / required capital × 100
//	required capital = diversified risks + operational risk + management-action excess − tax effect
func (c *Company) EconomicValue(windFlood, earthquake AnnualLoss) Measure {
	return method.Pick(c.Method, method.ESRRows, c.economicValue, c.economicValue1)(windFlood, earthquake)
}

func (c *Company) economicValue(windFlood, earthquake AnnualLoss) Measure {
	eligible := c.eligibleCapital()
	estimate := c.given("current_estimate")

	life := c.lifeRisk()
	nonLife := c.nonLifeRisk()
	risks := []figure.Term{life, nonLife, c.economicCatastropheRisk(windFlood, earthquake), c.marketRisk(), c.needed("credit")}
	c.show(lifeRows...)
	c.show(actionRows...)

	// Every pair has the same correlation, except life with non-life (article 155).
	correlation := c.rule("esr.correlation")
	exception := figure.Int(2).Times(correlation.Minus(c.rule("esr.life_non_life_correlation"))).Times(life).Times(nonLife)
	diversified := c.Sheet.Yen("esr.diversified", figure.Sqrt(variance(correlation, risks).Minus(exception)))
	diversification := c.settle("diversification", figure.Sum(risks...).Minus(diversified), len(risks))

	excess := c.managementExcess(diversified)
	operational := c.operationalRisk(life, estimate, diversified.Plus(excess))
	beforeTax := c.settle("required_before_tax", figure.Sum(risks...).Plus(operational).Plus(excess).Minus(diversification), len(risks)+3)
	taxEffect := method.Pick(c.Method, method.TaxEffect, c.taxEffect, c.taxEffect1)
	required := c.settle("required_capital", beforeTax.Minus(taxEffect(beforeTax)), 2)

	measure := Measure{company: c, prefix: "esr", capital: eligible, needed: required}
	ratio := measure.record()
	if c.OnEconomicValue() {
		c.Sheet.Require(ratio)
	}
	c.balanceSheet()
	c.liabilitiesByProduct()
	c.sensitivities(ratio)
	return measure
}

var (
	lifeRows   = []row{"mortality", "longevity", "morbidity", "lapse", "expense"}
	actionRows = []row{"life_actions", "catastrophe_actions", "market_actions"}
)

// lifeRisk is nil unless it is entered. The correlations of its rows have not been found, so with any of them it must be.
// An entered total that is below one of its own rows is a finding.
func (c *Company) lifeRisk() figure.Term {
	if !slices.ContainsFunc(lifeRows, c.holds) {
		return c.orNil("life")
	}
	life := c.needed("life")
	for _, r := range lifeRows {
		if c.holds(r) && life.Below(c.input(r)).Holds() && !c.holds("life_actions") {
			c.Sheet.Warn(domain.Say("calc.total_below_row", domain.Text("item", row("life").Item()), domain.Text("items", r.Item())))
		}
	}
	return life
}

// managementExcess is what management actions save beyond the benefits that the company could cut (article 46):
//
//	max(0, risks without them − risks with them − future discretionary benefits)
func (c *Company) managementExcess(diversified figure.Term) figure.Term {
	if !c.has("without_actions", "management_excess") {
		for _, r := range actionRows {
			c.notCounted(r, "management_excess")
		}
	}
	if !c.has("without_actions") {
		return c.orNil("management_excess")
	}
	saved := c.input("without_actions").Minus(diversified)
	return c.settle("management_excess", figure.Max(zero, saved.Minus(c.inputOrNil("discretionary_benefits"))), 3)
}

// operationalRisk is that of article 154, up to its cap. It is derived only for a company without life risk:
//
//	2.75% × max(premiums, current estimate) + 2.75% × max(0, premiums − 1.2 × last year's)
func (c *Company) operationalRisk(life, estimate, risks figure.Term) figure.Term {
	most := c.rule("esr.operational_cap").Times(risks)
	entered := figure.Min(c.input("operational"), most)
	if !c.has("premiums", "prior_premiums") || life.Above(zero).Holds() {
		return c.Sheet.Yen(nameOf("operational"), entered)
	}
	factor, premiums := c.rule("esr.operational_factor"), c.input("premiums")
	growth := premiums.Minus(c.rule("esr.operational_growth").Times(c.input("prior_premiums")))
	uncapped := factor.Times(figure.Max(premiums, estimate)).Plus(factor.Times(figure.Max(zero, growth)))
	derived := figure.Min(uncapped, most)
	c.reconcile(items.ESROperational, entered, derived, 2)
	return c.Sheet.Prefer(nameOf("operational"), entered, derived)
}
