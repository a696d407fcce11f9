package seismic

import (
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain/portable"
)

// sampler draws end states. In each sample of a scenario a facility has the
// normal score √ρ η + √(1 − ρ) ε, where η is shared and ε is its own, and takes
// the end state at that quantile. So its expected loss is unchanged for any ρ.
// Random numbers go by the names of scenario and facility, not by their order.
type sampler struct {
	Sampling
	keys   []uint64  // by scenario
	shared []float64 // √ρ η, by scenario, then sample
	own    float64   // √(1 − ρ)
}

func newSampler(settings Sampling, scenarios []Scenario) *sampler {
	s := &sampler{Sampling: settings, own: math.Sqrt(1 - settings.Correlation)}
	for i := range scenarios {
		key := xxhash.Sum64String(scenarios[i].ID)
		s.keys = append(s.keys, key)
		stream := portable.NewStream(s.Seed, key)
		for sample := range s.Samples {
			// One η from each equally likely stratum steadies the tail.
			eta := score((float64(sample) + float64(stream.Uniform())) / float64(s.Samples))
			s.shared = append(s.shared, math.Sqrt(s.Correlation)*eta)
		}
	}
	return s
}

// score is the normal quantile, kept finite.
func score(p float64) float64 { return portable.NormalQuantile(min(max(p, 1e-300), 1-1e-15)) }

// thresholds returns, for each loss ratio, the score above which it is reached.
func (t *tabulated) thresholds() []column {
	scores := make([]column, len(t.reached))
	for k := range scores {
		for node := t.first; node <= cells; node++ {
			scores[k][node] = -score(t.reached[k][node])
		}
	}
	return scores
}

// draw adds one facility's sampled payments to the worker's sums.
func (s *sampler) draw(w *worker, fac *facility, v *vulnerability, hit []int32, logMotions []float64) {
	for i, logMotion := range logMotions {
		cell, across := locate(logMotion)
		if cell < v.tree.first {
			continue
		}
		scenario := w.sources[hit[i]].scenario
		stream := portable.NewStream(s.Seed^fac.key, s.keys[scenario])
		lightest, sums := v.thresholds[0].at(cell, across), w.sampled[scenario*s.Samples:][:s.Samples]
		for sample, shared := range s.shared[scenario*s.Samples:][:s.Samples] {
			z := shared + float64(s.own*stream.Normal())
			if z <= lightest {
				continue
			}
			k := 0
			for k+1 < len(v.thresholds) && z > v.thresholds[k+1].at(cell, across) {
				k++
			}
			sums[sample] += wholeYen(fac.pay(v.tree.ratios[k]))
		}
	}
}
