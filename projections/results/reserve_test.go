package results_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reserve"
)

// The formulas' own examples are in domain/reserve. These situations need books.

func TestEnteredClaimsWinOverTheRows(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "net_claims_paid.fire=35e9")
	c.at("2025-03-31").lacks().is("reserve.fire.drawdown=10e9 claims.net_paid=35e9 claims.net_paid.derived=31e9").warns("claims_differ")
}

func TestAPlanRunsOnIntoTheNextYear(t *testing.T) {
	c := example(t)
	if plan := c.at("2025-03-31").Plan; !plan.Proposed {
		t.Errorf("a company without a plan has %+v", plan)
	}
	// The year closes at 40 − 6 + 17, and the next provides (91 − 51) ÷ 2, half of it by September.
	c.enter("2023-04-01", "reserve_plan_years=4")
	c.enter("2025-09-30", "net_premiums_written.fire=25e9")
	want := []reserve.PlanYear{
		{End: date("2026-03-31"), Instalment: 10e9, Balance: 71e9},
		{End: date("2027-03-31"), Instalment: 20e9, Balance: 91e9},
	}
	if plan := c.at("2025-09-30").is("reserve.fire.closing=61e9").Plan; plan.Proposed || !slices.Equal(plan.Years, want) {
		t.Errorf("the plan is %+v", plan)
	}
}

func TestUnearnedPremiumNeverBlocksAFiling(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "unearned_premium=101e9")
	c.at("2025-03-31").lacks().warns("unearned_not_assessed")
}

func TestAGroupThatIsWrittenMustBeEntered(t *testing.T) {
	c := example(t)
	c.cover("2024-04-01", "M", domain.CALI, domain.Snow, 1, billion)
	c.at("2025-03-31").lacks()
	c.cover("2024-04-01", "A", domain.Aviation, domain.Snow, 1, billion)
	c.at("2025-03-31").is("reserve.fire.closing=35.9e9 reserve.total=- solvency.ratio=-").lacks("reserve_opening", "net_premiums_written")
}

func TestAYearOpensWithTheLastOnesClose(t *testing.T) {
	c, random := example(t), rand.New(rand.NewPCG(1959, 9))
	c.enter("2024-04-01", "reserve_opening.motor=5e9 reserve_rate.motor=3.2% reserve_plan_years=8 reserve_opening.household_quake=1e9")
	closed := map[string]domain.Yen{"fire": 40 * billion, "motor": 5 * billion, "household_quake": billion}
	for year := 2025; year <= 2040; year++ {
		end := fmt.Sprintf("%d-03-31", year)
		c.enter(end, fmt.Sprintf(
			"net_premiums_written.fire=%d net_premiums_written.motor=%d net_claims_paid.motor=%d quake_pure_premium=%d",
			random.Int64N(90*billion), random.Int64N(90*billion), random.Int64N(50*billion), random.Int64N(billion)))
		c.claim(end, end, domain.Fire, event.Payment, domain.Yen(random.Int64N(60*billion)), "")
		r := c.at(end)
		for group, last := range closed {
			of := func(part string) domain.Yen { return r.yen(figure.Name("reserve." + group + "." + part)) }
			if of("opening") != last || of("closing") != last-of("drawdown")+of("provision") || of("closing") < 0 {
				t.Fatalf("%s %s: %d − %d + %d = %d, after a close of %d", end, group,
					of("opening"), of("drawdown"), of("provision"), of("closing"), last)
			}
			closed[group] = of("closing")
		}
		if year > 2025 {
			r.is("fy2024.input.reserve_opening.fire=40e9")
		}
	}
}

func TestOpeningBalanceWhenTheChainIsBroken(t *testing.T) {
	c := example(t)
	c.enter("2027-03-31", "net_premiums_written.fire=50e9")
	c.at("2026-03-31").is("reserve.fire.opening=35.9e9 reserve.fire.closing=-")
	c.at("2027-03-31").is("reserve.fire.opening=- reserve.fire.closing=-")
	c.enter("2025-04-01", "reserve_opening.fire=36e9")
	c.at("2026-03-31").is("reserve.fire.opening=36e9 reserve.fire.opening.derived=35.9e9").warns("opening_differs")
}

func TestAGroupInRunOffStaysUntilItsBalanceIsGone(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "reserve_opening.cargo=1e9 net_premiums_written.cargo=0")
	for _, end := range []string{"2026-03-31", "2027-03-31", "2028-03-31"} {
		c.enter(end, "net_premiums_written.fire=50e9")
	}
	c.at("2026-03-31").is("reserve.cargo.opening=1e9 reserve.total=-")
	c.enter("2026-03-31", "net_premiums_written.cargo=0 net_claims_paid.cargo=1e9")
	c.at("2026-03-31").is("reserve.cargo.closing=0")
	c.at("2028-03-31").is("reserve.cargo.opening=- reserve.total=41.6e9")
}

func TestHouseholdReserveCountsInTheMargin(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", `reserve_opening.household_quake=2e9 quake_pure_premium=0.5e9
		quake_investment_income=0.1e9 quake_claims_costs=0.1e9`)
	c.claim("2024-09-01", "Q", domain.HouseholdQuake, event.Payment, billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.closing=1.5e9 reserve.total=35.9e9 solvency.margin=237.4e9").
		warns("!household_not_assessed")
	c.claim("2024-09-01", "Q", domain.HouseholdQuake, event.Payment, 9*billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.drawdown=2.6e9 reserve.household_quake.closing=0").warns("household_drawn_own")
	c.claim("2024-10-01", "Q", domain.HouseholdQuake, event.Recovery, 9*billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.closing=1.5e9").warns("!household_exhausted")
}
