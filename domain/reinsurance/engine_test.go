package reinsurance_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

type (
	yen   = []domain.Yen
	terms = event.TreatyTerms
)

func with(t *event.Treaty, more terms) *event.Treaty {
	t.TreatyTerms = more
	return t
}

func percent(n int64) domain.Ratio { return domain.Fraction(n, 100) }

var plainRun = []curve.Segment{{Line: domain.Fire}}

func over(programme treaties, segments []curve.Segment, used yen) *reinsurance.Modelled {
	return must(reinsurance.NewEngine(programme)).Over(domain.WindFlood, segments, used)
}

func netOfYear(m *reinsurance.Modelled, gross yen) (net yen) {
	year := m.NewYear()
	for _, loss := range gross {
		pieces := []curve.Piece{{Loss: loss}}
		year.Event(pieces, nil)
		net = append(net, pieces[0].Loss)
	}
	return net
}

func TestEachTermOnAWorkedYear(t *testing.T) {
	quotaShare := func(more terms) *event.Treaty { return with(treaty(event.QuotaShare, 1, 30, 0, 0), more) }
	layer := func(more terms) *event.Treaty { return with(treaty(event.CatXL, 1, 100, 100, 50, 1), more) }
	for name, c := range map[string]struct {
		treaties         treaties
		used, gross, net yen
	}{
		"an event limit caps what a quota share pays": {
			treaties: treaties{quotaShare(terms{EventLimit: 50})}, gross: yen{100, 1000}, net: yen{70, 950}},
		"a blank quota share goes before a layer": { // 200 − 60 = 140, of which the layer pays 90
			treaties: treaties{layer(terms{}), quotaShare(terms{Unranked: true})}, gross: yen{200}, net: yen{50}},
		"a franchise is passed, or nothing is paid": {
			treaties: treaties{layer(terms{Franchise: 80})}, gross: yen{80, 81}, net: yen{80, 50}},
		"the annual deductible comes before the annual limit": { // in the layer: 100, 200, 300, 400; covered: 0, 80, 180, 200
			treaties: treaties{layer(terms{AnnualDeductible: 120})}, gross: yen{150, 150, 150, 150}, net: yen{150, 70, 50, 130}},
		"only a limit that is restored is paid for": { // 20 × 50% × 60/100, and then × 40/100
			treaties: treaties{layer(terms{Premium: 20, ReinstatementRate: percent(50)})},
			gross:    yen{110, 150, 150}, net: yen{56, 54, 110}},
		"cover that is used is not there": {
			treaties: treaties{layer(terms{})}, used: yen{170}, gross: yen{150, 150}, net: yen{120, 150}},
		"an aggregate counts events above its franchise, each up to its event limit": { // running total: 0, 60, 120, 160
			treaties: treaties{with(treaty(event.AggregateXL, 1, 100, 50, 100), terms{Franchise: 20, EventLimit: 60})},
			gross:    yen{20, 90, 90, 40}, net: yen{20, 90, 70, 10}},
		"OED's ceded share comes before the bounds, and the placed share after": { // (400 × 20% − 50) × 50%
			treaties: treaties{with(treaty(event.CatXL, 1, 50, 100, 50), terms{Ceded: percent(20)})}, gross: yen{400}, net: yen{385}},
		"a scope share stands in for a part that the run cannot tell": {
			treaties: treaties{layer(terms{Part: domain.Flood, ScopeShare: percent(40)})}, gross: yen{200}, net: yen{170}},
	} {
		m := over(c.treaties, plainRun, c.used)
		if got := netOfYear(m, c.gross); !slices.Equal(got, c.net) {
			t.Errorf("%s: net %v, want %v", name, got, c.net)
		}
		var year []curve.Occurrence
		for _, loss := range c.gross {
			year = append(year, curve.Occurrence{Year: 1, Loss: loss})
		}
		if got := must(m.Net(must(curve.New(1, year)))).Year(1); !slices.Equal(got, c.net) {
			t.Errorf("%s, as a table: net %v, want %v", name, got, c.net)
		}
	}
}

func TestATreatyNarrowerThanTheRunGetsNoCredit(t *testing.T) {
	for name, more := range map[string]terms{
		"flood":           {Part: domain.Flood},
		"motor":           {Scope: &event.TreatyScope{Lines: []domain.Line{domain.Motor}}},
		"Tokyo":           {Scope: &event.TreatyScope{Areas: []domain.Prefecture{13}}},
		"one policy":      {Scope: &event.TreatyScope{Risks: []event.ScopedRisks{{Policy: "P"}}}},
		"each risk":       {RiskLimit: 10},
		"risks attaching": {RisksAttaching: true},
	} {
		narrow := treaties{with(treaty(event.QuotaShare, 1, 50, 0, 0), more)}
		m := over(narrow, plainRun, nil)
		if net := netOfYear(m, yen{100}); net[0] != 100 || !slices.Equal(m.Untold(), []int{0}) {
			t.Errorf("%s: net %v, untold %v", name, net, m.Untold())
		}
		if _, err := reinsurance.New(narrow); err == nil {
			t.Errorf("%s: method 1 took the treaty for a plain one", name)
		}
	}
}

func TestALaterTreatySeesWhatIsLeftOfEachSegment(t *testing.T) {
	segments := []curve.Segment{{Part: domain.Wind, Line: domain.Fire}, {Part: domain.Flood, Line: domain.Fire}}
	programme := treaties{
		treaty(event.CatXL, 1, 100, 200, 100),                                  // pays 200 of 400: 150 for wind, and 50 for flood
		with(treaty(event.QuotaShare, 2, 40, 0, 0), terms{Part: domain.Flood}), // 40% of the 50 that is left
	}
	pieces, ceded := []curve.Piece{{Segment: 0, Loss: 300}, {Segment: 1, Loss: 100}}, make(yen, 2)
	over(programme, segments, nil).NewYear().Event(pieces, ceded)
	if pieces[0].Loss != 150 || pieces[1].Loss != 30 || !slices.Equal(ceded, yen{200, 20}) {
		t.Errorf("net %v, ceded %v", pieces, ceded)
	}
}

// The expected values are those of the example of reinstatements in the manual of GEMAct (Pittarello, Luini and Marchione).
func TestReinstatementsAgreeWithGEMAct(t *testing.T) {
	const years, unit = 4_000_000, 1_000_000
	layer := with(treaty(event.CatXL, 1, 100, 100*unit, 0, 2),
		terms{AnnualDeductible: 100 * unit, Premium: unit, ReinstatementRate: percent(100)})
	year, random := over(treaties{layer}, plainRun, nil).NewYear(), rand.New(rand.NewPCG(1, 2))
	pieces, ceded := make([]curve.Piece, 1), make(yen, 1)
	var recovered, premiums domain.Yen
	for range years {
		year.Reset()
		for elapsed := random.ExpFloat64(); elapsed < 0.5; elapsed += random.ExpFloat64() {
			pieces[0].Loss = domain.Yen(unit * min(100*(math.Exp(random.ExpFloat64()/1.2)-1), 1e6))
			premiums += year.Event(pieces, ceded)
			recovered += ceded[0]
		}
	}
	recovery := float64(recovered) / years / unit
	fair := recovery / (1 + float64(premiums)/years/unit)
	// The standard error of each is 0.011.
	if math.Abs(recovery-4.51) > 0.035 || math.Abs(fair-4.319) > 0.035 {
		t.Errorf("expected recovery %.3f, fair premium %.3f; want 4.51 and 4.319", recovery, fair)
	}
}
