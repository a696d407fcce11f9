package solvency

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// taxEffect records the tax that a loss of the size of the risks would save,
// as far as the company could use the saving (notice 74 of 2025, article 156(1)):
//
//	tax effect = max(0, min(80% × tax rate × risks, usable))
//
// An entered effect stands in for the usable amount. With neither, there is no credit.
func (c *Company) taxEffect(risks figure.Term) figure.Term {
	rate := c.Entered.Get(items.TaxRate)
	entered := c.Entered.Get(items.ESRTaxEffect)
	lacking := c.lacking(items.ESRFiveYearProfit, items.ESRDeferredTaxAssets, items.ESRDeferredTaxLiabilities)
	if !entered.Known() && lacking != "" {
		if risks.Known() {
			c.Sheet.Warn(domain.Say("calc.no_tax_credit", domain.Text("items", lacking), domain.Value("date", c.AsOf)))
		}
		return c.Sheet.Yen("esr.tax_effect", zero)
	}

	ceiling := c.rule("esr.tax_cap").Times(rate).Times(risks)
	if !ceiling.Known() {
		return c.Sheet.Yen("esr.tax_effect", ceiling)
	}
	var derived figure.Term
	if lacking == "" {
		derived = figure.Max(zero, figure.Min(ceiling, c.usableTaxSaving(rate, risks)))
	}
	c.checkEnteredTaxEffect(entered, derived.Or(ceiling))
	return c.Sheet.Prefer("esr.tax_effect", figure.Min(entered, ceiling), derived)
}

// usableTaxSaving is a + b − c of article 156(1), where:
//
//	a = max(0, 50% × tax rate × the last five years' profit before tax)
//	b = max(0, deferred tax liabilities − deferred tax assets)
//	c = max(0, min(deferred tax assets − deferred tax liabilities, 15% × risks))
func (c *Company) usableTaxSaving(rate, risks figure.Term) figure.Term {
	profit := c.Entered.Get(items.ESRFiveYearProfit)
	assets := c.Entered.Get(items.ESRDeferredTaxAssets)
	liabilities := c.Entered.Get(items.ESRDeferredTaxLiabilities)

	onProfit := figure.Max(zero, c.rule("esr.tax_profit_share").Times(rate).Times(profit))
	netLiabilities := figure.Max(zero, liabilities.Minus(assets))
	netAssets := figure.Max(zero, figure.Min(assets.Minus(liabilities), c.rule("esr.tax_asset_cap").Times(risks)))

	return c.Sheet.Yen("esr.tax_on_profit", onProfit).
		Plus(c.Sheet.Yen("esr.tax_net_liabilities", netLiabilities)).
		Minus(c.Sheet.Yen("esr.tax_net_assets", netAssets))
}

// checkEnteredTaxEffect warns of an entered effect that is more than the article allows.
// One in whole millions may seem so only because the risks were cut to them.
func (c *Company) checkEnteredTaxEffect(entered, allowed figure.Term) {
	ours, _ := entered.Yen()
	theLaws, _ := allowed.Yen()
	if ours > theLaws && (unitOf(entered) < domain.Million || differs(entered, allowed, 1)) {
		c.Sheet.Warn(domain.Say("calc.tax_effect_above_law", domain.Value("entered", ours), domain.Value("allowed", theLaws)))
	}
}

// lacking lists those of the items that are not entered.
func (c *Company) lacking(wanted ...domain.Item) string {
	var names []string
	for _, item := range wanted {
		if !c.Entered.Has(item) {
			names = append(names, string(item))
		}
	}
	return strings.Join(names, ", ")
}
