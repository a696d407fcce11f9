package seismic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

func medianVelocity(s Scenario, distance float64) float64 {
	d := SiMidorikawa.velocity(&s)
	return math.Exp(d.logMotion(distance))
}

// The values are from OpenQuake's table for this relation, on ground of 400 m/s.
func TestPublishedVelocity(t *testing.T) {
	for _, c := range []struct {
		setting                          Setting
		magnitude, depth, distance, want float64
	}{
		{Crustal, 5, 0, 10, 5.03933481868}, {Crustal, 6, 10, 0, 85.1257754863},
		{Interface, 5, 0, 0, 61.9528202445}, {Intraslab, 5, 0, 10, 6.64313708257},
	} {
		got := medianVelocity(Scenario{Setting: c.setting, Magnitude: c.magnitude, Depth: c.depth}, c.distance)
		if !near(got, c.want, 1e-6, 0) {
			t.Errorf("%+v: %v cm/s", c, got)
		}
	}
	if got := math.Ln10 * velocityScatter(Interface, 0, 61.9528202445/1.41); !near(got, 0.373303520959, 1e-6, 0) {
		t.Errorf("deviation %v", got)
	}
}

var nankai = Renewal{Fault: "nankai", Interval: 88.2, Aperiodicity: 0.22, Last: 1946}

func TestRenewalRates(t *testing.T) {
	// The published chance for 2017 is 71.3%.
	later := Renewal{Interval: 600, Aperiodicity: 0.24, Last: 2020}
	scenarios := []Scenario{{Rate: 0.5 / 88.2, Renewal: &nankai}, {Rate: 0.01}, {Rate: 1.0 / 600, Renewal: &later}}
	Renew(scenarios, domain.NewDate(2017, 1, 1))
	if !near(scenarios[0].Rate, 0.5*0.713/30, 0.001, 0) || scenarios[1].Rate != 0.01 || scenarios[2].Rate != 1.0/600 {
		t.Errorf("%+v", scenarios)
	}
	for _, r := range []Renewal{{Interval: 30, Aperiodicity: 0.1}, {Interval: 1e6, Aperiodicity: 1}, {Interval: 2000, Aperiodicity: 0.1}} {
		for _, intervals := range []float64{0, 0.5, 1, 5, 500} {
			if chance := r.Chance(intervals * r.Interval); !(chance >= 0 && chance <= 1) {
				t.Errorf("%+v after %v intervals: %v", r, intervals, chance)
			}
		}
	}
}

func TestHazardFollowsTheFormulas(t *testing.T) {
	// At 40 km below the site, on ground of 200 m/s, the deviation of a crustal earthquake is 0.20.
	s := Scenario{ID: "S", Site: tokyo, Depth: 40, Magnitude: 7, Rate: 0.02}
	velocity := math.Pow(10, 0.58*7+0.0038*40-1.29-math.Log10(40+0.0028*math.Pow(10, 3.5))-0.002*40) * 1.41 * math.Pow(2, 0.852)
	cut := distuv.UnitNormal.CDF(-3)
	p := (distuv.UnitNormal.CDF((math.Log10(velocity)-(5.5-2.68)/1.72)/0.2) - cut) / (1 - 2*cut)
	renewing := s
	renewing.Renewal = &nankai
	for want, scenarios := range map[float64][]Scenario{
		1 - math.Exp(-0.6*p):           {s},
		0.6 * p:                        {renewing}, // it breaks at most once
		1 - (1-0.6*p)*math.Exp(-0.6*p): {s, renewing},
	} {
		got, err := HazardAt(t.Context(), portable.Runner{}, SiMidorikawa, scenarios, []Ground{{tokyo, 200}, {Site{26, 127}, 200}})
		if err != nil || !near(got[0].Chance, want, 1e-5, 0) || got[1].Chance != 0 ||
			!near(got[0].Intensity, 2.68+1.72*math.Log10(velocity), 1e-6, 0) {
			t.Errorf("%+v, %v, want %v", got, err, want)
		}
	}
}

// speedometer makes the loss on a trillion yen read the velocity, in units of 1e-9 cm/s.
var speedometer = []LossFunction{{Measure: Velocity, Points: []Point{{0, 0}, {1000, 1}}}}

func TestARuptureShakesAsItsNearestPlane(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 22))
	for range 40 {
		s, at := Scenario{Magnitude: 8, Rate: 1, Renewal: &nankai}, exposure("P", somewhere(r), 1e12)
		at.AVS30 = 200
		nearest := math.Inf(1)
		var parts []Part
		for _, dip := range []float64{0, 30, 90} {
			parts = append(parts, FromCorner(somewhere(r), 5, Plane{360 * r.Float64(), dip, 80, 30}))
			nearest = min(nearest, directDistance(*parts[len(parts)-1].scenario(), siteOf(at)))
		}
		s.SetParts(parts...)
		m := &Model{Relation: SiMidorikawa, Functions: speedometer, Scenarios: []Scenario{s}}
		if got, want := float64(run(t, m, at).Losses[0])/1e9, medianVelocity(s, nearest)*math.Pow(2, 0.852); !near(got, want, 1e-3, 1e-6) {
			t.Errorf("%v cm/s at %v km, want %v", got, nearest, want)
		}
		settings, scenarios, _ := m.Encode()
		if again, err := Decode(settings, scenarios); err != nil || !reflect.DeepEqual(again, m) {
			t.Fatalf("stored %+v, %v", again, err)
		}
		if _, err := Decode(settings, scenarios[:1+r.IntN(len(scenarios)-1)]); err == nil {
			t.Error("a model that was cut short was read")
		}
	}
}

