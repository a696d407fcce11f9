package reserve

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

func TestTheAmountsBooked(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		A provision above the required 1,900 is the company's choice: 40,000 − 6,000 + 16,000.
		given reserve_provision.fire=16000
		want  reserve.fire.provision=16000 reserve.fire.provision.derived=1900 reserve.fire.closing=50000 reserve.fire.shortfall=41000
		warns !provision_below_minimum !provision_above_ceiling

		One below it still wins, and is a finding.
		given reserve_provision.fire=1899
		want  reserve.fire.closing=35899
		warns provision_below_minimum

		So is one beyond the room of 91,000 − 34,000 under the ceiling.
		given reserve_provision.fire=58001
		warns provision_above_ceiling

		Accounts in millions are not faulted for their truncation: 3.8% of 5,010 million is 190.38 million.
		given net_premiums_written.fire=5010000000 limit70.net=91000000000 reserve_opening.fire=4000000000 reserve_provision.fire=190000000
		want  reserve.fire.provision.derived=190380000
		warns !provision_below_minimum

		A draw-down other than the standard 6,000 wins, and is a finding: 40,000 − 0 + 1,900.
		given reserve_drawdown.fire=0
		want  reserve.fire.drawdown.derived=6000 reserve.fire.closing=41900
		warns drawdown_not_standard

		The standard one is none.
		given reserve_drawdown.fire=6000
		warns !drawdown_not_standard

		No reserve can be below nil.
		given reserve_drawdown.fire=60000 reserve_provision.fire=1900
		want  reserve.fire.closing=-18100
		warns reserve_negative

		The lines of a group are added together.
		given reserve_opening.motor=100 net_premiums_written.motor=1000 reserve_provision.motor=30 reserve_provision.accident=12
		want  reserve.motor.closing=142

		Compulsory motor liability has no such reserve.
		given reserve_provision.cali=30
		want  reserve.total=35900
		warns booked_without_reserve

		December's amount is not March's, and is not dropped unnoticed.
		given reserve_provision.fire@2024-12-31=9000
		want  reserve.fire.provision=1900
		warns booked_lapsed

		An entered total that the groups do not add up to is a finding.
		given catastrophe_reserve=50001
		warns reserve_total_differs

		One that they do add up to is none.
		given catastrophe_reserve=50001 reserve_provision.fire=16001
		warns !reserve_total_differs

		A year that opens from other than last year's entered total is a finding.
		given catastrophe_reserve@2024-03-31=45000
		warns opening_total_differs

		One that opens from it is none.
		given catastrophe_reserve@2024-03-31=40000
		warns !opening_total_differs`)
}

func TestAPlanEnteredAgain(t *testing.T) {
	example.Check(t, roll, fireInsurer+" reserve_plan_years@2023-04-01=10", `
		The same length in its second year is the same plan: (91,000 − 40,000) ÷ 9.
		given reserve_plan_years=10
		want  reserve.fire.plan_years_left=9 reserve.fire.instalment=5666
		warns plan_restated !plan_restarted

		The years that are left confirm it.
		given reserve_plan_years=9
		want  reserve.fire.plan_years_left=9
		warns !plan_restated !plan_restarted

		A plan that ends later is a new one.
		given reserve_plan_years=12
		want  reserve.fire.plan_years_left=12
		warns plan_restarted

		So is one that follows an entry of 0.
		given reserve_plan_years@2024-04-01=0 reserve_plan_years=10
		want  reserve.fire.plan_years_left=10
		warns plan_restarted

		A plan that ends sooner is no finding.
		given reserve_plan_years=5
		want  reserve.fire.plan_years_left=5
		warns !plan_restarted

		Nor is a first plan that is entered in each quarter.
		given reserve_plan_years@2023-04-01=- reserve_plan_years@2024-06-30=10 reserve_plan_years=10
		want  reserve.fire.plan_years_left=10
		warns !plan_restated !plan_restarted`)
}

func TestAnOpeningBalanceDated31March(t *testing.T) {
	example.Check(t, roll, fireInsurer, `
		Books that hold one get a finding in its own year.
		warns opening_ambiguous

		They get one in the next year too.
		given reserve_opening.fire=- reserve_opening.fire@2024-03-31=40000 last.reserve.fire.closing=39000
		warns opening_ambiguous

		One dated 1 April is plain.
		given reserve_opening.fire=- reserve_opening.fire@2024-04-01=40000
		warns !opening_ambiguous`)
}
