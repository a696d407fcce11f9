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

// Amounts in these tests are worked by hand from docs/methods.md, in billions.
func TestFireProvision(t *testing.T) {
	for name, c := range map[string]struct{ opening, closing, want string }{
		"the fund's half":                     {"reserve_rate.fire=1%", "", "reserve.fire.provision=1462142857"},
		"natcat premium":                      {"natcat_premium=2.5e9", "", "reserve.fire.provision=2.5e9"},
		"special tax rate at 30% of premiums": {"reserve_opening.fire=15e9", "", "reserve.fire.provision=5e9"},
		"ordinary tax rate above it":          {"reserve_opening.fire=15000000001", "", "reserve.fire.tax_deductible=1e9"},
		"tested after the draw-down":          {"reserve_opening.fire=20e9 tax_test_after_drawdown=1", "", "reserve.fire.provision=5e9"},
		"plan":                                {"reserve_plan_years=10", "", "reserve.fire.provision=5.1e9"},
		"stops at the ceiling":                {"reserve_opening.fire=96e9", "", "reserve.fire.provision=1e9 reserve.fire.closing=91e9 reserve.fire.shortfall=0"},
		"no release above the ceiling":        {"reserve_opening.fire=100e9", "", "reserve.fire.provision=0 reserve.fire.closing=94e9"},
		"a larger cap":                        {"reserve_opening.fire=100e9 reserve_cap_ratio=200%", "", "reserve.fire.ceiling=100e9 reserve.fire.provision=1.9e9"},
		"a smaller cap":                       {"reserve_cap_ratio=160%", "", "reserve.fire.ceiling=91e9"},
		"draw-down stops at the opening":      {"reserve_opening.fire=2e9", "", "reserve.fire.drawdown=2e9 reserve.fire.closing=5e9"},
		"no draw-down at the threshold":       {"", "net_premiums_written.fire=62e9", "reserve.fire.drawdown=0"},
		"entered claims win":                  {"", "net_claims_paid.fire=35e9", "reserve.fire.drawdown=10e9 claims.net_paid=35e9 claims.net_paid.derived=31e9"},
	} {
		t.Run(name, func(t *testing.T) {
			books := example(t)
			books.enter("2024-04-01", c.opening)
			books.enter("2025-03-31", c.closing)
			books.at("2025-03-31").lacks().is(c.want)
		})
	}
}

func TestQuartersAreYearToDate(t *testing.T) {
	c := example(t)
	c.enter("2024-04-01", "reserve_plan_years=10 natcat_premium=2.4e9")
	c.enter("2024-06-30", "net_premiums_written.fire=12e9")
	c.enter("2024-11-15", "net_premiums_written.fire=30e9")
	c.at("2024-06-30").is("reserve.fire.minimum=0.6e9 reserve.fire.instalment=1.275e9 reserve.fire.drawdown=0 reserve.fire.closing=41.275e9")
	c.at("2024-11-15").is("reserve.year_elapsed=0.625 reserve.fire.minimum=1.5e9 reserve.fire.drawdown=9e9")
	// Last quarter's premiums are never used unnoticed.
	c.at("2024-09-30").is("reserve.fire.opening=40e9 reserve.fire.closing=- reserve.total=-")
}

func TestEveryGroup(t *testing.T) {
	c := example(t)
	c.enter("2024-04-01", `reserve_opening.cargo=1e9 reserve_opening.liability=1e9 reserve_opening.hull=5e9 reserve_opening.motor=8e9 reserve_opening.accident=2e9
		reserve_rate.motor=3.2% reserve_rate.accident=4% reserve_cap_ratio.liability=11%`)
	c.enter("2025-03-31", `net_premiums_written.cargo=10e9 net_premiums_written.liability=10e9 net_premiums_written.hull=6e9 net_premiums_written.aviation=4e9
		net_premiums_written.motor=100e9 net_premiums_written.accident=10e9 net_premiums_written.other=10e9 net_premiums_written.cali=99e9
		net_claims_paid.hull=7e9 net_claims_paid.aviation=2e9 net_claims_paid.motor=63e9 net_claims_paid.cali=99e9`)
	c.at("2025-03-31").lacks().is(`reserve.cargo.provision=0.6e9 reserve.liability.provision=0.1e9 reserve.liability.ceiling=1.1e9
		reserve.hull.drawdown=1e9 reserve.hull.provision=0.3e9 reserve.motor.drawdown=3e9 reserve.motor.provision=3.92e9
		reserve.total=53.82e9 solvency.margin=253.82e9`).warns("no_claims no_filed_rate")
}