func TestEventTreesTakeTheMotionOfRock(t *testing.T) {
	// A state whose median is the motion is reached half the time.
	s := Scenario{Site: tokyo, Depth: 20, Magnitude: 7, Rate: 1}
	first, _ := method.Numbered(1)
	onGround := directMotion(SiMidorikawa, s, 20)
	for version, median := range map[method.Version]float64{first: onGround, {}: onGround / 1.4} {
		m := &Model{Method: version, Relation: SiMidorikawa, Scenarios: []Scenario{s},
			Trees: []Tree{{States: []Fragility{{Shaking, median, 0.4, 1, 1}}}}}
		if got := run(t, m, exposure("P", tokyo, 1e9)).Losses[0]; !near(float64(got), 0.5e9, 1e-4, 0) {
			t.Errorf("method %d: %v", version.Number(), got)
		}
	}
}

func TestClassesGoByTheYearBuilt(t *testing.T) {
	m := &Model{Relation: SiMidorikawa, Scenarios: []Scenario{{Site: tokyo, Depth: 20, Magnitude: 7}}}
	for from, ratio := range map[int]float64{1982: 0.1, 1962: 0.5, 1972: 0.3} {
		m.Functions = append(m.Functions, LossFunction{Measure: Velocity, BuiltFrom: from, Points: []Point{{0, ratio}}})
	}
	for built, want := range map[int32]domain.Yen{1900: 500, 1971: 500, 1972: 300, 1981: 300, 0: 300, 1982: 100, 2020: 100} {
		e := exposure("P", tokyo, 1000)
		e.YearBuilt = built
		if result := run(t, m, e); result.Losses[0] != want || (result.undated.Count == 1) != (built == 0) {
			t.Errorf("built in %d: %v", built, result.Losses[0])
		}
	}
}

func TestSharedMotionSetsTheTail(t *testing.T) {
	// With very many like facilities at the median, and half of the variance 0.4² shared, the
	// share lost at the 80th percentile is Φ(0.8416 √0.08 / √(0.08 + 0.5²)).
	s := Scenario{ID: "S", Site: tokyo, Depth: 20, Magnitude: 7, Rate: -math.Log(1-1.0/200) / 0.2}
	var exposures []event.Exposure
	for i := range 3000 {
		exposures = append(exposures, exposure(fmt.Sprint(i), tokyo, 1e6))
	}
	result := run(t, &Model{Relation: Annaka, Scenarios: []Scenario{s}, Sampling: Sampling{ByWeight: true, SharedMotion: 0.5, Seed: 1},
		Trees: []Tree{{States: []Fragility{{Shaking, directMotion(Annaka, s, 20), 0.5, 1, 1}}}}}, exposures...)
	stages, err := result.Convergence(t.Context(), 6, 200)
	if err != nil || len(stages) != 6 {
		t.Fatal(stages, err)
	}
	whole, want := stages[5], 3e9*distuv.UnitNormal.CDF(0.8416*math.Sqrt(0.08/0.33))
	if !near(float64(whole.Points[0].Loss), want, 0.005, 0) || !near(float64(whole.Mean), 1.5e9*s.Rate, 0.005, 0) {
		t.Errorf("%+v, want %.0f", whole, want)
	}
	if stages[0].Errors[0] <= stages[4].Errors[0] || stages[4].Errors[0] == 0 {
		t.Errorf("the errors do not fall: %+v", stages)
	}
}

func TestDamageIsScaledToPastClaims(t *testing.T) {
	// 10% of 1,000,000 less a deductible of 50,000 is 50,000. Claims of 100,000 on half the cover
	// are 200,000 today, which needs a loss ratio of 25%.
	s, e := Scenario{ID: "S", Site: tokyo, Depth: 20, Magnitude: 7}, exposure("P", tokyo, 1e6)
	e.Deductible = 50_000
	m := &Model{Relation: Annaka, Scenarios: []Scenario{s}, Functions: []LossFunction{{Points: []Point{{0, 0.1}}}}}
	p, _ := NewPortfolio(m)
	p.Add(&e)
	tests, err := p.ScaleTo(t.Context(), []PastEarthquake{{s, 100_000, 500_000}})
	if err != nil || !near(m.DamageScale, 2.5, 1e-4, 0) || tests[0].Unscaled != 50_000 ||
		!near(float64(tests[0].Scaled), 200_000, 1e-4, 0) {
		t.Errorf("scale %v: %+v, %v", m.DamageScale, tests, err)
	}
	// No scale loses more than the whole value.
	if _, err := p.ScaleTo(t.Context(), []PastEarthquake{{Scenario: s, Claims: 990_000}}); domain.CodeOf(err) != "seismic.cannot_scale" {
		t.Error(err)
	}
}
