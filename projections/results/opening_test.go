package results_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// publish prepares and approves a filing, and returns the approval.
func (c *company) publish(id event.FilingID) domain.Seq {
	filed := c.at(string(id[:10]))
	document, err := json.Marshal(filed.Results)
	check(c.t, err)
	draft := &event.Prepared{Filing: id, AsOf: filed.AsOf, KnownAt: filed.KnownAt, Method: filed.Method}
	content := draft.Files.Attach(event.FiguresFile, document)
	c.add(append([]event.Event{draft}, content...)...)
	return c.add(&event.Approved{Filing: id})
}

// The example closes at 40 − (31 − 25) + 1.9 = 35.9 billion. A late payment of 10 billion makes that 25.9.
func TestAYearOpensFromThePublishedBalance(t *testing.T) {
	c := example(t)
	c.enter("2025-06-30", "net_premiums_written.fire=12.5e9 "+exampleRisks)
	approval := c.publish("2025-03-31-1")
	c.at("2025-06-30").is("reserve.fire.opening=35.9e9").warns("!closing_overtaken !comparatives_restated")

	c.claim("2025-03-28", "Late", domain.Fire, event.Payment, 10*billion, "")
	c.at("2025-03-31").is("reserve.fire.closing=25.9e9")
	quarter := c.at("2025-06-30").is("reserve.fire.opening=35.9e9").warns("closing_overtaken comparatives_restated")
	if brought, _ := quarter.Figure("fy2024.reserve.fire.closing"); !slices.Equal(brought.Events, []domain.Seq{approval}) {
		t.Errorf("the balance cites the events %v, want the approval %d", brought.Events, approval)
	}

	// The finding outlasts the year.
	c.enter("2026-03-31", "net_premiums_written.fire=50e9 "+exampleRisks)
	c.publish("2026-03-31-1")
	c.enter("2026-06-30", "net_premiums_written.fire=12.5e9 "+exampleRisks)
	c.at("2026-06-30").is("reserve.fire.opening=37.8e9").warns("closing_overtaken")

	c.publish("2025-03-31-2")
	c.at("2025-06-30").is("reserve.fire.opening=25.9e9").warns("!closing_overtaken !comparatives_restated")
	c.at("2026-06-30").is("reserve.fire.opening=37.8e9").warns("closing_overtaken")
	c.publish("2026-03-31-2")
	c.at("2026-06-30").is("reserve.fire.opening=27.8e9").warns("!closing_overtaken")
}

// Ten instalments of (91 − 40) ÷ 10 close the first year at 40 − 6 + 5.1.
func TestANewRunLeavesThePublishedBalanceAlone(t *testing.T) {
	c := example(t)
	c.enter("2024-04-01", "reserve_plan_years=10")
	c.publish("2025-03-31-1")
	c.run("2025-03-31", domain.WindFlood, 1150*domain.Million)
	c.enter("2025-06-30", "net_premiums_written.fire=12.5e9 "+exampleRisks)
	c.at("2025-06-30").is("reserve.fire.opening=39.1e9").warns("closing_overtaken")
}

func TestABookedProvisionCarriesForward(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "catastrophe_reserve=50e9")
	c.enter("2025-06-30", "net_premiums_written.fire=12.5e9 "+exampleRisks)
	c.at("2025-03-31").warns("reserve_total_differs")
	c.at("2025-06-30").warns("opening_total_differs")
	c.enter("2025-03-31", "reserve_provision.fire=16e9")
	c.at("2025-03-31").is("reserve.total=50e9 reserve.fire.shortfall=41e9").warns("!reserve_total_differs")
	c.at("2025-06-30").is("reserve.fire.opening=50e9").warns("!opening_total_differs")
}

// newYearQuake has a reserve of 5 billion, and pays 10 billion for an earthquake of 1 January. JER repays 6 in March and 4 in April.
func newYearQuake(t *testing.T) *company {
	c := newCompany(t)
	c.quake("EQ", "2025-01-01 16:10", 17)
	c.claim("2025-02-15", "H1", domain.HouseholdQuake, event.Payment, 10*billion, "EQ")
	c.claim("2025-03-20", "H1", domain.HouseholdQuake, event.Recovery, 6*billion, "EQ")
	c.claim("2025-04-20", "H1", domain.HouseholdQuake, event.Recovery, 4*billion, "EQ")
	c.enter("2024-04-01", "reserve_opening.household_quake=5e9")
	for _, on := range []string{"2025-03-31", "2025-06-30", "2025-09-30"} {
		c.enter(on, "quake_pure_premium=0")
	}
	return c
}

// The company's share is a tenth of the first 100 billion of the market's claims.
func TestTheHouseholdReserveIsDrawnByTheTreatyBShare(t *testing.T) {
	const closing = "reserve.household_quake.closing"
	c := newYearQuake(t)
	c.retrocede("2024-04-01", event.PerEvent, 0, 1000)
	c.estimate("2025-03-31", "EQ", 10*billion)
	c.at("2025-03-31").is("burden.company=1e9 " + closing + "=4e9").warns("!household_drawn_own")
	c.at("2025-06-30").is(closing + "=4e9").warns("!household_drawn_own !household_drawn_late")

	c.estimate("2025-09-30", "EQ", 7*billion)
	c.at("2025-09-30").is("reserve.household_quake.drawdown=-0.3e9 " + closing + "=4.3e9")

	// A claim that names no earthquake is not in any share.
	c.claim("2025-08-01", "H2", domain.HouseholdQuake, event.Reserve, 200*domain.Million, "")
	c.at("2025-09-30").is(closing + "=4.1e9").warns("household_drawn_own")
}

func TestWithoutAShareTheHouseholdReserveIsDrawnByOwnClaims(t *testing.T) {
	const closing = "reserve.household_quake.closing"
	c := newYearQuake(t)
	c.at("2025-03-31").is(closing + "=1e9").warns("household_drawn_own")
	c.at("2025-06-30").is(closing + "=5e9").warns("household_drawn_own")

	// The share of 1 billion, once it is known, takes the place of the 4 billion drawn.
	c.retrocede("2024-04-01", event.PerEvent, 0, 1000)
	c.estimate("2025-09-30", "EQ", 10*billion)
	c.at("2025-09-30").is(closing + "=4e9").warns("!household_drawn_own !household_drawn_late")

	// An entered opening balance may never have borne those 4 billion, so they are not given back.
	c.enter("2025-04-01", "reserve_opening.household_quake=4e9")
	c.at("2025-06-30").is(closing + "=4e9")
	c.at("2025-09-30").is(closing + "=3e9").warns("household_drawn_late")
}
