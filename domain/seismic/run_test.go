package seismic

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

var (
	tokyo = Site{35.69, 139.69}
	// gauge makes the loss on a trillion yen read the motion, in units of 1e-8 cm/s².
	gauge = []LossFunction{{Points: []Point{{0, 0}, {10_000, 1}}}}
)

func TestPublishedMotion(t *testing.T) {
	// Si and Midorikawa: M 7, H 10, R 30.9 gives 0.242605 g.
	arc := math.Sqrt(30.9*30.9-10*10) / 6371 * 180 / math.Pi
	m := &Model{Relation: SiMidorikawa, Functions: gauge,
		Scenarios: []Scenario{{Site: Site{tokyo.Latitude + arc, tokyo.Longitude}, Depth: 10, Magnitude: 7, Rate: 1}}}
	if g := float64(run(t, m, exposure("P", tokyo, 1e12)).Losses[0]) / 1e8 / 980.665; !near(g, 0.242605, 0, 1e-6) {
		t.Errorf("motion is %.7f g", g)
	}
}

func TestEveryPairAgreesWithTheFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	scenarios := randomScenarios(r, 600, true)
	functions := []LossFunction{gauge[0], tenPoints, {Points: []Point{{30, 0.1}, {30.01, 0.5}}}, {Points: []Point{{100, 0.25}}}}
	for _, relation := range []Relation{Annaka, SiMidorikawa} {
		for _, function := range functions {
			exposures := randomExposures(r, 70, false)
			result := run(t, &Model{Relation: relation, Functions: []LossFunction{function}, Scenarios: scenarios}, exposures...)
			for i, s := range scenarios {
				want := 0.0
				for _, e := range exposures {
					want += float64(e.SumInsured) * directFunction(function, directMotion(relation, s, directDistance(s, siteOf(e))))
				}
				if got := float64(result.Losses[i]); !near(got, want, 2e-4, 100) {
					t.Fatalf("%s, %v, %+v: loss %.0f, want %.0f", relation, function, s, got, want)
				}
			}
		}
	}
}

func TestDistanceToAPlane(t *testing.T) {
	// Striking north and dipping 45° east, 20√2 km wide: its top edge is at the
	// surface 10 km west of the centre, and its bottom 20 km down, 10 km east.
	s := Scenario{Site: Site{0, 140}, Depth: 10, Magnitude: 7, Plane: Plane{0, 45, 40, 20 * math.Sqrt2}}
	for _, c := range []struct{ east, north, want float64 }{
		{-10, 0, 0}, {-25, 0, 15}, {0, 0, 10 / math.Sqrt2}, {10, 0, 20 / math.Sqrt2}, {58, 0, 52}, {-10, 50, 30}, {-13, -24, 5},
	} {
		site := Site{c.north / 6371 * 180 / math.Pi, 140 + c.east/6371*180/math.Pi}.vector()
		c2 := site.chord2(s.vector())
		if got := math.Sqrt(max(0, arc2(c2)+100-newFault(&s).nearer(site, c2))); !near(got, c.want, 0, 0.01) {
			t.Errorf("%v km east, %v north: %.3f km, want %.3f", c.east, c.north, got, c.want)
		}
	}
}

func TestReachIsSafeAndTight(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, s := range randomScenarios(r, 2000, true) {
		for _, relation := range []Relation{Annaka, SiMidorikawa} {
			floor, d := 1+400*r.Float64(), relation.decay(peakAcceleration, &s)
			reach := d.reach(math.Log(floor))
			if directMotion(relation, s, reach) > floor || reach > 1 && directMotion(relation, s, 0.9*reach-1) < floor {
				t.Fatalf("%s, %+v: motion at reach %v is %v, floor %v", relation, s, reach, directMotion(relation, s, reach), floor)
			}
		}
	}
}

func TestTablesAgreeWithTheTrees(t *testing.T) {
	trees := IllustrativeTrees()
	trees = append(trees, Tree{States: []Fragility{ // narrow, wide and crossing curves
		{Liquefaction, 300, 0.05, 1, 0.2}, {Shaking, 400, 0.2, 1.5, 0.1}, {Shaking, 700, 0.9, 1.5, 0.7}, {Fire, 900, 1.2, 1, 0.5}}})
	covers := []terms{{1, 0, 1, 1}, {1, 0.05, 0.3, 0.1}, {1, 0.6, 1, 1}}
	r, worst := rand.New(rand.NewPCG(5, 6)), 0.0
	for i, tree := range trees {
		v, trials := vulnerability{tree: tree.tabulate()}, 6
		if i == len(trees)-1 {
			trials = 300
		}
		for trial := range trials {
			cover, median := covers[trial%3], 10*math.Pow(500, r.Float64())
			want := directTree(tree, median,
				func(ratio float64) float64 { return min(max(ratio-cover.deductible, 0)*cover.share, cover.limit) })
			got := []float64{math.Log(median)}
			v.payments(&cover, got, new(column))
			if !near(got[0], want, 0.005, 0) && (want > 2*negligible || got[0] > 2*negligible) {
				t.Errorf("%v, %+v at %.1f: %g, want %g", tree.Category, cover, median, got[0], want)
			}
			if want > 2*negligible {
				worst = max(worst, math.Abs(got[0]/want-1))
			}
		}
	}
	t.Logf("worst difference %.3f%%", 100*worst)
}

