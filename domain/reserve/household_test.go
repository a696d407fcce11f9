package reserve

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

func TestHouseholdEarthquakeReserve(t *testing.T) {
	inMargin := func(b example.Books) { b.Sheet.Yen("in_margin", yearOf(b).Roll().InMargin) }
	example.Check(t, inMargin, fireInsurer+`
		reserve_opening.household_quake=2000 quake_pure_premium=500 quake_investment_income=100`, `
		Pure premium and investment income accumulate. The balance counts in the margin, but not in the catastrophe reserve.
		want  reserve.household_quake.closing=2600 reserve.total=35900 in_margin=38500

		Claims and their costs draw on it from the first yen: 2,000 − (1,000 + 100) + 600.
		given net_claims_paid.household_quake=1000 quake_claims_costs=100
		want  reserve.household_quake.drawdown=1100 reserve.household_quake.closing=1500

		They can take this year's provision too, but no more.
		given net_claims_paid.household_quake=10000
		want  reserve.household_quake.drawdown=2600 reserve.household_quake.closing=0 reserve.household_quake.undrawn=7400
		warns household_exhausted household_drawn_own

		What they could not take comes off next year's provision: 600 − 400.
		given reserve_opening.household_quake=0 last.reserve.household_quake.undrawn=400
		want  reserve.household_quake.drawdown=400 reserve.household_quake.closing=200 reserve.household_quake.undrawn=-

		Booked amounts win here too: 2,000 − 50 + 600.
		given reserve_drawdown.household_quake=50
		want  reserve.household_quake.closing=2550
		warns drawdown_not_standard

		Recoveries beyond the claims add nothing.
		given net_claims_paid.household_quake=-300
		want  reserve.household_quake.drawdown=0

		Without an opening balance it is not assessed.
		given reserve_opening.household_quake=-
		want  reserve.household_quake.closing=- in_margin=35900
		warns household_not_assessed`)
}
