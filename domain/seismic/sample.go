package seismic

import (
	"cmp"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Sampling asks for damage states to be drawn, in place of expected losses.
type Sampling struct {
	// Samples is the number of outcomes of each scenario. If it is 0 and ByWeight is not set, nothing is drawn.
	Samples int `json:"samples"`
	// Correlation joins the damage of facilities within one earthquake.
	Correlation float64 `json:"correlation"`
	Seed        uint64  `json:"seed,string"`
	// ByWeight gives each scenario outcomes in proportion to its part of the mean loss, in place of Samples.
	ByWeight bool `json:"by_weight,omitempty"`
	// SharedMotion is the part of the variance of ln motion that all facilities have in common within one
	// earthquake. If it is above 0, it takes the place of Correlation.
	SharedMotion float64 `json:"shared_motion,omitempty"`
}

// Draws reports whether any damage is drawn.
func (s Sampling) Draws() bool { return s.Samples > 0 || s.ByWeight }

// correlation returns that of a tree's facilities. A state is reached when the scatter of motion, less that of the
// facility's strength, passes a threshold. So to share a part of the first is to correlate that difference, and
// the steepest curve is correlated most.
func (s Sampling) correlation(tree *Tree) float64 {
	if s.SharedMotion == 0 {
		return s.Correlation
	}
	beta := math.Inf(1)
	for _, state := range tree.States {
		beta = min(beta, state.Beta)
	}
	return s.SharedMotion * scatter * scatter / (scatter*scatter + float64(beta*beta))
}

// Sampling by weight makes about drawBudget draws, within these bounds on the outcomes of all scenarios.
const (
	drawBudget     = 20_000_000
	fewestOutcomes = 5000
	mostOutcomes   = 40_000
	// unsampled is the part of the mean loss whose scenarios, the slightest, stay at their expected losses.
	unsampled = 0.01
)

// outcomes returns the number to draw for each scenario, from their expected losses.
func (s Sampling) outcomes(scenarios []Scenario, losses []domain.Yen, facilities int) []int {
	if !s.ByWeight {
		return slices.Repeat([]int{s.Samples}, len(scenarios))
	}
	weights, order := make([]float64, len(scenarios)), make([]int, len(scenarios))
	for i := range scenarios {
		weights[i], order[i] = scenarios[i].Rate*float64(losses[i]), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(losses[a], losses[b]) })
	mean, passed := portable.Sum(weights), 0.0
	total := float64(min(max(drawBudget/facilities, fewestOutcomes), mostOutcomes))
	counts := make([]int, len(scenarios))
	for _, i := range order {
		passed += weights[i]
		if weights[i] > 0 && passed > unsampled*mean {
			counts[i] = max(1, int(math.Round(total*weights[i]/mean)))
		}
	}
	return counts
}

// sampler draws end states. In each outcome of a scenario a facility has the
// normal score √ρ η + √(1 − ρ) ε, where η is shared and ε is its own, and takes
// the end state at that quantile. So its expected loss is unchanged for any ρ.
// Random numbers go by the names of scenario and facility, not by their order.
type sampler struct {
	seed uint64
	// scenarios are those that have outcomes. Those of the ith lie from first[i] up to first[i+1].
	scenarios []Scenario
	first     []int
	keys      []uint64  // by scenario
	shared    []float64 // η, by outcome
}

func newSampler(seed uint64, scenarios []Scenario, outcomes []int) *sampler {
	s := &sampler{seed: seed, first: []int{0}}
	for i, count := range outcomes {
		if count == 0 {
			continue
		}
		key := xxhash.Sum64String(scenarios[i].ID)
		stream := portable.NewStream(seed, key)
		for outcome := range count {
			// One η from each equally likely stratum steadies the tail.
			s.shared = append(s.shared, score((float64(outcome)+float64(stream.Uniform()))/float64(count)))
		}
		s.scenarios = append(s.scenarios, scenarios[i])
		s.first = append(s.first, len(s.shared))
		s.keys = append(s.keys, key)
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
func (s *sampler) draw(w *worker, key uint64, cover *terms, v *vulnerability, hit []int32, logMotions []float64) {
	common, own := math.Sqrt(v.correlation), math.Sqrt(1-v.correlation)
	for i, logMotion := range logMotions {
		cell, across := locate(logMotion)
		if cell < v.tree.first {
			continue
		}
		scenario := w.sources[hit[i]].scenario
		first, end := s.first[scenario], s.first[scenario+1]
		stream := portable.NewStream(s.seed^key, s.keys[scenario])
		lightest, sums := v.thresholds[0].at(cell, across), w.losses[first:end]
		for outcome, shared := range s.shared[first:end] {
			z := float64(common*shared) + float64(own*stream.Normal())
			if z <= lightest {
				continue
			}
			k := 0
			for k+1 < len(v.thresholds) && z > v.thresholds[k+1].at(cell, across) {
				k++
			}
			sums[outcome] += wholeYen(cover.pay(v.tree.ratios[k]))
		}
	}
}
