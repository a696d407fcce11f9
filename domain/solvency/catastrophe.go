package solvency

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// economicCatastropheRisk combines natural catastrophes with terrorism, pandemic, and credit and surety (article 100).
func (c *Company) economicCatastropheRisk(windFlood, earthquake AnnualLoss) figure.Term {
	natural := c.naturalCatastropheRisk(windFlood, earthquake)
	if natural.Known() {
		c.noteCatastrophesLeftOut()
	}
	return c.settle("catastrophe", combined(c.rule("esr.catastrophe_correlation"), natural, c.otherCatastropheRisk()), 2)
}

func (c *Company) noteCatastrophesLeftOut() {
	if c.has("catastrophe") {
		return
	}
	c.assume([]row{"snow"}, "natural_catastrophe")
	c.assume([]row{"foreign_catastrophe"}, "natural_catastrophe", "premiums_eea", "premiums_north_america", "premiums_elsewhere")
	c.assume([]row{"terrorism", "pandemic"}, "other_catastrophe")
	if !c.has(suretyRows...) {
		c.assume([]row{"surety"}, "other_catastrophe")
	}
}

// catastropheRow is nil unless it is entered. Under a total that is entered it is not recorded, so the form leaves it blank.
func (c *Company) catastropheRow(r row) figure.Term {
	if !c.has(r) && (c.has("catastrophe") || r != "other_catastrophe" && c.has("natural_catastrophe")) {
		return c.inputOrNil(r)
	}
	return c.orNil(r)
}

// naturalCatastropheRisk combines Japan's three perils (article 93), and joins other areas to
// them. Article 92 leaves the method of that open. They are added, unless the company says otherwise.
func (c *Company) naturalCatastropheRisk(windFlood, earthquake AnnualLoss) figure.Term {
	japan := combined(c.rule("esr.catastrophe_correlation"),
		c.enteredOr("esr.wind_flood", items.ESRWindFlood, c.unexpectedLoss(windFlood, items.ESRExpectedWindFlood)),
		c.enteredOr("esr.earthquake", items.ESREarthquake, c.unexpectedLoss(earthquake, items.ESRExpectedEarthquake)),
		c.catastropheRow("snow"),
	)
	return c.settle("natural_catastrophe", c.joinAreas(japan, c.foreignCatastropheRisk()).Plus(c.catastropheRow("other_natural")), 5)
}

func (c *Company) joinAreas(risks ...figure.Term) figure.Term {
	independent := row("areas_independent").Item()
	if c.Entered.Is(independent) {
		return c.Entered.Citing(independent, combined(zero, risks...))
	}
	return figure.Sum(risks...)
}

// foreignCatastropheRisk is a factor × net earned premium in each area (article 92).
func (c *Company) foreignCatastropheRisk() figure.Term {
	var areas []figure.Term
	for _, area := range []row{"eea", "north_america", "elsewhere"} {
		premiums := c.inputOrNil(row("premiums").In(area))
		if c.has(row("premiums").In(area)) {
			areas = append(areas, figure.Max(zero, c.rule(domain.RuleID("esr.foreign_factor."+area)).Times(premiums)))
		}
	}
	if len(areas) == 0 {
		return c.catastropheRow("foreign_catastrophe")
	}
	return c.settle("foreign_catastrophe", c.joinAreas(areas...), len(areas))
}

func (c *Company) otherCatastropheRisk() figure.Term {
	surety := c.suretyRisk()
	terrorism, pandemic := c.inputOrNil("terrorism"), c.inputOrNil("pandemic")
	if !c.has("terrorism", "pandemic", "surety") && !c.has(suretyRows...) {
		return c.catastropheRow("other_catastrophe")
	}
	return c.settle("other_catastrophe", combined(c.rule("esr.catastrophe_correlation"), terrorism, pandemic, surety), 3)
}

var suretyRows = []row{"trade_credit_investment", "trade_credit_speculative", "trade_credit_unrated", "other_surety"}

// suretyRisk is trade credit, at a factor × net earned premium (article 98), with the rest as entered.
func (c *Company) suretyRisk() figure.Term {
	investment := c.rule("esr.trade_credit.investment")
	risk := investment.Times(c.inputOrNil("trade_credit_investment")).
		Plus(c.rule("esr.trade_credit.speculative").Times(c.inputOrNil("trade_credit_speculative"))).
		Plus(c.inputOrNil("other_surety"))
	if unrated := c.inputOrNil("trade_credit_unrated"); unrated.Above(zero).Holds() {
		risk = risk.Plus(figure.Max(investment, c.input("trade_credit_worst_ratio")).Times(unrated))
	}
	if !c.has(suretyRows...) {
		return c.inputOrNil("surety")
	}
	return c.settle("surety", risk, len(suretyRows))
}

// unexpectedLoss is the 99.5% point less the expected loss that the liabilities
// already hold, which is the run's mean unless it is entered.
func (c *Company) unexpectedLoss(annual AnnualLoss, expected domain.Item) figure.Term {
	return figure.Max(annual.Tail.Minus(c.Entered.Get(expected).Or(annual.Mean)), zero)
}
