package seismic

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/isewan/isewan/domain/portable"
)

// Ground is a site with the mean speed of shear waves in its top 30 m, in m/s.
type Ground struct {
	Site
	AVS30 float64
}

// Check returns what is wrong with the ground.
func (g *Ground) Check() Problems {
	problems := g.Site.Check()
	problems.Within("avs30", g.AVS30, 50, 3000)
	return problems
}

// SiteHazard is how likely a site is to feel intensity 6-lower or more within the Horizon.
type SiteHazard struct {
	Chance float64
	// Scenario is the one that adds most to the chance, if any does, and Intensity its median intensity at the site.
	Scenario  string
	Intensity float64
}

// HazardAt returns the hazard at each site. A fault with a Renewal breaks at most once within
// the Horizon, so Renew must have set its rates. All other earthquakes come at random.
func HazardAt(ctx context.Context, runner portable.Runner, relation Relation, scenarios []Scenario, sites []Ground) ([]SiteHazard, error) {
	scenarios, _, _ = Shallow(scenarios)
	softest := math.Inf(1)
	for _, site := range sites {
		softest = min(softest, site.AVS30)
	}
	floor := math.Ln10*((sixLower-intensityBase)/intensitySlope-scatterCut*widestScatter) - logGain(softest)
	f, err := newField(ctx, portable.Runner{Threads: runner.Threads}, scenarios, relation.velocity, floor)
	if err != nil {
		return nil, err
	}
	hazards := make([]SiteHazard, len(sites))
	return hazards, runner.Run(ctx, len(sites), func(_, i int) error {
		hazards[i] = f.hazard(scenarios, sites[i])
		return nil
	})
}

func (f *field) hazard(scenarios []Scenario, ground Ground) (hazard SiteHazard) {
	site, gain := ground.vector(), logGain(ground.AVS30)
	var atRandom, most float64 // expected numbers within the Horizon
	byFault := map[Renewal]float64{}
	for i := range f.footprints {
		c2 := f.footprints[i].chord2(site)
		if c2 > f.footprints[i].reach*f.footprints[i].reach {
			continue
		}
		source := &f.sources[i]
		s, distance := &scenarios[source.scenario], math.Sqrt(source.distance2(site, c2))
		logVelocity := source.logMotion(distance)
		median := intensity(logVelocity + gain)
		deviation := intensitySlope * velocityScatter(s.Setting, distance, portable.Exp(logVelocity)/rockToReference)
		expected := float64(Horizon * s.Rate * above((sixLower-median)/deviation))
		if s.Renewal != nil {
			byFault[*s.Renewal] += expected
		} else {
			atRandom += expected
		}
		if expected > most {
			most = expected
			hazard.Scenario, hazard.Intensity = s.ID, median
		}
	}
	spared := portable.Exp(-atRandom)
	for _, chance := range slices.Sorted(maps.Values(byFault)) {
		spared *= 1 - min(chance, 1)
	}
	hazard.Chance = 1 - spared
	return hazard
}

// above is the probability that a standard normal variable, cut at scatterCut on both sides, is above z.
func above(z float64) float64 {
	if z >= scatterCut {
		return 0
	}
	tail := portable.NormalCDF(-scatterCut)
	return min(1, (portable.NormalCDF(-z)-tail)/(1-tail-tail))
}

// HazardRelation returns the relation for velocity that goes with the model: its own, or else that of the national hazard map.
func (m *Model) HazardRelation() Relation {
	if m.Measure() == Velocity {
		return m.Relation
	}
	return SiMidorikawa
}
