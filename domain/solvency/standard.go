package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

// Catastrophes is what the 200% standard takes from the other calculations.
type Catastrophes struct {
	// Reserve is the catastrophe reserve, with the household earthquake reserve.
	Reserve figure.Term
	// WindFlood is the net 70-year loss.
	WindFlood figure.Term
	// Earthquake is the net loss from a repeat of the 1923 Kanto earthquake.
	Earthquake figure.Term
	// Household is the company's greatest liability for household earthquake claims.
	Household figure.Term
}

// Standard records the solvency margin ratio on the 200% standard:
//
//	ratio      = margin / (total risk / 2) × 100
//	total risk = √((R1 + R2)² + (R3 + R4)²) + R5 + R6
//
// Once the ESR has replaced it, it blocks no filing, and is left out unless capital is entered.
func (c *Company) Standard(from Catastrophes) Measure {
	if !c.Kind.Licensed() {
		return c.ofEnteredRisks(from.Reserve)
	}
	repealed := c.Method.Has(method.Regime) && c.OnEconomicValue()
	if repealed && !c.Entered.Has(items.Capital) {
		lack := c.Entered.Get(items.Capital)
		return Measure{company: c, prefix: "solvency", capital: lack, needed: lack}
	}
	c.checkStayingOn()
	margin := c.margin(from.Reserve)

	R1 := c.enteredOr("solvency.r1", items.RiskGeneralInsurance, c.generalInsuranceRisk())
	R2 := c.Sheet.Yen("solvency.r2", c.Entered.OrNil(items.RiskThirdSector))
	R3 := c.Sheet.Yen("solvency.r3", c.Entered.OrNil(items.RiskAssumedInterest))
	R4 := c.enteredOr("solvency.r4", items.RiskAsset, c.assetRisk())
	R6 := c.enteredOr("solvency.r6", items.RiskCatastrophe, c.catastropheRisk(from))
	measure := c.overRisks(margin, c.totalRisk(R1, R2, R3, R4, R6))
	ratio := measure.record()
	if !repealed {
		c.Sheet.Require(ratio)
	}
	return measure
}

// totalRisk records R5, and returns √((R1 + R2)² + (R3 + R4)²) + R5 + R6.
func (c *Company) totalRisk(R1, R2, R3, R4, R6 figure.Term) figure.Term {
	R5 := c.Sheet.Prefer("solvency.r5", c.Entered.Get(items.RiskManagement), c.managementRate().Times(figure.Sum(R1, R2, R3, R4, R6)))
	return figure.Sqrt(R1.Plus(R2).Squared().Plus(R3.Plus(R4).Squared())).Plus(R5).Plus(R6)
}

// overRisks sets the margin against half the total risk. An entered total wins.
func (c *Company) overRisks(margin, derived figure.Term) Measure {
	entered := c.Entered.Get(items.RiskTotal)
	c.reconcile(items.RiskTotal, entered, derived, 6)
	totalRisk := c.Sheet.Prefer("solvency.total_risk", entered, derived)
	return Measure{company: c, prefix: "solvency", capital: margin, needed: totalRisk.Over(figure.Int(2))}
}

var marginFigures = figure.Declare("solvency.margin.{part}", "item")

// margin adds up the lines of the published table, in its order.
func (c *Company) margin(reserve figure.Term) figure.Term {
	name := func(item domain.Item) figure.Name { return marginFigures.Name(string(item)) }
	inFull := func(item domain.Item) figure.Term { return c.Sheet.Yen(name(item), c.Entered.OrNil(item)) }
	// Only part of a gain counts, but all of a loss.
	afterHaircut := func(item domain.Item, share domain.RuleID) figure.Term {
		gain := c.Entered.OrNil(item)
		if c.Entered.Has(item) {
			gain = figure.If(gain.Above(zero), c.rule(share).Times(gain), gain)
		}
		return c.Sheet.Yen(name(item), gain)
	}
	return c.Sheet.Yen("solvency.margin", figure.Sum(
		c.Sheet.Yen(name(items.Capital), c.Entered.Get(items.Capital)),
		inFull(items.PriceFluctuationReserve),
		inFull(items.ContingencyReserve),
		c.enteredOr(name(items.CatastropheReserve), items.CatastropheReserve, reserve),
		inFull(items.GeneralBadDebtReserve),
		afterHaircut(items.SecuritiesGains, "solvency.securities_share"),
		afterHaircut(items.LandGains, "solvency.land_share"),
		inFull(items.ExcessRefundReserve),
		inFull(items.SubordinatedDebt),
		c.Sheet.Yen(name(items.MarginDeductions), zero.Minus(c.Entered.OrNil(items.MarginDeductions))),
		inFull(items.OtherMargin),
	))
}

