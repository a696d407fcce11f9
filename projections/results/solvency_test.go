package results_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

func (d derived) near(name figure.Name, want, tolerance float64) {
	d.t.Helper()
	f, _ := d.Figure(name)
	if got, err := f.Value.Float64(); err != nil || math.Abs(got-want) > tolerance {
		d.t.Errorf("%s: %s is %q, want %v ± %v", d.AsOf, name, f.Value, want, tolerance)
	}
}

// The insurers published these in millions of yen, cut, so they recompute only to within that.
func TestPublishedSolvencyTables(t *testing.T) {
	c := newCompany(t)
	for _, p := range []struct {
		company, on                                       string
		margin, r1, r2, r3, r4, r5, r6, total, retainedBy int
		ratio                                             float64
	}{
		{"Kyoei Fire", "2005-03-31", 164091, 9100, 0, 394, 21807, 820, 9704, 34519, 1, 950.7},
		{"Kyoei Fire", "2007-03-31", 189347, 9992, 0, 376, 22635, 880, 11024, 36992, 1, 1023.7},
		{"Kyoei Fire", "2011-03-31", 128290, 9705, 1, 633, 14486, 1207, 15409, 34583, -1, 741.9},
		{"Nisshin Fire", "2015-09-30", 167527, 12326, 0, 1147, 13537, 756, 10815, 30745, 1, 1089.7},
	} {
		c.enter(p.on, fmt.Sprintf(`capital=%de6 catastrophe_reserve=0 risk_general_insurance=%de6 risk_third_sector=%de6
			risk_assumed_interest=%de6 risk_asset=%de6 risk_catastrophe=%de6 retained_earnings=%d`, p.margin, p.r1, p.r2, p.r3, p.r4, p.r6, p.retainedBy))
		r := c.at(p.on)
		r.near("solvency.r5", float64(p.r5)*1e6, 1e6)
		r.near("solvency.total_risk", float64(p.total)*1e6, 3e6)
		r.near("solvency.ratio", p.ratio, 0.2001)
	}
}

