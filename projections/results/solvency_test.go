package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// The formulas' own examples are in domain/solvency. These situations need books.

func TestAnEnteredReserveIsMarked(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "catastrophe_reserve=30e9")
	r := c.at("2025-03-31").is("solvency.margin=230e9 solvency.margin.catastrophe_reserve.derived=35.9e9")
	if f, _ := r.Figure("solvency.margin.catastrophe_reserve"); !f.Entered {
		t.Error("the entered reserve is not marked")
	}
}

func TestALineWithCoverNeedsItsPartOfR1(t *testing.T) {
	c := newCompany(t)
	c.enter("2025-03-31", "net_earned_premium.fire=100e9 mean_incurred_claims.fire=40e9")
	c.at("2025-03-31").is("solvency.r1=15e9")
	c.cover("2024-04-01", "H", domain.Hull, domain.WindFlood, 1, billion)
	c.at("2025-03-31").is("solvency.r1=-")
}

func TestJERNeedsNoWindAndFloodRun(t *testing.T) {
	c := newCompany(t)
	c.enter("2025-03-31", "is_jer=1 capital=-1 risk_general_insurance=0 risk_asset=0 risk_catastrophe=100e9")
	c.at("2025-03-31").lacks().is("solvency.category=0")
}

func TestR6(t *testing.T) {
	c := example(t)
	c.enter("2025-03-30", "capital=1 risk_general_insurance=1 risk_asset=1")
	c.at("2025-03-30").is("solvency.wind_flood=91e9 solvency.r6=-")
	// Rank 4 is 175 years and rank 3 is 233⅓, so the 200-year loss is 97 + 3/7 units.
	c.run("2024-04-01", domain.Earthquake, 7*billion)
	c.at("2025-03-30").is("solvency.r6=682e9").warns("unconfirmed_rules")
	c.run("2024-04-01", domain.Earthquake, 7*billion, func(r *event.Run) { r.Kanto = new(domain.Yen(200 * billion)) })
	c.treaty("QS", event.QuotaShare, 1, "25%", 0, 0)
	c.at("2025-03-30").is("solvency.earthquake=150e9")
	c.retrocede("2024-04-01", event.PerEvent, 1827, 3807)
	c.at("2025-03-30").is("burden.greatest.company=9.9e9 solvency.r6=159.9e9")
	c.at("2025-03-31").is("solvency.earthquake=60e9 solvency.earthquake.derived=159.9e9 solvency.r6=68.25e9")
}

func TestESR(t *testing.T) {
	c := example(t)
	c.enter("2026-03-31", "net_premiums_written.fire=50e9 "+exampleRisks)
	c.at("2026-03-31").lacks("esr_eligible_capital", "esr_non_life", "no_esr_run", "esr_market", "esr_credit", "esr_operational")
	c.enter("2026-03-31", "stays_on_200_standard=1")
	if r := c.at("2026-03-31").lacks(); r.Basis != results.Standard200 {
		t.Errorf("basis is %s", r.Basis)
	}
	c.enter("2026-03-31", `stays_on_200_standard=0 esr_life=30e9 esr_non_life=40e9 esr_catastrophe=0 esr_market=0 esr_credit=0
		esr_operational=10e9 esr_eligible_capital=60e9`)
	if r := c.at("2026-03-31").lacks().is("esr.ratio=100"); r.Basis != results.EconomicValue {
		t.Errorf("basis is %s", r.Basis)
	}
	c.enter("2026-03-30", "esr_eligible_capital=60e9")
	if r := c.at("2026-03-30").is("esr.eligible_capital=-"); r.Basis != results.Standard200 {
		t.Errorf("the day before the ESR applies, the basis is %s", r.Basis)
	}

	// The 99.5% point is 97 + 3/7 units and the mean 5,050/700, so 7 units give 682 − 50.5.
	c.run("2026-01-01", domain.Earthquake, 7*billion)
	c.enter("2026-03-31", "esr_expected_wind_flood=100e9 esr_snow=842e9")
	c.at("2026-03-31").is("esr.earthquake=631.5e9 esr.wind_flood=0 esr.catastrophe.derived=1052.5e9")
}

func TestStress(t *testing.T) {
	c := example(t)
	c.at("2025-03-31").is("stress.typhoon70.ratio=-")
	// Half the total risk is 63.46 billion, against a margin of 235.9.
	c.derive("2025-03-31", results.Options{Stress: true}).
		is("stress.typhoon70.ratio=228.3 stress.typhoon200.loss=97428571428 stress.typhoon200.ratio=218.2 stress.earthquake.margin=175.9e9")
	c.retrocede("2024-04-01", event.PerEvent, 1827, 3807)
	c.claim("2024-09-01", "E", domain.Fire, event.Reserve, 2*billion, "EQ-1")
	c.derive("2025-03-31", results.Options{StressEarthquake: "EQ-1"}).is("stress.earthquake.loss=11.9e9")
	c.derive("2025-03-31", results.Options{StressEarthquake: "2827億円", StressClaims: new(2827 * domain.Oku)}).
		is("stress.earthquake.loss=5e9")
	_, err := results.Derive(c.view(), date("2025-03-31"), results.Options{StressEarthquake: "TY-1"})
	if domain.KindOf(err) != domain.NotFound {
		t.Errorf("a typhoon as the earthquake gives %v", err)
	}
}

func TestAComparativeWithoutTaxCreditIsFlagged(t *testing.T) {
	c := newCompany(t)
	for _, on := range []string{"2026-03-31", "2026-06-30"} {
		c.enter(on, "esr_eligible_capital=900 esr_non_life=1000 esr_catastrophe=0 esr_market=0 esr_credit=0 esr_operational=0 tax_rate=28%")
	}
	c.at("2026-06-30").is("esr.ratio=90").warns("no_tax_credit !prior_no_tax_credit")
	c.enter("2026-06-30", "esr_five_year_profit=900e9 esr_deferred_tax_assets=0 esr_deferred_tax_liabilities=0")
	c.at("2026-06-30").is("esr.ratio=115.9").warns("!no_tax_credit prior_no_tax_credit")
	c.enter("2026-03-31", "esr_tax_effect=224")
	c.at("2026-06-30").warns("!prior_no_tax_credit")
}

// The run's losses at 70 and 200 years are 91 and 97.43 billion.
func TestStressTakesAnEnteredWindRisk(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "risk_wind_flood=120e9")
	stressed := c.derive("2025-03-31", results.Options{StressEarthquake: "10兆円", StressClaims: new(100_000 * domain.Oku)})
	stressed.is("stress.typhoon70.loss=120e9 stress.typhoon200.loss=126428571428")
	if label := stressed.Stress[2].Label.Code; label != "figure.scenario.household_of" {
		t.Errorf("the household share is labelled %s", label)
	}
	c.enter("2025-03-31", "risk_wind_flood=80e9")
	c.derive("2025-03-31", results.Options{Stress: true}).is("stress.typhoon70.loss=80e9 stress.typhoon200.loss=97428571428")
}
