package windflood

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

// Fit is a full set of parameters, each rounded to ten significant digits.
type Fit struct {
	Rate     float64 `json:"rate"`     // the mean number of events in a year
	Variance float64 `json:"variance"` // of the observed years' numbers of events
	// Size is the negative binomial's, or 0 for Poisson.
	Size float64 `json:"size,omitempty"`
	// Tau is Kendall's τ, averaged over the pairs of lines; 0 for one line.
	Tau float64 `json:"tau,omitempty"`
	// Theta is the Gumbel copula's 1/(1 − τ). It is 0 if there is none: for one line, τ below 0, or τ of 1.
	Theta float64    `json:"theta,omitempty"`
	Lines []Severity `json:"lines"`
}

// fit estimates the parameters, and refuses those that the options cannot use.
func (s sample) fit(o Options, version method.Version) (Fit, error) {
	suggest := method.Pick(version, method.WindThreshold, s.suggestSeverity, s.suggestSeverity1)
	f, err := s.fitWith(o.Frequency, func(j int) (Severity, error) {
		line := s.lines[j]
		threshold, given := o.Thresholds[line]
		if !given {
			return suggest(j, o.Method)
		}
		severity, err := fitSeverity(line, s.sorted(j), threshold, o.Method)
		if err != nil {
			return Severity{}, err
		}
		return severity, severity.checkMean()
	})
	switch {
	case err != nil:
		return Fit{}, err
	case o.Frequency == NegativeBinomial && f.Size == 0:
		return Fit{}, domain.Refuse("windflood.not_dispersed", amount("variance", f.Variance), amount("rate", f.Rate))
	case o.Dependence == Gumbel && f.Tau < 0:
		return Fit{}, domain.Refuse("windflood.negative_tau", amount("tau", f.Tau))
	}
	return f, nil
}

func (s Severity) checkMean() error {
	switch {
	case s.tailShape() < 1:
		return nil
	case s.HasTail():
		return s.Line.refuse("windflood.infinite_tail_mean", amount("xi", s.Xi))
	}
	return s.Line.refuse("windflood.infinite_mean", amount("alpha", s.Alpha))
}

// fitWith estimates the frequency and the copula around the given severities. The negative binomial matches the
// mean and variance, and falls back on Poisson where the variance is no larger than the mean.
func (s sample) fitWith(frequency Frequency, severity func(line int) (Severity, error)) (Fit, error) {
	f := Fit{Lines: make([]Severity, len(s.lines))}
	for j := range s.lines {
		var err error
		f.Lines[j], err = severity(j)
		if err != nil {
			return Fit{}, err
		}
	}
	counts := s.counts()
	mean, variance := portable.Mean(counts), 0.0
	for _, count := range counts {
		variance += (count - mean) * (count - mean) / float64(max(len(counts)-1, 1))
	}
	f.Rate, f.Variance = portable.Round10(mean), portable.Round10(variance)
	if frequency == NegativeBinomial && f.Variance > f.Rate {
		f.Size = portable.Round10(mean * mean / (variance - mean))
	}
	if pairs := s.pairs(); len(pairs) > 0 {
		var sum float64
		for _, pair := range pairs {
			sum += pair.tau
		}
		tau := sum / float64(len(pairs))
		f.Tau = portable.Round10(tau)
		if f.Tau >= 0 && f.Tau < 1 {
			f.Theta = portable.Round10(1 / (1 - tau))
		}
	}
	return f, nil
}

// A pair is the rank correlation of two lines.
type pair struct {
	first, second Line
	tau           float64
}

func (s sample) pairs() (pairs []pair) {
	for j := range s.lines {
		for k := range j {
			pairs = append(pairs, pair{s.lines[k], s.lines[j], kendall(s.losses[k], s.losses[j])})
		}
	}
	return pairs
}

// inverseTheta returns 1/θ for the given dependence: 1 for independent lines, and 0 for comonotone ones.
func (f Fit) inverseTheta(dependence Dependence) float64 {
	switch {
	case dependence == Independent:
		return 1
	case dependence == Comonotone || f.Tau >= 1:
		return 0
	}
	return 1 / max(f.Theta, 1)
}

// eventSurvival returns the probability with which one event must exceed a loss, for some event of a year to exceed
// it once in the given period. It is above 1 if events are rarer than that.
func (f Fit) eventSurvival(period float64) float64 {
	exceedances := -portable.Log1p(-1 / period) // expected in a year
	if f.Size > 0 {
		exceedances = f.Size * portable.Expm1(exceedances/f.Size)
	}
	return exceedances / f.Rate
}

// annualProbability is the inverse of eventSurvival: the probability that some event of a year exceeds the loss.
func (f Fit) annualProbability(eventSurvival float64) float64 {
	exceedances := float64(f.Rate * eventSurvival)
	if f.Size > 0 {
		exceedances = float64(f.Size * portable.Log1p(exceedances/f.Size))
	}
	return -portable.Expm1(-exceedances)
}