func TestEveryMarginLine(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", `price_fluctuation_reserve=1e9 contingency_reserve=2e9 general_bad_debt_reserve=3e9 securities_gains=10e9 land_gains=20e9
		excess_refund_reserve=4e9 subordinated_debt=5e9 margin_deductions=6e9 other_margin=-7e9`)
	c.at("2025-03-31").is("solvency.margin.securities_gains=9e9 solvency.margin.land_gains=17e9 solvency.margin.margin_deductions=-6e9 solvency.margin=263.9e9")
	c.enter("2025-03-31", "securities_gains=-10e9 land_gains=-20e9 catastrophe_reserve=30e9")
	r := c.at("2025-03-31").is("solvency.margin=202e9 solvency.margin.catastrophe_reserve.derived=35.9e9")
	if f, _ := r.Figure("solvency.margin.catastrophe_reserve"); !f.Entered {
		t.Error("the entered reserve is not marked")
	}
	c.at("2025-06-30").warns("item_lapsed")
}

func TestR1AndR4FromTheirParts(t *testing.T) {
	c := newCompany(t)
	c.enter("2025-03-31", `net_earned_premium.fire=100e9 mean_incurred_claims.fire=40e9 net_earned_premium.motor=100e9 mean_incurred_claims.motor=70e9
		net_earned_premium.liability=6e9 mean_incurred_claims.liability=1e9 net_earned_premium.other=4e9 mean_incurred_claims.other=1e9
		net_earned_premium.cali=99e9 risk_price=5e9 risk_credit=2e9 risk_reinsurance=1e9`)
	// √(0.95 × (15² + 15.4² + 2.7²) + 0.05 × 33.1²) = √500.758
	c.at("2025-03-31").is("solvency.r1.fire.risk=15e9 solvency.r1.motor.risk=15.4e9 solvency.r1.other.risk=2.7e9 solvency.r4=8e9").
		near("solvency.r1", math.Sqrt(500.758)*1e9, 1)
	c.cover("2024-04-01", "H", domain.Hull, domain.WindFlood, 1, billion)
	c.at("2025-03-31").is("solvency.r1=-")
	for on, want := range map[string]string{"2012-03-30": "-", "2012-03-31": "15"} {
		c.enter(on, "net_earned_premium.fire=100 mean_incurred_claims.fire=0")
		c.at(on).is("solvency.r1=" + want)
	}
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

func TestCategoriesAreDecidedOnTheUncutRatio(t *testing.T) {
	c := newCompany(t)
	// Total risk is 1.02 × 100 billion, so 100% is a margin of 51 billion.
	c.enter("2025-03-31", "catastrophe_reserve=0 risk_general_insurance=0 risk_asset=0 risk_catastrophe=100e9 retained_earnings=0")
	for _, row := range [][2]string{
		{"102e9", "solvency.category=0 solvency.headroom=0 solvency.to_recover=-"},
		{"101999999999", "solvency.ratio=199.9 solvency.category=1 solvency.to_recover=1 solvency.headroom=50999999999"},
		{"51e9", "solvency.category=1"}, {"50999999999", "solvency.category=2"}, {"0", "solvency.category=2"},
		{"-1", "solvency.category=3 solvency.to_recover=1 solvency.headroom=-"},
	} {
		c.enter("2025-03-31", "capital="+row[0])
		c.at("2025-03-31").is(row[1])
	}
	c.enter("2025-03-31", "is_jer=1")
	c.at("2025-03-31").is("solvency.category=0").lacks()
}

// ampleProfit takes the tax effect to its ceiling.
const ampleProfit = "esr_five_year_profit=900e9 esr_deferred_tax_assets=0 esr_deferred_tax_liabilities=0"

// au Non-Life published a required capital of 1,171 million yen and a ratio of 791.7%, from uncut amounts.
func TestPublishedESR(t *testing.T) {
	c := newCompany(t)
	for _, on := range []string{"2026-03-30", "2026-03-31"} {
		c.enter(on, "esr_eligible_capital=9278e6 esr_non_life=1119e6 esr_catastrophe=87e6 esr_market=247e6 esr_credit=78e6 esr_operational=251e6 tax_rate=28%")
		c.enter(on, ampleProfit)
	}
	before, after := c.at("2026-03-30").is("esr.ratio=-"), c.at("2026-03-31").is("esr.ratio=792.6 esr.category=0")
	after.near("esr.required_capital", 1170.5e6, 0.1e6)
	if before.Basis != results.Standard200 || after.Basis != results.EconomicValue {
		t.Errorf("the basis goes from %s to %s", before.Basis, after.Basis)
	}
}

func TestESR(t *testing.T) {
	c := example(t)
	c.enter("2026-03-31", "net_premiums_written.fire=50e9 "+exampleRisks)
	c.at("2026-03-31").lacks("esr_eligible_capital", "esr_non_life", "no_esr_run", "esr_market", "esr_credit", "esr_operational")
	c.enter("2026-03-31", "stays_on_200_standard=1")
	if r := c.at("2026-03-31").lacks(); r.Basis != results.Standard200 {
		t.Errorf("basis is %s", r.Basis)
	}
	// Life and non-life are uncorrelated: √(30² + 40²) = 50. Operational risk is capped at 10, and tax at 0.8 × 25% × 60.
	c.enter("2026-03-31", `stays_on_200_standard=0 esr_life=30e9 esr_non_life=40e9 esr_catastrophe=0 esr_market=0 esr_credit=0
		esr_operational=99e9 tax_rate=25% esr_eligible_capital=48e9 `+ampleProfit)
	c.at("2026-03-31").lacks().is("esr.diversified=50e9 esr.operational=10e9 esr.tax_effect=12e9 esr.ratio=100 esr.category=0")
	for capital, category := range map[string]string{"47999999999": "1", "33.6e9": "1", "33599999999": "2", "16.8e9": "2", "16799999999": "3"} {
		c.enter("2026-03-31", "esr_eligible_capital="+capital)
		c.at("2026-03-31").is("esr.category=" + category)
	}
	c.enter("2026-03-31", "esr_tax_effect=5e9")
	c.at("2026-03-31").is("esr.required_capital=55e9")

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
	c.derive("2025-03-31", results.Options{StressEarthquake: "2827億円", StressClaims: new(2827 * domain.Oku)}).is("stress.earthquake.loss=5e9")
	if _, err := results.Derive(c.view(), date("2025-03-31"), results.Options{StressEarthquake: "TY-1"}); domain.KindOf(err) != domain.NotFound {
		t.Errorf("a typhoon as the earthquake gives %v", err)
	}
}

func TestAComparativeWithoutTaxCreditIsFlagged(t *testing.T) {
	c := newCompany(t)
	for _, on := range []string{"2026-03-31", "2026-06-30"} {
		c.enter(on, "esr_eligible_capital=900 esr_non_life=1000 esr_catastrophe=0 esr_market=0 esr_credit=0 esr_operational=0 tax_rate=28%")
	}
	c.at("2026-06-30").is("esr.ratio=90").warns("no_tax_credit !prior_no_tax_credit")
	c.enter("2026-06-30", ampleProfit)
	c.at("2026-06-30").is("esr.ratio=115.9").warns("!no_tax_credit prior_no_tax_credit")
	c.enter("2026-03-31", "esr_tax_effect=224")
	c.at("2026-06-30").warns("!prior_no_tax_credit")
}
