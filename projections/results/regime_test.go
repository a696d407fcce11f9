package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
)

// auTotals are the totals that au Non-Life published for 31 March 2026.
const auTotals = `esr_eligible_capital=9278e6 esr_non_life=1119e6 esr_catastrophe=87e6 esr_market=247e6 esr_credit=78e6
	esr_operational=251e6 tax_rate=28%`

func TestTheRepealedStandardBlocksNothing(t *testing.T) {
	c := newCompany(t)
	c.enter("2026-03-30", auTotals)
	c.enter("2026-03-31", auTotals)
	c.at("2026-03-30").is("esr.ratio=-").lacks("capital", "risk_general_insurance", "risk_asset", "no_wind_run", "no_earthquake_risk")
	c.at("2026-03-31").is("esr.category=0 solvency.ratio=- solvency.margin=-").lacks()
	c.derive("2026-03-31", results.Options{Stress: true}).is("stress.earthquake.margin=-").lacks()

	c.enter("2026-03-31", "capital=5e9")
	c.at("2026-03-31").is("solvency.margin=5e9 solvency.ratio=-").lacks()
	c.enter("2026-03-31", "risk_general_insurance=3e9 risk_asset=4e9 risk_catastrophe=0")
	c.at("2026-03-31").is("solvency.total_risk=5140e6").lacks().warns("!standard_repealed")
	c.enter("2026-03-31", "stays_on_200_standard=1")
	c.at("2026-03-31").warns("standard_repealed")
}

func TestOnlyWindAndFloodBusinessNeedsARun(t *testing.T) {
	c := newCompany(t)
	c.enter("2024-04-01", "reserve_opening.accident=1e9")
	c.enter("2025-03-31", "net_premiums_written.accident=5e9 "+exampleRisks)
	c.at("2025-03-31").is("limit70.net=- solvency.wind_flood=0 solvency.r6=60e9").lacks().warns("no_wind_business !wind_taken_as_nil")

	c.enter("2025-03-31", "net_premiums_written.motor=5e9")
	c.at("2025-03-31").lacks().warns("wind_taken_as_nil")
	c.enter("2025-03-31", "risk_wind_flood=70e9")
	c.at("2025-03-31").is("solvency.r6=70e9").lacks().warns("!wind_taken_as_nil")

	c.cover("2024-04-01", "M-1", domain.Motor, domain.WindFlood, 13, billion)
	c.at("2025-03-31").lacks("no_wind_run")
}

func TestShortTermInsurer(t *testing.T) {
	c := newCompany(t)
	c.enter("2026-03-31", "is_short_term=1 capital=-10e6 risk_total=100e6 net_premiums_written.fire=1e9 reserve_provision.fire=20e6")
	c.at("2026-03-31").lacks("catastrophe_reserve")
	c.enter("2026-03-31", "catastrophe_reserve=4e6")
	r := c.at("2026-03-31").lacks().warns("!short_term_provision_low").
		is("reserve.total=4e6 reserve.fire.minimum=20e6 reserve.fire.closing=- solvency.ratio=-12 solvency.category=2 esr.ratio=-")
	if r.Basis != results.Standard200 {
		t.Errorf("the basis is %s", r.Basis)
	}
	c.enter("2026-03-31", "reserve_provision.fire=19e6")
	c.at("2026-03-31").warns("short_term_provision_low")

	deadlines, err := results.Deadlines(c.view(), date("2026-03-31"))
	if err != nil || len(deadlines) != 2 || deadlines[0].Due != date("2026-07-31") {
		t.Errorf("due %v: %v", deadlines, err)
	}
	c.enter("2026-03-31", "is_cooperative=1")
	c.at("2026-03-31").lacks("two_kinds")
}

func TestForeignBranchIsOnTheESR(t *testing.T) {
	c := newCompany(t)
	c.enter("2026-03-31", "is_foreign_branch=1 "+auTotals)
	if r := c.at("2026-03-31").lacks(); r.Basis != results.EconomicValue {
		t.Errorf("the basis is %s", r.Basis)
	}
}
