package windflood

import (
	"math"
	"slices"
	"sort"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// minAbove is the fewest losses above a threshold from which a tail is fitted.
const minAbove = 3

// Severity is the law of one line's loss from an event, in the history's unit. Up to the threshold u it is Pareto,
// P(X > x) = (β/x)^α; the excess over u is generalised Pareto, P(X − u > y | X > u) = (1 + ξy/σ)^(−1/ξ).
type Severity struct {
	Line      Line    `json:"line"`
	Alpha     float64 `json:"alpha"`
	Beta      float64 `json:"beta"`
	Threshold float64 `json:"threshold,omitempty"` // 0 if it has no tail
	Xi        float64 `json:"xi,omitempty"`
	Sigma     float64 `json:"sigma,omitempty"`
}

// HasTail reports whether a generalised Pareto tail is spliced on.
func (s Severity) HasTail() bool { return s.Threshold > 0 }

// above returns the probability that a loss reaches the tail.
func (s Severity) above() float64 {
	if !s.HasTail() {
		return 0
	}
	return min(portable.Pow(s.Beta/s.Threshold, s.Alpha), 1)
}

// Survival returns the probability that a loss exceeds x.
func (s Severity) Survival(x float64) float64 {
	if !s.HasTail() || x < s.Threshold {
		return min(portable.Pow(s.Beta/x, s.Alpha), 1)
	}
	y := (x - s.Threshold) / s.Sigma
	if s.Xi == 0 {
		return s.above() * portable.Exp(-y)
	}
	return s.above() * portable.Exp(-portable.Log1p(max(s.Xi*y, -1))/s.Xi)
}

// exceeded returns the loss that is exceeded with the given probability.
func (s Severity) exceeded(survival float64) float64 { return s.quantile(survival, s.above()) }

func (s Severity) quantile(survival, above float64) float64 {
	if survival >= above {
		return float64(s.Beta * portable.Pow(survival, -1/s.Alpha))
	}
	depth := portable.Log(above / survival)
	if s.Xi != 0 {
		depth = portable.Expm1(float64(s.Xi*depth)) / s.Xi
	}
	return portable.MulAdd(s.Sigma, depth, s.Threshold)
}

// Bound returns the largest possible loss, which is infinite unless ξ is negative.
func (s Severity) Bound() float64 {
	if s.Xi >= 0 {
		return math.Inf(1)
	}
	return s.Threshold - s.Sigma/s.Xi
}

// tailShape returns the shape of the far tail: the mean is infinite from 1, and the variance from ½.
func (s Severity) tailShape() float64 {
	if s.HasTail() {
		return s.Xi
	}
	return 1 / s.Alpha
}

// fitSeverity fits rising losses, with a tail above threshold unless that is NoTail.
func fitSeverity(line Line, sorted []float64, threshold float64, method Method) (Severity, error) {
	if sorted[0] == sorted[len(sorted)-1] {
		return Severity{}, domain.Refuse("windflood.equal_losses", line.Arg("line"))
	}
	s := Severity{Line: line, Threshold: max(threshold, 0)}
	tail := sorted[atOrBelow(sorted, s.Threshold):]
	if s.HasTail() && len(tail) < minAbove {
		return Severity{}, line.refuse("windflood.thin_tail", amount("threshold", threshold),
			domain.Count("count", len(tail)), domain.Count("min", minAbove), amount("limit", sorted[len(sorted)-minAbove]))
	}
	if method == Likelihood {
		s.Alpha, s.Beta = paretoByLikelihood(sorted, s.Threshold)
	} else {
		s.Alpha, s.Beta = paretoByRegression(sorted)
	}
	if s.HasTail() {
		if least := max(sorted[0], s.Beta); s.Threshold <= least {
			return Severity{}, line.refuse("windflood.low_threshold", amount("threshold", threshold), amount("limit", least))
		}
		if method == Likelihood {
			s.Xi, s.Sigma = tailByLikelihood(tail, s.Threshold)
		} else {
			s.Xi, s.Sigma = tailByRegression(sorted, s.Threshold)
		}
		if !(s.Sigma > 0 && s.Sigma < math.MaxFloat64) {
			return Severity{}, line.refuse("windflood.no_scale", amount("threshold", threshold))
		}
	}
	for _, parameter := range []*float64{&s.Alpha, &s.Beta, &s.Xi, &s.Sigma} {
		*parameter = portable.Round10(*parameter)
	}
	return s, nil
}

func atOrBelow(sorted []float64, x float64) int {
	return sort.Search(len(sorted), func(i int) bool { return sorted[i] > x })
}

// paretoByRegression regresses ln rank, the largest loss being 1, on ln loss.
func paretoByRegression(sorted []float64) (alpha, beta float64) {
	n := len(sorted)
	logLoss, logRank := make([]float64, n), make([]float64, n)
	for i, loss := range sorted {
		logLoss[i], logRank[i] = portable.Log(loss), portable.Log(float64(n-i))
	}
	slope, intercept := regress(logLoss, logRank)
	return -slope, portable.Exp((intercept - portable.Log(float64(n))) / -slope)
}

// tailByRegression regresses the mean excess over v on v, from the last loss below the threshold.
func tailByRegression(sorted []float64, threshold float64) (xi, sigma float64) {
	below, _ := slices.BinarySearch(sorted, threshold)
	slope, intercept := regress(meanExcess(sorted[below-1:]))
	if !(slope > -1+1e-9) { // the largest losses are all equal
		return 0, 0
	}
	return slope / (1 + slope), intercept / (1 + slope)
}

// meanExcess returns each of the rising losses but the largest, and the mean amount by which the larger ones exceed it.
func meanExcess(sorted []float64) (levels, excesses []float64) {
	n := len(sorted)
	sums := make([]float64, n+1) // of the losses from each one up
	for i := n - 1; i >= 0; i-- {
		sums[i] = sums[i+1] + sorted[i]
	}
	for _, v := range sorted {
		if larger := atOrBelow(sorted, v); larger < n {
			levels, excesses = append(levels, v), append(excesses, sums[larger]/float64(n-larger)-v)
		}
	}
	return levels, excesses
}

// regress is ordinary least squares. Gonum's sums in an order that depends on the machine.
func regress(xs, ys []float64) (slope, intercept float64) {
	meanX, meanY := portable.Mean(xs), portable.Mean(ys)
	var xx, xy float64
	for i, x := range xs {
		xx, xy = portable.MulAdd(x-meanX, x-meanX, xx), portable.MulAdd(x-meanX, ys[i]-meanY, xy)
	}
	slope = xy / xx
	return slope, portable.MulAdd(-slope, meanX, meanY)
}

// plottingPosition is the expected probability of exceeding the ith smallest of n losses, counted from 0.
func plottingPosition(i, n int) float64 { return float64(n-i) / float64(n+1) }
