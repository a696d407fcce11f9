package seismic

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/portable"
)

// This file works the method out directly, with the standard library and no
// tables, as the reference for the other tests.

// directMotion is the published relation as printed.
func directMotion(relation Relation, s Scenario, distance float64) float64 {
	m, h := s.Magnitude, min(s.Depth, 100)
	if relation == Annaka {
		return math.Pow(10, 0.627*m+0.00671*h-2.212*math.Log10(distance+0.35*math.Exp(0.65*m))+1.711)
	}
	m = min(m, 8.3)
	d := map[Setting]float64{Interface: 0.01, Intraslab: 0.22}[s.Setting]
	return math.Pow(10, 0.5*m+0.0043*h+d+0.61-math.Log10(distance+0.0055*math.Pow(10, 0.5*m))-0.003*distance)
}

// directDistance uses the haversine and the initial bearing, and for a plane
// finds its nearest point in three dimensions.
func directDistance(s Scenario, to Site) float64 {
	rad := func(x float64) float64 { return x * math.Pi / 180 }
	lat1 := rad(s.Latitude)
	lat2 := rad(to.Latitude)
	dLon := rad(to.Longitude - s.Longitude)
	up, over := math.Sin((lat2-lat1)/2), math.Sin(dLon/2)
	hav := up*up + math.Cos(lat1)*math.Cos(lat2)*over*over
	arc := 2 * 6371 * math.Asin(math.Sqrt(hav))
	bearing := math.Atan2(math.Sin(dLon)*math.Cos(lat2), math.Cos(lat1)*math.Sin(lat2)-math.Sin(lat1)*math.Cos(lat2)*math.Cos(dLon))
	x := arc * math.Cos(bearing-rad(s.Plane.Strike))
	y := arc * math.Sin(bearing-rad(s.Plane.Strike))
	z := -s.Depth
	sinDip, cosDip := math.Sincos(rad(s.Plane.Dip))
	u := max(-s.Plane.Length/2, min(s.Plane.Length/2, x))
	v := max(-s.Plane.Width/2, min(s.Plane.Width/2, y*cosDip+z*sinDip))
	return math.Hypot(x-u, math.Hypot(y-v*cosDip, z-v*sinDip))
}

// directTree walks every path of the tree at each motion of a quadrature over
// the scatter, and returns the expectation of pay.
func directTree(tree Tree, median float64, pay func(lossRatio float64) float64) float64 {
	var walk func(motion, left float64, rest []Hazard) float64
	walk = func(motion, left float64, rest []Hazard) (sum float64) {
		if len(rest) == 0 {
			return pay(1 - left)
		}
		reached, ratio := 1.0, 0.0
		for _, state := range tree.States {
			if state.Hazard == rest[0] {
				next := min(reached, distuv.UnitNormal.CDF(math.Log(motion*state.Amplification/state.Median)/state.Beta))
				sum += (reached - next) * walk(motion, left*(1-ratio), rest[1:])
				reached, ratio = next, state.LossRatio
			}
		}
		return sum + reached*walk(motion, left*(1-ratio), rest[1:])
	}
	sum := 0.0
	for i, z := range scatterNodes {
		sum += scatterWeights[i] * distuv.UnitNormal.Prob(z) * walk(median*math.Exp(0.4*z), 1, []Hazard{Liquefaction, Shaking, Fire})
	}
	return sum
}

var scatterNodes, scatterWeights = func() (nodes, weights []float64) {
	nodes, weights = make([]float64, 240), make([]float64, 240)
	quad.Legendre{}.FixedLocations(nodes, weights, -9, 9)
	return nodes, weights
}()

func directFunction(f LossFunction, motion float64) float64 {
	for i, p := range f.Points {
		if motion <= p.Motion {
			if i == 0 {
				return p.LossRatio
			}
			q := f.Points[i-1]
			return q.LossRatio + (p.LossRatio-q.LossRatio)*(motion-q.Motion)/(p.Motion-q.Motion)
		}
	}
	return f.Points[len(f.Points)-1].LossRatio
}

var tenPoints = LossFunction{Points: []Point{
	{0, 0}, {50, 0}, {100, 0.002}, {200, 0.015}, {300, 0.04}, {400, 0.08}, {600, 0.2}, {800, 0.35}, {1200, 0.6}, {2000, 0.9},
}}

func exposure(policy string, at Site, sumInsured domain.Yen) event.Exposure {
	return event.Exposure{Policy: policy, Line: domain.Fire, SumInsured: sumInsured,
		Risk: event.Risk{Latitude: degrees(at.Latitude), Longitude: degrees(at.Longitude)}}
}

func siteOf(e event.Exposure) Site { return Site{e.Latitude.Float(), e.Longitude.Float()} }

// somewhere draws from a grid, so that test inputs have the same bits everywhere.
func somewhere(r *rand.Rand) Site {
	return Site{float64(330000+r.IntN(50000)) / 1e4, float64(1350000+r.IntN(70000)) / 1e4}
}

func randomScenarios(r *rand.Rand, n int, planes bool) (scenarios []Scenario) {
	for i := range n {
		s := Scenario{ID: fmt.Sprint("S", i), Site: somewhere(r), Depth: float64(5 + r.IntN(55)), Magnitude: float64(500+r.IntN(330)) / 100,
			Rate: float64(1+r.IntN(100)) / float64(100*n)}
		if planes && i%3 == 0 {
			s.Setting = Setting(r.IntN(3))
			s.Depth = float64(40 + r.IntN(120))
			s.Magnitude = float64(700+r.IntN(200)) / 100
			s.Plane = Plane{float64(r.IntN(360)), float64(1 + r.IntN(90)), float64(1 + r.IntN(400)), float64(1 + r.IntN(80))}
		}
		scenarios = append(scenarios, s)
	}
	return scenarios
}

func randomExposures(r *rand.Rand, n int, varied bool) (exposures []event.Exposure) {
	for i := range n {
		e := exposure(fmt.Sprint("P", i), somewhere(r), domain.Yen(1+r.IntN(99))*domain.Oku)
		if varied {
			e.Structure, e.Soil = []string{"wood", "RC", "鉄骨造"}[r.IntN(3)], []string{"1", "8", "16"}[r.IntN(3)]
			e.Prefecture = domain.Prefecture(r.IntN(48))
			if i%2 == 0 {
				e.Deductible = e.SumInsured / domain.Yen(10+r.IntN(90))
				e.Limit = e.SumInsured / 4
				e.PayoutShare = domain.Fraction(int64(1+r.IntN(10)), 10)
			}
		}
		exposures = append(exposures, e)
	}
	return exposures
}

func tryRun(m *Model, threads int, exposures ...event.Exposure) (*Result, error) {
	p, err := NewPortfolio(m)
	if err != nil {
		return nil, err
	}
	for i := range exposures {
		p.Add(&exposures[i])
	}
	return p.Run(context.Background(), portable.Runner{Threads: threads})
}

func run(t testing.TB, m *Model, exposures ...event.Exposure) *Result {
	t.Helper()
	r, err := tryRun(m, 0, exposures...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(got, want, relative, absolute float64) bool {
	return math.Abs(got-want) <= relative*math.Abs(want)+absolute
}
