package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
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

// economicValue1 takes every total but catastrophe risk as entered.
func (c *Company) economicValue1(windFlood, earthquake AnnualLoss) Measure {
	eligible := c.Sheet.Yen("esr.eligible_capital", c.Entered.Get(items.ESREligibleCapital))

	life := c.Sheet.Yen("esr.life", c.Entered.OrNil(items.ESRLife))
	nonLife := c.Sheet.Yen("esr.non_life", c.Entered.Get(items.ESRNonLife))
	catastrophe := c.enteredOr("esr.catastrophe", items.ESRCatastrophe, c.economicCatastropheRisk1(windFlood, earthquake))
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

// economicCatastropheRisk1 combines the modelled perils with those that are entered.
func (c *Company) economicCatastropheRisk1(windFlood, earthquake AnnualLoss) figure.Term {
	modelled := []figure.Term{
		c.enteredOr("esr.wind_flood", items.ESRWindFlood, c.unexpectedLoss(windFlood, items.ESRExpectedWindFlood)),
		c.enteredOr("esr.earthquake", items.ESREarthquake, c.unexpectedLoss(earthquake, items.ESRExpectedEarthquake)),
	}
	entered := c.thoseEntered(items.ESRSnow, items.ESRForeignCatastrophe, items.ESRTerrorism, items.ESRPandemic, items.ESRSurety)
	return combined(c.rule("esr.catastrophe_correlation"), slices.Concat(modelled, entered)...)
}