func TestTermsApplyToEachEndState(t *testing.T) {
	// One state loses 40%, and the motion is at its median: half the time the loss
	// is 400 and half the time nil. The mean of 200 would not pass the deductible.
	s := Scenario{Site: tokyo, Depth: 20, Magnitude: 7, Rate: 1}
	tree := Tree{States: []Fragility{{Shaking, 2 * directMotion(Annaka, s, 20), 0.3, 2, 0.4}}}
	for _, c := range []struct {
		risk event.Risk
		want float64
	}{
		{event.Risk{}, 200e6},
		{event.Risk{Deductible: 250e6}, 75e6},
		{event.Risk{Limit: 100e6}, 50e6},
		{event.Risk{Deductible: 100e6, PayoutShare: domain.Fraction(15, 100)}, 22.5e6},
		{event.Risk{Deductible: 100e6, PayoutShare: domain.Fraction(1, 2), Limit: 120e6}, 60e6},
		{event.Risk{Value: 5000e6, Limit: 9000e6}, 500e6}, // never more than the sum insured
	} {
		e := exposure("P", tokyo, 1000e6)
		c.risk.Latitude, c.risk.Longitude = e.Latitude, e.Longitude
		e.Risk = c.risk
		got := run(t, &Model{Relation: Annaka, Trees: []Tree{tree}, Scenarios: []Scenario{s}}, e).Losses[0]
		if !near(float64(got), c.want, 1e-4, 0) {
			t.Errorf("%+v: %v, want %.0f", c.risk, got, c.want)
		}
	}
}

func variedModel(r *rand.Rand, scenarios int) *Model {
	m := &Model{Relation: Annaka, Trees: IllustrativeTrees(), Scenarios: randomScenarios(r, scenarios, true),
		Sampling: Sampling{Samples: 3, Correlation: 0.3, Seed: 9}, Spectrum: []Coefficients{{0.5, 0.7, 0.004, 2, 1}}}
	for i := range m.Trees {
		if m.Trees[i].Category[Structure] == "concrete" {
			m.Trees[i].Band = Band{0.3, 1}
		}
	}
	return m
}

func TestAFacilitysLossIsItsOwn(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	m, exposures := variedModel(r, 300), randomExposures(r, 150, true)
	var losses, sampled []domain.Yen
	var mean domain.Yen
	for _, e := range exposures {
		alone := run(t, m, e)
		losses = addTo(losses, alone.Losses)
		sampled = addTo(sampled, alone.sampled)
		mean += alone.means[0]
	}
	for threads := 1; threads <= 5; threads++ {
		r.Shuffle(len(exposures), func(i, j int) { exposures[i], exposures[j] = exposures[j], exposures[i] })
		together, err := tryRun(m, threads, exposures...)
		if err != nil {
			t.Fatal(err)
		}
		var parts domain.Yen
		for _, p := range together.Prefectures() {
			parts += p.Mean
		}
		if !slices.Equal(together.Losses, losses) || !slices.Equal(together.sampled, sampled) || parts != mean || mean == 0 {
			t.Errorf("%d threads: the portfolio's losses are not the sum of its facilities'", threads)
		}
	}
}

// The digests come from the first release of this package: they guard against change, and against
// any difference between processors.
func TestSameBitsEverywhere(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	japan, _ := Expand(IllustrativeZones(), 0)
	for want, m := range map[string]*Model{
		"9df19d4279e8ede8": variedModel(rand.New(rand.NewPCG(1, 1)), 500),
		"04d1840390db57f3": {Relation: SiMidorikawa, Trees: IllustrativeTrees(), Scenarios: append(IllustrativeFaults(), japan...)},
		"753b47f2ee02ac49": {Relation: SiMidorikawa, Functions: []LossFunction{tenPoints}, Scenarios: randomScenarios(r, 2000, true)},
	} {
		exposures := randomExposures(rand.New(rand.NewPCG(2, 2)), 100, true)
		for i := range exposures {
			exposures[i].SumInsured *= 20_000 // so that the last bit of a loss ratio shows
		}
		m.Method, _ = method.Numbered(1)
		result := run(t, m, exposures...)
		var scenarios []string
		for _, s := range result.Scenarios {
			scenarios = append(scenarios, fmt.Sprint("{", s.ID, " ", s.Site, s.Depth, s.Magnitude, s.Rate, s.Setting, s.Plane, "}"))
		}
		got := fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%v %v %v %v",
			scenarios, result.Losses, result.sampled, result.Categories())))
		if got != want {
			t.Errorf("digest %s, want %s", got, want)
		}
	}
}

