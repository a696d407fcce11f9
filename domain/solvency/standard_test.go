package solvency

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/example"
)

// The examples in this package are worked by hand from docs/methods.md. Each starts
// from this company, and changes what it is given.
const insurer = `
	on=2025-03-31 capital=200000 retained_earnings=1 reserve.total=36000
	risk_general_insurance=12000 risk_assumed_interest=1000 risk_asset=34000 limit70.net=91000 solvency.earthquake_model=60000`

func companyOf(b example.Books) *Company {
	return &Company{Sheet: b.Sheet, AsOf: b.AsOf, Rules: b.Rules, Entered: b.Entered, HasBusiness: func(domain.Line) bool { return false }}
}

func standard(b example.Books) {
	companyOf(b).Standard(Catastrophes{
		Reserve:    b.Sheet.Term("reserve.total"),
		WindFlood:  b.Sheet.Term("limit70.net"),
		Earthquake: b.Sheet.Term("solvency.earthquake_model"),
		Household:  b.Sheet.Term("burden.greatest.company"),
	})
}

func TestRatioOnThe200PercentStandard(t *testing.T) {
	example.Check(t, standard, insurer, `
		R5 is 2% × (12,000 + 1,000 + 34,000 + 91,000), and total risk √(12,000² + 35,000²) + 2,760 + 91,000.
		The ratio is 236,000 ÷ 65,380.
		want  solvency.margin=236000 solvency.r5=2760 solvency.total_risk=130760 solvency.ratio=360.9

		Third-sector risk joins R1 under the root: 7,000 + 5,000 is the same 12,000.
		given risk_general_insurance=7000 risk_third_sector=5000
		want  solvency.total_risk=130760

		With a deficit, R5 is 3%.
		given retained_earnings=-1
		want  solvency.r5=4140

		Without retained earnings it stays 2%, with a warning.
		given retained_earnings=-
		want  solvency.r5=2760
		warns no_retained_earnings

		Without capital there is no ratio.
		given capital=-
		want  solvency.total_risk=130760 solvency.ratio=-`)
}

func TestMargin(t *testing.T) {
	example.Check(t, standard, insurer, `
		These lines count in full: 236,000 + 1,000 + 2,000 + 3,000 + 4,000 + 5,000 − 6,000 − 7,000.
		given price_fluctuation_reserve=1000 contingency_reserve=2000 general_bad_debt_reserve=3000 excess_refund_reserve=4000
		given subordinated_debt=5000 margin_deductions=6000 other_margin=-7000
		want  solvency.margin.margin_deductions=-6000 solvency.margin=238000

		Gains on securities count at 90%, and on land at 85%.
		given securities_gains=10000 land_gains=20000
		want  solvency.margin.securities_gains=9000 solvency.margin.land_gains=17000 solvency.margin=262000

		Losses on them count in full.
		given securities_gains=-10000 land_gains=-20000
		want  solvency.margin=206000

		An entered catastrophe reserve wins, and the derived one is shown beside it.
		given catastrophe_reserve=30000
		want  solvency.margin=230000 solvency.margin.catastrophe_reserve.derived=36000

		A line that was entered last quarter, and not this one, is nil with a warning.
		given subordinated_debt@2024-12-31=5000
		want  solvency.margin=236000
		warns item_lapsed`)
}

func TestGeneralInsuranceRisk(t *testing.T) {
	example.Check(t, standard, insurer+" risk_general_insurance=- net_earned_premium.fire=100000 mean_incurred_claims.fire=40000", `
		For fire, 15% of premiums is more than 33% of claims.
		want  solvency.r1.fire.risk=15000 solvency.r1=15000

		For motor, 22% of claims is more than 13% of premiums. Liability and other are one class, at 27% of premiums.
		Compulsory motor liability is outside R1, which is √(0.95 × (15,000² + 15,400² + 2,700²) + 0.05 × 33,100²).
		given net_earned_premium.motor=100000 mean_incurred_claims.motor=70000 net_earned_premium.cali=99000
		given net_earned_premium.liability=6000 mean_incurred_claims.liability=1000
		given net_earned_premium.other=4000 mean_incurred_claims.other=1000
		want  solvency.r1.motor.risk=15400 solvency.r1.other.risk=2700 solvency.r1=22377

		Every line that is written needs both amounts.
		given net_premiums_written.hull=5000
		want  solvency.r1=-

		The factors begin on 2012-03-31.
		given on=2012-03-31
		want  solvency.r1=15000

		The day before, there are none.
		given on=2012-03-30
		want  solvency.r1=-`)
}

