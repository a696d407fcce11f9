package solvency

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// ofEnteredRisks records the ratio of a small-amount short-term insurer or a co-operative.
// Their risks have factors of their own, which have not been found, so none is derived.
// JA Kyosairen publishes the ordinary arithmetic. For a short-term insurer it is only assumed.
func (c *Company) ofEnteredRisks(reserve figure.Term) Measure {
	margin := c.margin(reserve)
	R1 := c.Sheet.Yen("solvency.r1", c.Entered.Get(items.RiskGeneralInsurance))
	R2 := c.Sheet.Yen("solvency.r2", c.Entered.OrNil(items.RiskThirdSector))
	R3 := c.Sheet.Yen("solvency.r3", c.Entered.OrNil(items.RiskAssumedInterest))
	R4 := c.enteredOr("solvency.r4", items.RiskAsset, c.assetRisk())
	R6 := c.Sheet.Yen("solvency.r6", c.Entered.Get(items.RiskCatastrophe))

	measure := c.overRisks(margin, c.totalRisk(R1, R2, R3, R4, R6))
	ratio := measure.record()
	c.Sheet.Require(ratio)
	if ratio.Known() && c.Kind.IsShortTerm() && !c.Entered.Has(items.RiskTotal) {
		c.Sheet.Warn(domain.Say("calc.total_risk_assumed", domain.Text("item", items.RiskTotal), domain.Value("date", c.AsOf)))
	}
	if c.Entered.Has(items.SecuritiesGains) || c.Entered.Has(items.LandGains) {
		c.Sheet.Warn(domain.Say("calc.gains_as_insurer"))
	}
	return measure
}

// checkStayingOn finds an insurer that keeps to a standard which the law has repealed.
func (c *Company) checkStayingOn() {
	if c.Method.Has(method.Regime) && c.Rules.Is("esr.in_force", c.AsOf) && c.Entered.Is(items.StaysOn200) {
		c.Sheet.Warn(domain.Say("calc.standard_repealed", domain.Text("item", items.StaysOn200)))
	}
}