func TestVectorKernelGivesThePortableBits(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor has no vector kernel")
	}
	defer func() { hasVectors = true }()
	r := rand.New(rand.NewPCG(17, 18))
	for trial := range 60 {
		scenarios, relation := randomScenarios(r, 1+r.IntN(500), true), []Relation{Annaka, SiMidorikawa}[trial%2]
		floor := []float64{math.Inf(-1), 1, 4}[trial%3]
		f, _ := newField(t.Context(), portable.Runner{}, scenarios, (&Model{Relation: relation}).decay(peakAcceleration), floor)
		sites := []vector{somewhere(r).vector(), somewhere(r).vector()}
		shake := func(vectors bool) ([]int32, []float64) {
			hasVectors = vectors
			w := newWorker(len(scenarios), 0)
			w.pickSources(f, sites)
			return w.shake(sites[0])
		}
		hit, motions := shake(true)
		if wantHit, wantMotions := shake(false); !slices.Equal(hit, wantHit) || !slices.Equal(motions, wantMotions) {
			t.Fatalf("trial %d: the kernels differ", trial)
		}
	}
	for _, v := range []vulnerability{{given: tenPoints.index()}, {tree: IllustrativeTrees()[45].tabulate()}} {
		for trial := range 200 {
			cover, got := &terms{1e9, float64(trial%2) * 1e7, 0.3, float64(1+trial%5) * 1e8}, make([]float64, r.IntN(200))
			for i := range got {
				got[i] = 5 + 2.5*r.NormFloat64() // some beyond each end of the grid
			}
			want := slices.Clone(got)
			hasVectors = true
			v.payments(cover, got, new(column))
			hasVectors = false
			v.payments(cover, want, new(column))
			if !slices.Equal(got, want) {
				t.Fatalf("trial %d: the payments differ", trial)
			}
		}
	}
}

func TestSamplingKeepsTheMeanAndWidensWithCorrelation(t *testing.T) {
	// Two hundred like facilities, each lost whole with probability one half. Two
	// normal scores with correlation ρ are both positive with probability
	// 1/4 + asin(ρ)/2π, which gives the variance of the share lost.
	const n = 200
	s := Scenario{ID: "S", Site: tokyo, Depth: 20, Magnitude: 7, Rate: 0.01}
	var exposures []event.Exposure
	for i := range n {
		exposures = append(exposures, exposure(fmt.Sprint(i), tokyo, 1e6))
	}
	for _, rho := range []float64{0, 0.3, 1} {
		result := run(t, &Model{Relation: Annaka, Scenarios: []Scenario{s}, Sampling: Sampling{Samples: 1000, Correlation: rho, Seed: 1},
			Trees: []Tree{{States: []Fragility{{Shaking, directMotion(Annaka, s, 20), 0.4, 1, 1}}}}}, exposures...)
		var mean, variance, rate float64
		for _, loss := range result.sampled {
			share := float64(loss) / (n * 1e6)
			mean, variance = mean+share/1000, variance+(share-0.5)*(share-0.5)/1000
		}
		for _, e := range result.events() {
			rate += e.Rate * float64(e.Loss) / (n * 1e6)
		}
		want := 0.25/n + (1-1.0/n)*math.Asin(rho)/(2*math.Pi)
		if !near(mean, 0.5, 0.01, 0) || !near(variance, want, 0.12, 0) || !near(rate, 0.005, 0.01, 0) {
			t.Errorf("ρ %v: mean %v, annual %v, variance %v, want %v", rho, mean, rate, variance, want)
		}
	}
}

func TestSampledTreesKeepTheirMean(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	result := run(t, &Model{Relation: Annaka, Trees: IllustrativeTrees(), Sampling: Sampling{Samples: 1000, Correlation: 0.2, Seed: 5},
		Scenarios: []Scenario{{ID: "S", Site: Site{35.5, 138.5}, Depth: 20, Magnitude: 8.5, Plane: Plane{60, 5, 600, 300}}}},
		randomExposures(r, 500, true)...)
	var sum float64
	for _, loss := range result.sampled {
		sum += float64(loss)
	}
	if !near(sum/1000, float64(result.Losses[0]), 0.015, 0) {
		t.Errorf("sampled mean %.0f, expected %v", sum/1000, result.Losses[0])
	}
}

