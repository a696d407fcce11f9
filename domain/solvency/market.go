package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

var (
	marketRows     = []row{"interest", "spread", "equity", "property", "currency", "concentration"}
	hybridHoldings = []row{"holdings_hybrid_1_2", "holdings_hybrid_3", "holdings_hybrid_4", "holdings_hybrid_5", "holdings_hybrid_lower"}
	equityHoldings = append([]row{
		"holdings_developed", "holdings_developed_infrastructure", "holdings_emerging", "holdings_emerging_infrastructure",
		"holdings_other_equity",
	}, hybridHoldings...)
	propertyHoldings = []row{"holdings_property", "mortgage_guarantee"}
)

// marketRisk combines its six parts by article 127. The stresses of interest, spread and
// currency have not been found, so those risks are entered, and so is concentration.
func (c *Company) marketRisk() figure.Term {
	if !c.has(slices.Concat(marketRows, equityHoldings, propertyHoldings)...) {
		return c.needed("market")
	}
	risks := []figure.Term{
		c.marketRow("interest"), c.marketRow("spread"), c.equityRisk(), c.propertyRisk(),
		c.marketRow("currency"), c.marketRow("concentration"),
	}
	down := row("spread_down").Item()
	return c.settle("market", correlated(risks, func(i, j int) figure.Term {
		first, second := marketRows[i], marketRows[j]
		switch {
		case second == "concentration":
			return zero
		case first == "interest" || second == "currency":
			return c.rule("esr.market_correlation.other")
		case first == "spread" && c.Entered.Is(down):
			return c.rule("esr.market_correlation.spread_down")
		}
		return c.rule(domain.RuleID("esr.market_correlation." + first.In(second)))
	}), len(risks))
}

// marketRow is nil unless it is entered, with a note if market risk then rests on that.
func (c *Company) marketRow(r row) figure.Term {
	c.assume([]row{r}, "market")
	return c.orNil(r)
}

// fall is the loss on a holding, by articles 117 and 119.
func (c *Company) fall(holding row) figure.Term {
	return c.rule(domain.RuleID("esr.fall." + holding)).Times(c.inputOrNil(holding))
}

// equityRisk combines the falls in four groups by article 118, and adds the volatility stress.
func (c *Company) equityRisk() figure.Term {
	if !c.has(equityHoldings...) && (c.has("equity") || !c.holds("equity_volatility")) {
		return c.marketRow("equity")
	}
	c.assume([]row{"equity_volatility"}, "market", "equity")
	var hybrids []figure.Term
	for _, holding := range hybridHoldings {
		hybrids = append(hybrids, c.fall(holding))
	}
	correlation := c.rule("esr.equity_correlation")
	groups := []figure.Term{
		c.Sheet.Yen("esr.equity_developed", c.fall("holdings_developed").Plus(c.fall("holdings_developed_infrastructure"))).
			Plus(c.Sheet.Yen("esr.equity_hybrid", figure.Sum(hybrids...))), // these two have a correlation of 1
		c.Sheet.Yen("esr.equity_emerging", combined(correlation, c.fall("holdings_emerging"), c.fall("holdings_emerging_infrastructure"))),
		c.Sheet.Yen("esr.equity_other", c.fall("holdings_other_equity")),
	}
	return c.settle("equity", combined(correlation, groups...).Plus(c.inputOrNil("equity_volatility")), 2)
}

// propertyRisk is the fall in property, with the risk of mortgage guarantee insurance (article 119).
func (c *Company) propertyRisk() figure.Term {
	if !c.has(propertyHoldings...) {
		return c.marketRow("property")
	}
	return c.settle("property", c.fall("holdings_property").Plus(c.inputOrNil("mortgage_guarantee")), 2)
}
