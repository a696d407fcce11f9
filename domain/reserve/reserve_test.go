package reserve

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/internal/example"
	"github.com/isewan/isewan/domain/items"
)

// The examples in this package are worked by hand from docs/methods.md. Each starts
// from this company, and changes what it is given.
const fireInsurer = `
	on=2025-03-31 limit70.net=91000 reserve.fund=3000
	reserve_opening.fire=40000 reserve_rate.fire=3.8% net_premiums_written.fire=50000 net_claims_paid.fire=31000`

// yearOf takes last year's closing balances from the figures named last.reserve.GROUP.closing.
func yearOf(b example.Books) *Year {
	return &Year{
		Sheet: b.Sheet, AsOf: b.AsOf, Rules: b.Rules, Entered: b.Entered, Reconcile: true,
		Limit:         b.Sheet.Term("limit70.net"),
		Fund:          b.Sheet.Term("reserve.fund"),
		HasBusiness:   func(domain.Line) bool { return false },
		NetClaimsPaid: func(line domain.Line) figure.Term { return b.Entered.OfLine(items.NetClaimsPaid, line) },
		LastClosing:   func(name figure.Name) figure.Term { return b.Sheet.Term("last." + name) },
	}
}

func roll(b example.Books) { yearOf(b).Roll() }

func TestClosingBalance(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		The closing balance is 40,000 − 6,000 + 1,900, which is 55,100 short of the 70-year loss.
		want  reserve.fire.closing=35900 reserve.total=35900 reserve.fire.shortfall=55100 reserve.fire.funded=39.4

		Without an entered opening balance, the year opens with last year's closing one.
		given reserve_opening.fire=- last.reserve.fire.closing=39000
		want  reserve.fire.opening=39000 reserve.fire.closing=34900
		warns !opening_differs

		An entered opening balance wins over last year's closing one.
		given last.reserve.fire.closing=39000
		want  reserve.fire.opening=40000 reserve.fire.opening.derived=39000
		warns opening_differs

		With neither, there is no balance.
		given reserve_opening.fire=-
		want  reserve.fire.closing=- reserve.total=-

		Last quarter's premiums are never used unnoticed.
		given net_premiums_written.fire=- net_premiums_written.fire@2024-12-31=37500
		want  reserve.fire.opening=40000 reserve.fire.closing=- reserve.total=-`)
}

func TestDrawdown(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		Claims beyond half the premiums draw on the reserve: 31,000 − 50% × 50,000.
		want  reserve.fire.drawdown=6000

		Claims of exactly half draw nothing.
		given net_claims_paid.fire=25000
		want  reserve.fire.drawdown=0

		One yen more draws one yen.
		given net_claims_paid.fire=25001
		want  reserve.fire.drawdown=1

		No more than the opening balance is drawn, and this year's provision of 10% stays.
		given reserve_opening.fire=2000
		want  reserve.fire.drawdown=2000 reserve.fire.closing=5000

		Hull and aviation are one group, with a threshold of 80%: 7,000 + 2,000 − 80% × (6,000 + 4,000).
		given reserve_opening.hull=5000 net_premiums_written.hull=6000 net_premiums_written.aviation=4000
		given net_claims_paid.hull=7000 net_claims_paid.aviation=2000
		want  reserve.hull.drawdown=1000

		Pooled, 35,000 − 55% × 60,000 is shared by the opening balances, 40 to 10.
		given rule.reserve.pooled=1 rule.reserve.threshold.fire=55% rule.reserve.threshold.cargo=55%
		given reserve_opening.cargo=10000 net_premiums_written.cargo=10000 net_claims_paid.cargo=4000
		want  reserve.pooled_drawdown=2000 reserve.fire.drawdown=1600 reserve.cargo.drawdown=400`)
}