func TestBandsAverageTheirCoefficients(t *testing.T) {
	m := &Model{Spectrum: []Coefficients{{0.1, 0.5, 0.002, 2, 1}, {0.2, 0.7, 0.004, 1, 2}, {1, 1, 0, 1, 0}}}
	c, err := m.coefficients(Band{0.1, 0.5}, Category{})
	if err != nil || !near(c.Cm, 0.6, 1e-12, 0) || !near(c.Ch, 0.003, 1e-12, 0) || c.Cd != 1.5 || c.Cc != 1.5 {
		t.Errorf("got %+v, %v", c, err)
	}
	if _, err := m.coefficients(Band{2, 3}, Category{}); domain.CodeOf(err) != "seismic.no_coefficients" {
		t.Errorf("a band with no coefficients: %v", err)
	}
}

func TestDeepEarthquakes(t *testing.T) {
	m := &Model{Relation: Annaka, Functions: gauge}
	for _, depth := range []float64{100, 150, 200, 200.1, 664} {
		m.Scenarios = append(m.Scenarios, Scenario{Site: tokyo, Depth: depth, Magnitude: 7.8, Rate: 1})
	}
	result := run(t, m, exposure("P", tokyo, 1e12))
	want := directMotion(Annaka, Scenario{Depth: 100, Magnitude: 7.8}, 150) * 1e8
	if result.TooDeep != 2 || result.DepthCapped != 2 || len(result.Losses) != 3 || !near(float64(result.Losses[1]), want, 1e-6, 0) {
		t.Errorf("left out %d, capped %d, losses %v", result.TooDeep, result.DepthCapped, result.Losses)
	}
}

func TestConvergenceEndsAtTheWholeRun(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	result := run(t, &Model{Relation: Annaka, Functions: gauge, Scenarios: randomScenarios(r, 8000, false)},
		randomExposures(r, 200, false)...)
	stages, err := result.Convergence(t.Context(), 4, 100)
	if err != nil || len(stages) != 4 {
		t.Fatal(stages, err)
	}
	want := 0.0
	for i, s := range result.Scenarios {
		want += s.Rate * float64(result.Losses[i])
	}
	for i, stage := range stages {
		if stage.Scenarios != 1000<<i || !near(float64(stage.Mean), want, 0.05*float64(3-i), 2) || len(stage.Points) != 1 {
			t.Errorf("stage %+v, whole mean %.0f", stage, want)
		}
	}
}

func TestConvergenceKeepsCharacteristicFaults(t *testing.T) {
	// Tokyo's 500-year loss is that of Kanto, beside which the other scenarios are harmless.
	m := &Model{Relation: Annaka, Functions: gauge, Scenarios: IllustrativeFaults()[:1]}
	for range 256 {
		m.Scenarios = append(m.Scenarios, Scenario{Site: Site{26, 127}, Depth: 10, Magnitude: 7.9, Rate: 0.01})
	}
	result := run(t, m, exposure("P", tokyo, 1e12))
	stages, _ := result.Convergence(t.Context(), 5, 500)
	for i, stage := range stages {
		if len(stages) != 5 || stage.Scenarios != 1+16<<i || stage.Points[0].Loss != result.Losses[0] {
			t.Errorf("stage %+v, Kanto %v", stage, result.Losses[0])
		}
	}
}

func TestCancelledRunStops(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	p, _ := NewPortfolio(&Model{Relation: Annaka, Functions: gauge, Scenarios: randomScenarios(r, 10, false)})
	for _, e := range randomExposures(r, 1000, false) {
		p.Add(&e)
	}
	ctx, cancel := context.WithCancel(t.Context())
	reports := 0
	_, err := p.Run(ctx, portable.Runner{Threads: 1, Progress: func(_, _ int) { reports++; cancel() }})
	cancel()
	if !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("%d reports, then %v", reports, err)
	}
}

func TestFacilityIsSmall(t *testing.T) {
	if size := unsafe.Sizeof(facility{}); size > 56 {
		t.Errorf("a facility takes %d bytes", size)
	}
}

func BenchmarkRun(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	scenarios := randomScenarios(r, 20_000, false)
	for name, m := range map[string]*Model{
		"table": {Relation: SiMidorikawa, Functions: []LossFunction{tenPoints}, Scenarios: scenarios},
		"trees": {Relation: Annaka, Trees: IllustrativeTrees(), Scenarios: scenarios},
		"sampled": {Relation: Annaka, Trees: IllustrativeTrees(), Scenarios: scenarios,
			Sampling: Sampling{Samples: 10, Correlation: 0.3, Seed: 1}},
	} {
		exposures := randomExposures(r, 2000, name != "table")
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, m, exposures...)
			}
		})
	}
}
