package solvency

import (
	"testing"

	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/internal/example"
)

// The risks are 1,000, so the ceiling is 80% × 28% × 1,000 = 224, and at most 150 of net assets comes off.
func TestTaxEffect(t *testing.T) {
	taxEffect := func(b example.Books) { companyOf(b).taxEffect(figure.Int(1000)) }
	example.Check(t, taxEffect, `
		on=2026-03-31 tax_rate=28% esr_five_year_profit=1000 esr_deferred_tax_assets=0 esr_deferred_tax_liabilities=0`, `
		Half the tax on the last five years' profit counts: 50% × 28% × 1,000.
		want  esr.tax_effect=140
		warns !no_tax_credit !tax_effect_above_law

		It counts up to the ceiling.
		given esr_five_year_profit=9000
		want  esr.tax_effect=224

		Losses support nothing.
		given esr_five_year_profit=-5000
		want  esr.tax_effect=0
		warns !no_tax_credit

		Net deferred tax liabilities add: 140 + 50 − 20.
		given esr_deferred_tax_assets=20 esr_deferred_tax_liabilities=50
		want  esr.tax_effect=170

		Losses do not cancel them.
		given esr_five_year_profit=-5000 esr_deferred_tax_assets=20 esr_deferred_tax_liabilities=50
		want  esr.tax_effect=30

		Net deferred tax assets come off: 140 − (70 − 20).
		given esr_deferred_tax_assets=70 esr_deferred_tax_liabilities=20
		want  esr.tax_effect=90

		They come off only up to 15% of the risks: 280 − 150.
		given esr_five_year_profit=2000 esr_deferred_tax_assets=900
		want  esr.tax_effect=130

		The effect is never below nil.
		given esr_five_year_profit=500 esr_deferred_tax_assets=900
		want  esr.tax_effect=0

		Profit without the deferred taxes could flatter, so it gives no credit.
		given esr_deferred_tax_assets=- esr_deferred_tax_liabilities=-
		want  esr.tax_effect=0
		warns no_tax_credit

		An entered effect wins over a greater derived one.
		given esr_tax_effect=100
		want  esr.tax_effect=100 esr.tax_effect.derived=140
		warns !tax_effect_above_law

		It wins over a lesser one too, with a warning.
		given esr_tax_effect=200
		want  esr.tax_effect=200
		warns tax_effect_above_law`)

	example.Check(t, taxEffect, "on=2026-03-31 tax_rate=28%", `
		With nothing entered there is no credit.
		want  esr.tax_effect=0
		warns no_tax_credit

		An entered effect needs none of the three amounts.
		given esr_tax_effect=100
		want  esr.tax_effect=100
		warns !no_tax_credit !tax_effect_above_law

		It may be nil.
		given esr_tax_effect=0
		want  esr.tax_effect=0
		warns !no_tax_credit

		It has the ceiling too.
		given esr_tax_effect=300
		want  esr.tax_effect=224
		warns tax_effect_above_law`)
}