func TestAGroupThatIsWrittenMustBeEntered(t *testing.T) {
	c := example(t)
	c.cover("2024-04-01", "M", domain.CALI, domain.Snow, 1, billion)
	c.at("2025-03-31").lacks()
	c.cover("2024-04-01", "A", domain.Aviation, domain.Snow, 1, billion)
	c.at("2025-03-31").is("reserve.fire.closing=35.9e9 reserve.total=- solvency.ratio=-").lacks("reserve_opening", "net_premiums_written")
}

func TestTaxRatesOnBothSidesOfEachChange(t *testing.T) {
	// Fire alone is within 30% of its premiums; with liability it is not.
	c := newCompany(t)
	for _, row := range []struct{ on, fire, cargo string }{
		{"2022-03-31", "2", "2"}, {"2022-04-01", "10", "6"}, {"2025-03-31", "10", "6"}, {"2025-04-01", "2", "2"},
	} {
		c.enter(row.on, `reserve_opening.fire=0 reserve_opening.cargo=0 reserve_opening.liability=1e9
			net_premiums_written.fire=100 net_premiums_written.cargo=100 net_premiums_written.liability=100`)
		c.at(row.on).is("reserve.fire.tax_deductible=" + row.fire + " reserve.cargo.tax_deductible=" + row.cargo + " reserve.liability.tax_deductible=2")
	}
	for on, want := range map[string]string{"2028-03-31": "10", "2028-04-01": "2"} {
		c.enter(on, "reserve_opening.fire=0 reserve_opening.cargo=0 reserve_opening.liability=0 net_premiums_written.fire=100 net_premiums_written.cargo=0 net_premiums_written.liability=0")
		c.at(on).is("reserve.fire.tax_deductible=" + want)
	}
}

func TestPooledDrawdown(t *testing.T) {
	c := example(t)
	c.rule("2024-04-01", "reserve.pooled=1 reserve.threshold.fire=55% reserve.threshold.cargo=55%")
	c.enter("2024-04-01", "reserve_opening.cargo=10e9")
	c.enter("2025-03-31", "net_premiums_written.cargo=10e9 net_claims_paid.cargo=4e9")
	c.at("2025-03-31").is("reserve.pooled_drawdown=2e9 reserve.fire.drawdown=1.6e9 reserve.cargo.drawdown=0.4e9")
}