// riskClasses groups the lines by their R1 factors. Each is named after its first
// line. Household earthquake and compulsory motor liability are outside R1.
var riskClasses = [][]domain.Line{
	{domain.Fire}, {domain.Accident}, {domain.Motor}, {domain.Hull}, {domain.Cargo},
	{
		domain.OtherLine, domain.Aviation, domain.Liability, domain.Construction, domain.Movables,
		domain.Care, domain.Surety, domain.Nuclear, domain.LifeReinsurance,
	},
}

var classFigures = figure.Declare("solvency.r1.{line}.{part}", "figure.solvency.r1")

// generalInsuranceRisk is R1: for each class the larger of a factor × earned
// premium and a factor × mean incurred claims, combined. Every line that the
// company writes needs both amounts.
func (c *Company) generalInsuranceRisk() figure.Term {
	all := slices.Concat(riskClasses...)
	entered := c.Entered.Has(items.RiskGeneralInsurance)
	if !c.Entered.Has(items.MeanIncurredClaims, all...) && (entered || !c.Entered.Has(items.NetEarnedPremium, all...)) {
		return figure.Term{}
	}
	var risks []figure.Term
	for _, class := range riskClasses {
		var premiums, claims []figure.Term
		for _, line := range class {
			if c.writes(line) {
				premiums = append(premiums, c.Entered.OfLine(items.NetEarnedPremium, line))
				claims = append(claims, c.Entered.OfLine(items.MeanIncurredClaims, line))
			}
		}
		if len(premiums) == 0 {
			continue
		}
		onPremiums := c.rule(rules.Of("r1.premium_factor", class[0])).Times(figure.Sum(premiums...))
		onClaims := c.rule(rules.Of("r1.claims_factor", class[0])).Times(figure.Sum(claims...))
		risks = append(risks, c.Sheet.Yen(classFigures.Name(class[0].String(), "risk"), figure.Max(onPremiums, onClaims, zero)))
	}
	return combined(c.rule("r1.correlation"), risks...)
}

func (c *Company) writes(line domain.Line) bool {
	premiums, _ := c.Entered.Entry(items.NetPremiumsWritten, line)
	return c.HasBusiness(line) || (premiums.Effective == c.AsOf && !premiums.Value.IsZero()) ||
		c.Entered.Has(items.NetEarnedPremium, line) || c.Entered.Has(items.MeanIncurredClaims, line)
}

// assetRisk is R4, the sum of its parts.
func (c *Company) assetRisk() figure.Term {
	parts := []domain.Item{
		items.RiskPrice, items.RiskCredit, items.RiskSubsidiary, items.RiskDerivative,
		items.RiskCreditSpread, items.RiskReinsurance, items.RiskOtherAsset,
	}
	if !slices.ContainsFunc(parts, func(part domain.Item) bool { return c.Entered.Has(part) }) {
		return figure.Term{}
	}
	return figure.Sum(c.thoseEntered(parts...)...)
}

// catastropheRisk is R6, the larger of wind and flood risk and earthquake risk.
func (c *Company) catastropheRisk(from Catastrophes) figure.Term {
	earthquake := from.Earthquake
	if from.Household.Known() {
		earthquake = earthquake.Plus(c.rule("solvency.household_share").Times(from.Household))
	}
	return figure.Max(
		c.enteredOr("solvency.wind_flood", items.RiskWindFlood, from.WindFlood),
		c.enteredOr("solvency.earthquake", items.RiskEarthquake, earthquake),
	)
}

// managementRate is the rate of R5, which is higher when retained earnings are negative.
func (c *Company) managementRate() figure.Term {
	retained, usual := c.Entered.Get(items.RetainedEarnings), c.rule("solvency.management_rate")
	if !retained.Known() {
		if c.Entered.Has(items.Capital) {
			c.Sheet.Warn(domain.Say("calc.no_retained_earnings"))
		}
		return usual
	}
	return figure.If(retained.Below(zero), c.rule("solvency.deficit_rate"), usual)
}
