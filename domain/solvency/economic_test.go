package solvency

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

// Its profits take the tax effect to its ceiling.
const economicInsurer = `
	on=2026-03-31 esr_eligible_capital=48000 tax_rate=25%
	esr_life=30000 esr_non_life=40000 esr_catastrophe=0 esr_market=0 esr_credit=0 esr_operational=99000
	esr_five_year_profit=900000 esr_deferred_tax_assets=0 esr_deferred_tax_liabilities=0`

func economic(b example.Books) {
	companyOf(b).EconomicValue(
		AnnualLoss{Tail: b.Sheet.Term("run.wind_flood.annual_tail"), Mean: b.Sheet.Term("run.wind_flood.mean")},
		AnnualLoss{Tail: b.Sheet.Term("run.earthquake.annual_tail"), Mean: b.Sheet.Term("run.earthquake.mean")},
	)
}

func TestRequiredCapital(t *testing.T) {
	example.Check(t, economic, economicInsurer, `
		Life and non-life are uncorrelated, which gives √(30,000² + 40,000²). Operational risk is capped at 20% of that,
		and the tax effect at 80% × 25% × 60,000.
		want  esr.diversified=50000 esr.diversification=20000 esr.operational=10000
		want  esr.tax_effect=12000 esr.required_capital=48000 esr.ratio=100

		Any other pair has a correlation of 0.25: √(40,000² + 60,000² + 2 × 0.25 × 40,000 × 60,000).
		given esr_life=- esr_market=60000
		want  esr.diversified=80000

		Operational risk below the cap counts whole.
		given esr_operational=5000
		want  esr.operational=5000 esr.required_capital=44000

		An entered tax effect wins.
		given esr_tax_effect=5000
		want  esr.required_capital=55000

		Without market risk there is no ratio.
		given esr_market=-
		want  esr.ratio=-`)
}

func TestEconomicCatastropheRisk(t *testing.T) {
	example.Check(t, economic, economicInsurer+` esr_catastrophe=-
		run.wind_flood.annual_tail=3500 run.wind_flood.mean=500 run.earthquake.annual_tail=4100 run.earthquake.mean=100`, `
		Each peril's risk is its 99.5% point less its mean, and they are independent: √(3,000² + 4,000²).
		want  esr.wind_flood=3000 esr.earthquake=4000 esr.catastrophe=5000

		An entered expected loss takes the place of the mean, and the risk is never below nil.
		given esr_expected_wind_flood=9000
		want  esr.wind_flood=0 esr.catastrophe=4000

		An entered peril joins them: √(3,000² + 4,000² + 12,000²).
		given esr_snow=12000
		want  esr.catastrophe=13000

		An entered total wins.
		given esr_catastrophe=7000
		want  esr.catastrophe=7000 esr.catastrophe.derived=5000 esr.snow=-
		warns total_differs`)
}

// Required capital is 48,000.
func TestEconomicCategories(t *testing.T) {
	example.Check(t, economic, economicInsurer, `
		At 100% there is no action.
		want  esr.category=0

		One yen less is category 1.
		given esr_eligible_capital=47999
		want  esr.category=1

		So is 70%.
		given esr_eligible_capital=33600
		want  esr.category=1

		One yen less is category 2.
		given esr_eligible_capital=33599
		want  esr.category=2

		So is 35%.
		given esr_eligible_capital=16800
		want  esr.category=2

		One yen less is category 3.
		given esr_eligible_capital=16799
		want  esr.category=3`)
}

func TestPublishedESR(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_life=- tax_rate=28% esr_five_year_profit=900000000000", `
		au Non-Life published a required capital of 1,171 million yen and a ratio of 791.7%, from uncut amounts.
		The cut ones give 1,170.5 million and 792.6%.
		given esr_eligible_capital=9278000000 esr_non_life=1119000000 esr_catastrophe=87000000
		given esr_market=247000000 esr_credit=78000000 esr_operational=251000000
		want  esr.required_capital=1170500000±100000 esr.ratio=792.6 esr.category=0`)
}