func TestAssetRisk(t *testing.T) {
	example.Check(t, standard, insurer+" risk_price=5000 risk_credit=2000 risk_reinsurance=1000", `
		R4 is the sum of its parts.
		given risk_asset=-
		want  solvency.r4=8000

		An entered total wins.
		want  solvency.r4=34000 solvency.r4.derived=8000`)
}

func TestCatastropheRisk(t *testing.T) {
	example.Check(t, standard, insurer, `
		R6 is the larger of the 70-year loss and earthquake risk.
		want  solvency.wind_flood=91000 solvency.earthquake=60000 solvency.r6=91000

		Earthquake risk includes the company's greatest liability for household claims.
		given burden.greatest.company=40000
		want  solvency.earthquake=100000 solvency.r6=100000

		An entered earthquake risk replaces both its parts.
		given burden.greatest.company=40000 risk_earthquake=95000
		want  solvency.r6=95000 solvency.earthquake.derived=100000

		One side alone does not give R6.
		given solvency.earthquake_model=-
		want  solvency.r6=- solvency.ratio=-`)
}

// Total risk is 102% × 100,000, so 100% is a margin of 51,000.
func TestCategoriesAreDecidedOnTheUncutRatio(t *testing.T) {
	example.Check(t, standard, "on=2025-03-31 catastrophe_reserve=0 risk_general_insurance=0 risk_asset=0 risk_catastrophe=100000", `
		At 200% there is no action, and no room to spare.
		given capital=102000
		want  solvency.category=0 solvency.headroom=0 solvency.to_recover=-

		One yen less is category 1.
		given capital=101999
		want  solvency.ratio=199.9 solvency.category=1 solvency.to_recover=1 solvency.headroom=50999

		So is 100%.
		given capital=51000
		want  solvency.category=1

		One yen less is category 2.
		given capital=50999
		want  solvency.category=2

		So is nil.
		given capital=0
		want  solvency.category=2

		One yen less is category 3.
		given capital=-1
		want  solvency.category=3 solvency.to_recover=1 solvency.headroom=-

		Japan Earthquake Reinsurance is always in category 0.
		given capital=-1 is_jer=1
		want  solvency.category=0`)
}

// The insurers published these in millions of yen, cut, so they recompute only to within that.
func TestPublishedSolvencyTables(t *testing.T) {
	example.Check(t, standard, "catastrophe_reserve=0 retained_earnings=1", `
		Kyoei Fire, fiscal 2004
		given on=2005-03-31 capital=164091 risk_general_insurance=9100 risk_assumed_interest=394 risk_asset=21807 risk_catastrophe=9704
		want  solvency.r5=820 solvency.total_risk=34519±3 solvency.ratio=950.7±0.2

		Kyoei Fire, fiscal 2006
		given on=2007-03-31 capital=189347 risk_general_insurance=9992 risk_assumed_interest=376 risk_asset=22635 risk_catastrophe=11024
		want  solvency.r5=880 solvency.total_risk=36992±3 solvency.ratio=1023.7±0.2

		Kyoei Fire, fiscal 2010, with a deficit
		given on=2011-03-31 capital=128290 risk_general_insurance=9705 risk_assumed_interest=633 risk_asset=14486 risk_catastrophe=15409
		given risk_third_sector=1 retained_earnings=-1
		want  solvency.r5=1207 solvency.total_risk=34583±3 solvency.ratio=741.9±0.2

		Nisshin Fire, the first half of fiscal 2015
		given on=2015-09-30 capital=167527 risk_general_insurance=12326 risk_assumed_interest=1147 risk_asset=13537 risk_catastrophe=10815
		want  solvency.r5=756 solvency.total_risk=30745±3 solvency.ratio=1089.7±0.2`)
}
