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
//	required capital = diversified risks + operational risk − tax effect
func (c *Company) EconomicValue(windFlood, earthquake AnnualLoss) Measure {
	eligible := c.Sheet.Yen("esr.eligible_capital", c.Entered.Get(items.ESREligibleCapital))

	life := c.Sheet.Yen("esr.life", c.Entered.OrNil(items.ESRLife))
	nonLife := c.Sheet.Yen("esr.non_life", c.Entered.Get(items.ESRNonLife))
	catastrophe := c.enteredOr("esr.catastrophe", items.ESRCatastrophe, c.economicCatastropheRisk(windFlood, earthquake))
	market := c.Sheet.Yen("esr.market", c.Entered.Get(items.ESRMarket))
	credit := c.Sheet.Yen("esr.credit", c.Entered.Get(items.ESRCredit))
	risks := []figure.Term{life, nonLife, catastrophe, market, credit}

	// Every pair has the same correlation, except life with non-life.
	correlation := c.rule("esr.correlation")
	exception := figure.Int(2).Times(correlation.Minus(c.rule("esr.life_non_life_correlation"))).Times(life).Times(nonLife)
	diversified := c.Sheet.Yen("esr.diversified", figure.Sqrt(variance(correlation, risks).Minus(exception)))
	c.Sheet.Yen("esr.diversification", figure.Sum(risks...).Minus(diversified))

	operationalCap := c.rule("esr.operational_cap").Times(diversified)
	operational := c.Sheet.Yen("esr.operational", figure.Min(c.Entered.Get(items.ESROperational), operationalCap))

	beforeTax := diversified.Plus(operational)
	taxEffect := method.Pick(c.Method, method.TaxEffect, c.taxEffect, c.taxEffect1)
	required := c.Sheet.Yen("esr.required_capital", beforeTax.Minus(taxEffect(beforeTax)))

	measure := Measure{company: c, prefix: "esr", capital: eligible, needed: required}
	ratio := measure.record()
	if c.OnEconomicValue() {
		c.Sheet.Require(ratio)
	}
	return measure
}

// economicCatastropheRisk combines the modelled perils with those that are entered.
func (c *Company) economicCatastropheRisk(windFlood, earthquake AnnualLoss) figure.Term {
	modelled := []figure.Term{
		c.enteredOr("esr.wind_flood", items.ESRWindFlood, c.unexpectedLoss(windFlood, items.ESRExpectedWindFlood)),
		c.enteredOr("esr.earthquake", items.ESREarthquake, c.unexpectedLoss(earthquake, items.ESRExpectedEarthquake)),
	}
	entered := c.thoseEntered(items.ESRSnow, items.ESRForeignCatastrophe, items.ESRTerrorism, items.ESRPandemic, items.ESRSurety)
	return combined(c.rule("esr.catastrophe_correlation"), slices.Concat(modelled, entered)...)
}

// unexpectedLoss is the 99.5% point less the expected loss that the liabilities
// already hold, which is the run's mean unless it is entered.
func (c *Company) unexpectedLoss(annual AnnualLoss, expected domain.Item) figure.Term {
	return figure.Max(annual.Tail.Minus(c.Entered.Get(expected).Or(annual.Mean)), zero)
}
