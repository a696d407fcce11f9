package solvency

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

type entered map[domain.Item]int64

// companyWith returns a company on 2026-03-31, with a tax rate of 28% and the built-in rules.
func companyWith(amounts entered) *Company {
	c := &Company{Sheet: new(figure.Sheet), AsOf: domain.NewDate(2026, 3, 31)}
	entries := []items.Entry{{Effective: c.AsOf, Item: items.TaxRate, Value: domain.Fraction(28, 100)}}
	for item, amount := range amounts {
		entries = append(entries, items.Entry{Effective: c.AsOf, Item: item, Value: domain.Whole(amount)})
	}
	var law []figure.Rule
	for _, rule := range rules.BuiltIn() {
		law = append(law, figure.Rule{Rule: rule})
	}
	c.Entered, c.Rules = items.On(c.Sheet, c.AsOf, entries), rules.NewBook(law)
	return c
}

// The risks are 1,000, so the ceiling is 80% × 28% × 1,000 = 224, and at most 150 of net assets comes off.
func TestTaxEffect(t *testing.T) {
	const (
		profit      = items.ESRFiveYearProfit
		assets      = items.ESRDeferredTaxAssets
		liabilities = items.ESRDeferredTaxLiabilities
		effect      = items.ESRTaxEffect
	)
	for name, example := range map[string]struct {
		entered entered
		want    domain.Yen
		warning domain.Code
	}{
		"nothing entered":                     {entered{}, 0, "calc.no_tax_credit"},
		"profit alone could flatter":          {entered{profit: 1000}, 0, "calc.no_tax_credit"},
		"losses support nothing":              {entered{profit: -5000, assets: 0, liabilities: 0}, 0, ""},
		"half the tax on profit":              {entered{profit: 1000, assets: 0, liabilities: 0}, 140, ""},
		"up to the ceiling":                   {entered{profit: 9000, assets: 0, liabilities: 0}, 224, ""},
		"net liabilities add":                 {entered{profit: 1000, assets: 20, liabilities: 50}, 170, ""},
		"losses do not cancel them":           {entered{profit: -5000, assets: 20, liabilities: 50}, 30, ""},
		"net assets come off":                 {entered{profit: 1000, assets: 70, liabilities: 20}, 90, ""},
		"but only 15% of the risks":           {entered{profit: 2000, assets: 900, liabilities: 0}, 130, ""},
		"and never below nil":                 {entered{profit: 500, assets: 900, liabilities: 0}, 0, ""},
		"an entered effect":                   {entered{effect: 100}, 100, ""},
		"an entered nil":                      {entered{effect: 0}, 0, ""},
		"an entered effect has the ceiling":   {entered{effect: 300}, 224, "calc.tax_effect_above_law"},
		"it wins over a greater derived one":  {entered{effect: 100, profit: 1000, assets: 0, liabilities: 0}, 100, ""},
		"and is doubted over a lesser figure": {entered{effect: 200, profit: 1000, assets: 0, liabilities: 0}, 200, "calc.tax_effect_above_law"},
	} {
		c := companyWith(example.entered)
		if got, known := c.taxEffect(figure.Int(1000)).Yen(); !known || got != example.want {
			t.Errorf("%s: the tax effect is %d, want %d", name, got, example.want)
		}
		var warnings []domain.Code
		for _, warning := range c.Sheet.Document().Warnings {
			warnings = append(warnings, warning.Code)
		}
		if want := slices.DeleteFunc([]domain.Code{example.warning}, func(c domain.Code) bool { return c == "" }); !slices.Equal(warnings, want) {
			t.Errorf("%s: the warnings are %v, want %v", name, warnings, want)
		}
	}
}
