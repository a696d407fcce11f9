package windflood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// trialHistories is the number of histories that are drawn from a fit to test it.
const trialHistories = 500

// Test names a test of fit.
type Test string

// The tests of fit.
const (
	dispersionTest Test = "dispersion"         // of the yearly counts, against Poisson
	kolmogorovTest Test = "kolmogorov-smirnov" // of all of a line's losses
	andersonTest   Test = "anderson-darling"   // of those above its threshold
)

// Goodness is the result of a test of fit.
type Goodness struct {
	Line      Line    `json:"line,omitempty"`
	Test      Test    `json:"test"`
	Statistic float64 `json:"statistic"`
	// Chance is that of so large a statistic if the model is right. It is nil if too few trials could be fitted.
	Chance *float64 `json:"p_value"`
}

// Rejects reports whether the fit fails the test at 5%.
func (g Goodness) Rejects() bool { return g.Chance != nil && *g.Chance < 0.05 }

func (m *Model) goodness(ctx context.Context) (results []Goodness, err error) {
	if freedom := float64(len(m.sample.years) - 1); m.Fit.Size == 0 && freedom > 0 {
		statistic := freedom * m.Fit.Variance / m.Fit.Rate
		results = append(results, Goodness{"", dispersionTest, statistic, new(distuv.ChiSquared{K: freedom}.Survival(statistic))})
	}
	for j := range m.Fit.Lines {
		ofLine, err := m.testLine(ctx, j)
		if err != nil {
			return nil, err
		}
		results = append(results, ofLine...)
	}
	return results, nil
}

// testLine finds each chance by fitting histories drawn from the fit. Published tables would flatter it, since they
// assume parameters that were not estimated from the same losses.
func (m *Model) testLine(ctx context.Context, line int) (results []Goodness, err error) {
	fitted, observed := m.Fit.Lines[line], m.sample.sorted(line)
	trials := make([][]float64, trialHistories)
	err = portable.Runner{}.Run(ctx, trialHistories, func(_, i int) error {
		stream := portable.NewStream(m.Inputs.Options.Seed, trialStreams|uint64(line*trialHistories+i))
		drawn := make([]float64, len(observed))
		for k := range drawn {
			drawn[k] = fitted.exceeded(stream.Uniform())
		}
		slices.Sort(drawn)
		if again, err := refit(fitted, drawn, m.Inputs.Options.Method); err == nil {
			trials[i] = again.statistics(drawn)
		}
		return nil
	})
	trials = slices.DeleteFunc(trials, func(statistics []float64) bool { return statistics == nil })
	for k, statistic := range fitted.statistics(observed) {
		result := Goodness{Line: fitted.Line, Test: []Test{kolmogorovTest, andersonTest}[k], Statistic: statistic}
		asLarge := 0
		for _, trial := range trials {
			if trial[k] >= statistic {
				asLarge++
			}
		}
		if len(trials) >= trialHistories/2 {
			result.Chance = new(float64(asLarge+1) / float64(len(trials)+1))
		}
		results = append(results, result)
	}
	return results, err
}

// statistics returns Kolmogorov and Smirnov's D of the rising losses and, if there is a tail, Anderson and Darling's A² of it.
func (s Severity) statistics(sorted []float64) []float64 {
	var distance float64
	for i, loss := range sorted {
		below, n := 1-s.Survival(loss), float64(len(sorted))
		distance = max(distance, below-float64(i)/n, float64(i+1)/n-below)
	}
	if !s.HasTail() {
		return []float64{distance}
	}
	tail := sorted[atOrBelow(sorted, s.Threshold):]
	// A loss beyond the tail's end counts as very unlikely, rather than impossible.
	const least = 1e-12
	beyond := func(loss float64) float64 { return min(max(s.Survival(loss)/s.above(), least), 1-least) }
	n := float64(len(tail))
	squared := -n
	for i, loss := range tail {
		squared -= float64(2*i+1) / n * (math.Log1p(-beyond(loss)) + math.Log(beyond(tail[len(tail)-1-i])))
	}
	return []float64{distance, squared}
}

// Warnings names each test that the fit fails.
func (s *Study) Warnings() (warnings []domain.Message) {
	for _, g := range s.Goodness {
		if g.Rejects() {
			code := domain.Code("windflood.rejected." + g.Test)
			warnings = append(warnings, domain.Say(code, g.Line.Arg("line"), amount("chance", *g.Chance)))
		}
	}
	return warnings
}
