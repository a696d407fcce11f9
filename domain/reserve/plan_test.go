package reserve

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/internal/example"
)

// schedule sets down the plan as the figures instalment.YEAR and balance.YEAR, by the year in which each ends.
func schedule(b example.Books) {
	plan := yearOf(b).Roll().Plan
	if plan == nil {
		return
	}
	for _, year := range plan.Years {
		b.Sheet.Yen(figure.Name(fmt.Sprint("instalment.", year.End.Time().Year())), figure.Int(year.Instalment))
		b.Sheet.Yen(figure.Name(fmt.Sprint("balance.", year.End.Time().Year())), figure.Int(year.Balance))
	}
}

func TestReservingPlan(t *testing.T) {
	example.Check(t, schedule, fireInsurer, `
		Without a plan, ten even instalments of the shortfall of 55,100 are proposed.
		want  instalment.2026=5510 balance.2026=41410 balance.2035=91000 instalment.2036=-
		warns no_plan

		A reserve at the 70-year loss needs no plan.
		given reserve_opening.fire=96000
		want  instalment.2026=-
		warns !no_plan

		A four-year plan of fiscal 2023 has three years left, so it provides (91,000 − 40,000) ÷ 3.
		The draw-down of 6,000 falls on the last two: (91,000 − 51,000) ÷ 2.
		given reserve_plan_years@2023-04-01=4
		want  reserve.fire.plan_years_left=3 reserve.fire.provision=17000 reserve.fire.closing=51000 reserve.fire.funded=56.0
		want  instalment.2026=20000 balance.2026=71000 instalment.2027=20000 balance.2027=91000
		warns !no_plan

		Half way through the next year, half of its 20,000 is still to be provided.
		given reserve_plan_years@2023-04-01=4 on=2025-09-30
		given reserve_opening.fire=51000 net_premiums_written.fire=25000 net_claims_paid.fire=0
		want  reserve.fire.closing=61000 instalment.2026=10000 balance.2026=71000 instalment.2027=20000

		A draw-down of 18,500 − 12,500 leaves that year's instalment alone, and raises the last.
		given reserve_plan_years@2023-04-01=4 on=2025-09-30
		given reserve_opening.fire=51000 net_premiums_written.fire=25000 net_claims_paid.fire=18500
		want  reserve.fire.closing=55000 instalment.2026=10000 balance.2026=65000 instalment.2027=26000 balance.2027=91000

		A plan that has ended provides nothing, and a new one is proposed.
		given reserve_plan_years@2023-04-01=1
		want  reserve.fire.provision=1900 instalment.2026=5510
		warns plan_ended`)
}