func TestAYearOpensWithTheLastOnesClose(t *testing.T) {
	c, random := example(t), rand.New(rand.NewPCG(1959, 9))
	c.enter("2024-04-01", "reserve_opening.motor=5e9 reserve_rate.motor=3.2% reserve_plan_years=8 reserve_opening.household_quake=1e9")
	closed := map[string]domain.Yen{"fire": 40 * billion, "motor": 5 * billion, "household_quake": billion}
	for year := 2025; year <= 2040; year++ {
		end := fmt.Sprintf("%d-03-31", year)
		c.enter(end, fmt.Sprintf("net_premiums_written.fire=%d net_premiums_written.motor=%d net_claims_paid.motor=%d quake_pure_premium=%d",
			random.Int64N(90*billion), random.Int64N(90*billion), random.Int64N(50*billion), random.Int64N(billion)))
		c.claim(end, end, domain.Fire, event.Payment, domain.Yen(random.Int64N(60*billion)), "")
		r := c.at(end)
		for group, last := range closed {
			of := func(part string) domain.Yen { return r.yen(figure.Name("reserve." + group + "." + part)) }
			if of("opening") != last || of("closing") != last-of("drawdown")+of("provision") || of("closing") < 0 {
				t.Fatalf("%s %s: %d − %d + %d = %d, after a close of %d", end, group, of("opening"), of("drawdown"), of("provision"), of("closing"), last)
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

func TestReservingPlan(t *testing.T) {
	c := example(t)
	plan := c.at("2025-03-31").warns("no_plan").Plan
	if !plan.Proposed || len(plan.Years) != 10 || plan.Years[0] != (reserve.PlanYear{End: date("2026-03-31"), Instalment: 5.51e9, Balance: 41.41e9}) {
		t.Errorf("proposed %+v", plan)
	}
	c.enter("2023-04-01", "reserve_plan_years=4")
	plan = c.at("2025-03-31").warns("!no_plan").is("reserve.fire.plan_years_left=3 reserve.fire.provision=17e9 reserve.fire.funded=56.0").Plan
	want := []reserve.PlanYear{{End: date("2026-03-31"), Instalment: 20e9, Balance: 71e9}, {End: date("2027-03-31"), Instalment: 20e9, Balance: 91e9}}
	if plan.Proposed || !slices.Equal(plan.Years, want) {
		t.Errorf("plan is %+v", plan)
	}
	c.enter("2025-09-30", "net_premiums_written.fire=25e9")
	want[0].Instalment = 10e9
	if plan = c.at("2025-09-30").is("reserve.fire.closing=61e9").Plan; !slices.Equal(plan.Years, want) {
		t.Errorf("half way through the next year the plan is %+v", plan)
	}
	// Claims of 18.5 against premiums of 25 draw 6. This year still provides (91 − 51) ÷ 2 in all.
	c.enter("2025-09-30", "net_claims_paid.fire=18.5e9")
	want = []reserve.PlanYear{{End: date("2026-03-31"), Instalment: 10e9, Balance: 65e9}, {End: date("2027-03-31"), Instalment: 26e9, Balance: 91e9}}
	if plan = c.at("2025-09-30").is("reserve.fire.closing=55e9").Plan; !slices.Equal(plan.Years, want) {
		t.Errorf("after a draw-down the plan is %+v", plan)
	}
	c.enter("2026-03-31", "net_premiums_written.fire=50e9 net_claims_paid.fire=31e9")
	c.at("2026-03-31").is("reserve.fire.closing=65e9")
	c.enter("2023-04-01", "reserve_plan_years=1")
	c.at("2025-03-31").warns("plan_ended").is("reserve.fire.provision=1.9e9")
}

func TestUnearnedPremium(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "unearned_premium=101e9 assumed_interest_rate=1%")
	c.at("2025-03-31").lacks().warns("unearned_not_assessed")
	// (2.924285714 + 52.075714286) / (49 + 1) = 1.1
	c.enter("2025-03-31", "net_earned_premium.fire=49e9 fire_expenses=22e9 fire_ordinary_claims=30075714286")
	c.at("2025-03-31").lacks().is("reserve.unearned.interest=1e9 reserve.unearned.factor=1.1 reserve.unearned.addition=10.1e9").warns("unearned_short")
	c.enter("2025-03-31", "fire_expenses=1e9")
	c.at("2025-03-31").is("reserve.unearned.required=101e9").warns("!unearned_short")
}

func TestHouseholdReserveCountsInTheMargin(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "reserve_opening.household_quake=2e9 quake_pure_premium=0.5e9 quake_investment_income=0.1e9 quake_claims_costs=0.1e9")
	c.claim("2024-09-01", "Q", domain.HouseholdQuake, event.Payment, billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.closing=1.5e9 reserve.total=35.9e9 solvency.margin=237.4e9").warns("!household_not_assessed")
	c.claim("2024-09-01", "Q", domain.HouseholdQuake, event.Payment, 9*billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.drawdown=2.6e9 reserve.household_quake.closing=0").warns("household_drawn_gross")
	c.claim("2024-10-01", "Q", domain.HouseholdQuake, event.Recovery, 9*billion, "EQ-1")
	c.at("2025-03-31").is("reserve.household_quake.closing=1.5e9").warns("!household_drawn_gross")
}
