package rating

import (
	"maps"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/internal/property"
)

func check(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestThePapersValues(t *testing.T) {
	check(t, "intensity at 100 km", intensity(7.9, 100), 6.1, 1e-9)
	check(t, "intensity just inside 100 km", intensity(7.9, 100-1e-9), 6.1, 1e-9)
	check(t, "intensity of M 6 at 10 km", intensity(6, 10), 12-4.032-0.1668-2, 1e-9)
	check(t, "intensity of M 8 at 1,000 km", intensity(8, 1000), 16-0.307-1.83-13.815, 1e-9)
	check(t, "intensity at the epicentre", intensity(6, 0), 7, 0)
	check(t, "K at 6.1", seismicCoefficient(6.1), 0.28966, 5e-6)
	check(t, "load", PaperLoadings().load(), 1.0517, 5e-5)
}

// At 100 km from M 7.9 this class is at its K0, so s = 1/2, α = 0.2 × 2 × s = 0.2,
// β = 0.5 × 0.5 = 0.25, and d = 0.5 + 0.1 + 0.1.
var (
	epicentre = seismic.Site{Latitude: 35, Longitude: 139}
	halfFalls = cover{
		District:    District{"d", seismic.Site{Latitude: 35 + 100/6371.0*180/math.Pi, Longitude: 139}, 2, 0.5},
		Class:       Class{"c", 0.2896636503, 0.02, 0.2},
		SumsInsured: []domain.Yen{1000, 4000},
	}
	basis = Basis{[]Washout{{7.5, 150, 0.5}, {7, 150, 0.1}, {8, 150, 1}, {7, 50, 1}}, PaperLoadings()}
)

func TestRateFromHistory(t *testing.T) {
	quakes := []seismic.Scenario{{Site: epicentre, Magnitude: 7.9, Rate: 1.0 / 467}, {Site: epicentre, Magnitude: 5, Rate: 1.0 / 467}}
	h, err := (&Study{Basis: basis, Months: 2}).repeat(t.Context(), quakes, []cover{halfFalls}, func(_, _ int) {})
	if err != nil {
		t.Fatal(err)
	}
	check(t, "rate", h.risk[0], 0.7*(331+17.1)/331/467, 1e-8)
	layers := []burden.Layer{
		{To: 300}, {From: 300, To: 1500, GovernmentShare: domain.Fraction(1, 2)},
		{From: 1500, To: 2000, GovernmentShare: domain.Fraction(95, 100)},
	}
	for month, want := range [][2]float64{{700, 200}, {2800, 600 + 475}} {
		claims, recovery := h.expected(month, 1, layers)
		check(t, "claims", claims*467, want[0], 0.01)
		check(t, "recovery", recovery*467, want[1], 0.01)
	}
}

func TestGovernmentRateAndPremium(t *testing.T) {
	// One earthquake a century destroys everything. Under the scheme of fiscal 1976,
	// claims of 800 oku cost the government 250 and claims of 2,000 cost it 1,075.
	here, frail := District{Name: "d", Site: epicentre}, Class{"c", 0.01, 0.001, 0}
	study := Study{
		Basis: Basis{Loadings: PaperLoadings()}, Rules: builtInRules(), Start: domain.NewDate(1976, 4, 1), Months: 4,
		Earthquakes: []seismic.Scenario{{Site: epicentre, Magnitude: 8, Rate: 0.01}, {Site: epicentre, Magnitude: 8, Rate: 1, Depth: 201}},
		Holdings:    []Holding{{here, frail, 2000 * domain.Oku, domain.NewDate(1976, 7, 31)}, {here, frail, 800 * domain.Oku, 0}},
	}
	study.Unrecorded = 0
	f, err := study.Run(t.Context(), func(_, _ int) {})
	// The rate is (3 × 250/800 + 1,075/2,000)/4 = 36.875%, and the mean claims (3 × 8 + 20)/4 = 11 oku.
	want := figure.Values{"rate.load": "1", "rate.government": "36.8", "rate.claims": "1100000000", "rate.risk_premium": "1100000000",
		"rate.tariff_premium": "1375000000", "rate.commission": "272250000",
		"rate.handling": "2750000", "rate.retrocession": "550000000",
		"rate.government_premium": "405625000", "rate.retained": "144375000"}
	if err != nil || !maps.Equal(f.Figures, want) || f.TooDeep != 1 || *f.Rates[0].Tariff != 0.0125 {
		t.Errorf("got %+v, %v", f, err)
	}
	study.Start = domain.NewDate(1960, 4, 1)
	f, _ = study.Run(t.Context(), func(_, _ int) {})
	if f.Figures["rate.government"]+f.Figures["rate.retained"] != "" || f.Warnings[len(f.Warnings)-1].Code != "rating.no_scheme" {
		t.Errorf("before any scheme: %+v", f)
	}
}

func TestACurveThatFallsAtRestIsNoticed(t *testing.T) {
	weak := cover{District: halfFalls.District, Class: Class{"c", 0.3, 0.2, 0}}
	tremor := seismic.Scenario{Site: epicentre, Magnitude: 2, Rate: 1}
	h, _ := (&Study{Basis: basis}).repeat(t.Context(), []seismic.Scenario{tremor}, []cover{weak}, func(_, _ int) {})
	check(t, "unshaken share", h.unshaken, 1, 0.001)
}

// The expected values are from scipy.stats' invgauss and lognorm.
func TestTermAndWholeLife(t *testing.T) {
	for _, c := range []struct {
		source          Source
		interest        float64
		term, wholeLife float64
	}{
		{Source{Law: BrownianPassage, Interval: 90, Aperiodicity: 0.24, Elapsed: 80}, 0, 0.0303061318, 0.0451789139},
		{Source{Law: BrownianPassage, Interval: 220, Aperiodicity: 0.24, Elapsed: 100}, 0.02, 0.0000900044, 0.0033240690},
		{Source{Law: BrownianPassage, Interval: 40, Aperiodicity: 0.5, Elapsed: 0}, 0, 0.0000000000, 0.0246913580},
		{Source{Law: Lognormal, Interval: 120, Aperiodicity: 0.3, Elapsed: 150}, 0.01, 0.0325070049, 0.0350676678},
		{Source{Law: Poisson, Interval: 100, Elapsed: 70}, 0.03, 0.0099501663, 0.0099501663},
	} {
		if problems := c.source.Check(); len(problems) > 0 {
			t.Fatal(problems)
		}
		c.source.Site, c.source.Magnitude = epicentre, 7.9
		b := basis
		b.Interest = c.interest
		bySource, byCover, _ := b.renew(t.Context(), []Source{c.source, c.source}, []cover{halfFalls})
		check(t, "term chance", bySource[0].Term, c.term, 1e-9)
		check(t, "whole-life chance", bySource[0].WholeLife, c.wholeLife, 1e-9)
		check(t, "term rate of two sources", byCover[0].Term, 2*0.7*c.term, 1e-5)
		check(t, "whole-life rate of two sources", byCover[0].WholeLife, 2*0.7*c.wholeLife, 1e-5)
	}
}

func TestChancesAreProbabilities(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s := Source{Law: rapid.SampledFrom([]Law{BrownianPassage, Lognormal}).Draw(t, "law"),
			Interval: rapid.Float64Range(1, 300).Draw(t, "interval"), Aperiodicity: rapid.Float64Range(0.1, 1).Draw(t, "aperiodicity")}
		s.Elapsed = s.Interval * rapid.Float64Range(0, 5).Draw(t, "elapsed")
		if c := s.chance(0); !(c.Term >= 0 && c.Term <= 1 && c.WholeLife > 0 && c.WholeLife <= 1) {
			t.Fatalf("%+v", c)
		}
	})
}

func TestIndustrialFormula(t *testing.T) {
	// First shock: 0.72 stands and S = 0.648. Second: 0.25 stands and S = 0.125.
	// The premises give 0.000648 + 0.000125, and outside 0.001296 + 0.0000125.
	r := RateIndustrial("plant", []Shock{
		{0.01, 0.1, 0.2, Fire{0.2, 0.5}, Fire{0.25, 0.4}, Fire{0.2, 1}},
		{0.001, 0.5, 0.5, Fire{0.5, 1}, Fire{1, 1}, Fire{0.1, 1}},
	})
	check(t, "collapse", r.Collapse, 0.0015, 1e-15)
	check(t, "neighbour", r.Neighbour, 0.00205, 1e-15)
	check(t, "fire within", r.FireWithin, 0.000845, 1e-15)
	check(t, "fire spreading", r.FireSpreading, 0.0013085, 1e-15)
	check(t, "rate", r.Rate, 0.0057035, 1e-15)
}