func TestProvisionIsTheLargestAmountRequired(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		The filed rate gives 3.8% × 50,000, the tax rate 2% × 50,000, and the fund half of 3,000.
		want  reserve.fire.at_filed_rate=1900 reserve.fire.tax_deductible=1000 reserve.fire.minimum=1500 reserve.fire.provision=1900

		At a filed rate of 1%, half the fund is the largest.
		given reserve_rate.fire=1%
		want  reserve.fire.provision=1500

		An entered premium for large natural catastrophes takes the place of half the fund.
		given natcat_premium=2500
		want  reserve.fire.provision=2500

		A plan of ten years needs (91,000 − 40,000) ÷ 10.
		given reserve_plan_years=10
		want  reserve.fire.provision=5100

		A line without a rate takes its group's: 3.2% × (100,000 + 10,000) + 4% × 10,000.
		given reserve_opening.motor=8000 reserve_rate.motor=3.2% reserve_rate.accident=4%
		given net_premiums_written.motor=100000 net_premiums_written.accident=10000 net_premiums_written.other=10000
		want  reserve.motor.provision=3920
		warns !no_filed_rate no_claims

		A group without a rate provides the tax-deductible amount, which for hull is 3%.
		given reserve_opening.hull=5000 net_premiums_written.hull=10000
		want  reserve.hull.provision=300
		warns no_filed_rate

		Compulsory motor liability is in no group.
		given net_premiums_written.cali=99000 net_claims_paid.cali=99000
		want  reserve.total=35900`)
}

func TestSpecialTaxRate(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		An opening balance of 30% of premiums has the special rate of 10%.
		given reserve_opening.fire=15000
		want  reserve.fire.tax_deductible=5000

		One yen more has the ordinary 2%.
		given reserve_opening.fire=15001
		want  reserve.fire.tax_deductible=1000

		The company may test the balance after the draw-down: 20,000 − 6,000 is within 15,000.
		given reserve_opening.fire=20000 tax_test_after_drawdown=1
		want  reserve.fire.tax_deductible=5000`)
}

// Fire and cargo are each within 30% of their premiums. Together with liability they are not.
func TestTaxRatesOnBothSidesOfEachChange(t *testing.T) {
	example.Check(t, roll, `
		reserve_opening.fire=0 reserve_opening.cargo=0 reserve_opening.liability=1000000
		net_premiums_written.fire=100 net_premiums_written.cargo=100 net_premiums_written.liability=100`, `
		Before fiscal 2022 there is no special rate.
		given on=2022-03-31
		want  reserve.fire.tax_deductible=2 reserve.cargo.tax_deductible=2 reserve.liability.tax_deductible=2

		From then it is 10% for fire and 6% for cargo.
		given on=2022-04-01
		want  reserve.fire.tax_deductible=10 reserve.cargo.tax_deductible=6 reserve.liability.tax_deductible=2

		To the end of fiscal 2024 each group is tested alone.
		given on=2025-03-31
		want  reserve.fire.tax_deductible=10 reserve.cargo.tax_deductible=6 reserve.liability.tax_deductible=2

		From fiscal 2025 the three are tested together.
		given on=2025-04-01
		want  reserve.fire.tax_deductible=2 reserve.cargo.tax_deductible=2 reserve.liability.tax_deductible=2

		The special rate lasts to the end of fiscal 2027.
		given on=2028-03-31 reserve_opening.liability=0
		want  reserve.fire.tax_deductible=10

		After that it is gone.
		given on=2028-04-01 reserve_opening.liability=0
		want  reserve.fire.tax_deductible=2`)
}

func TestCeiling(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		The provision stops at the 70-year loss: 96,000 − 6,000 leaves room for 1,000.
		given reserve_opening.fire=96000
		want  reserve.fire.provision=1000 reserve.fire.closing=91000 reserve.fire.shortfall=0

		A balance above the ceiling is not released.
		given reserve_opening.fire=100000
		want  reserve.fire.provision=0 reserve.fire.closing=94000

		A cap of 200% of premiums is above the 70-year loss, so it is the ceiling.
		given reserve_opening.fire=100000 reserve_cap_ratio=200%
		want  reserve.fire.ceiling=100000 reserve.fire.provision=1900

		A cap of 160% is below it, so it is not.
		given reserve_cap_ratio=160%
		want  reserve.fire.ceiling=91000

		Another group's ceiling is its cap alone: 11% × 10,000 leaves room for 100 of the 200.
		given reserve_opening.liability=1000 net_premiums_written.liability=10000 reserve_cap_ratio.liability=11%
		want  reserve.liability.ceiling=1100 reserve.liability.provision=100 reserve.liability.shortfall=0

		Without a cap it has none, and provides its 6%.
		given reserve_opening.cargo=1000 net_premiums_written.cargo=10000
		want  reserve.cargo.ceiling=- reserve.cargo.provision=600 reserve.total=37500`)
}

func TestAnnualAmountsAccrueByMonths(t *testing.T) {
	example.Check(t, roll, fireInsurer+" reserve_plan_years=10 natcat_premium=2400", `
		By 30 June a quarter has accrued, of 2,400 and of the instalment of 5,100.
		given on=2024-06-30 net_premiums_written.fire=12000 net_claims_paid.fire=0
		want  reserve.fire.minimum=600 reserve.fire.instalment=1275 reserve.fire.closing=41275

		Part of a month counts by its days, so 15 November is 7½ months of 12.
		given on=2024-11-15
		want  reserve.year_elapsed=0.625 reserve.fire.minimum=1500

		A cap is on a whole year's premiums at the same pace: 200% × 12,000 × 4.
		given on=2024-06-30 net_premiums_written.fire=12000 reserve_cap_ratio=200%
		want  reserve.fire.ceiling=96000`)
}
