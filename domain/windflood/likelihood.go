package windflood

import (
	"math"

	"github.com/isewan/isewan/domain/portable"
)

// The likelihood of the spliced law is a product: a Pareto censored at the threshold, and a generalised Pareto of the
// excesses. So each is maximised alone.

// minXi bounds the likelihood's estimate of ξ. Below it the estimate is irregular, and with few losses it runs to a
// tail that ends exactly at the largest one.
const minXi = -0.5

// paretoByLikelihood censors the losses above a threshold that is not 0.
func paretoByLikelihood(sorted []float64, threshold float64) (alpha, beta float64) {
	if threshold == 0 {
		threshold = math.Inf(1)
	}
	beta = sorted[0]
	var exposure float64
	for _, loss := range sorted {
		exposure += portable.Log(min(loss, threshold) / beta)
	}
	return float64(atOrBelow(sorted, threshold)) / exposure, beta
}

// tailByLikelihood fits the rising losses above a threshold. Given the ratio t = ξ/σ, the best ξ is the mean of
// ln(1 + ty) over the excesses y, which leaves a search in one dimension.
func tailByLikelihood(tail []float64, threshold float64) (xi, sigma float64) {
	largest := tail[len(tail)-1] - threshold
	// at takes z = ln(1 + t × largest), which has no forbidden values.
	at := func(z float64) (xi, sigma, logLikelihood float64) {
		t := portable.Expm1(z) / largest
		var mean float64
		for _, loss := range tail {
			mean += portable.Log1p(t * (loss - threshold))
		}
		mean /= float64(len(tail))
		xi = max(mean, minXi)
		return xi, xi / t, -portable.Log(xi/t) - mean/xi - mean
	}
	xi, sigma, _ = at(maximise(func(z float64) float64 { _, _, l := at(z); return l }))
	return xi, sigma
}

// maximise finds the highest point of f between about −12 and 20: on a grid that avoids 0, then by golden section.
func maximise(f func(float64) float64) float64 {
	const step, golden = 0.25, math.Phi - 1
	best, bestValue := 0.0, math.Inf(-1)
	for z := -12 + step/2; z < 20; z += step {
		if value := f(z); value > bestValue {
			best, bestValue = z, value
		}
	}
	low, high := best-step, best+step
	left, right := portable.MulAdd(golden, low-high, high), portable.MulAdd(golden, high-low, low)
	leftValue, rightValue := f(left), f(right)
	for range 36 {
		if leftValue > rightValue {
			high = right
			right, rightValue = left, leftValue
			left = portable.MulAdd(golden, low-high, high)
			leftValue = f(left)
		} else {
			low = left
			left, leftValue = right, rightValue
			right = portable.MulAdd(golden, high-low, low)
			rightValue = f(right)
		}
	}
	return left
}

// endUnproven reports whether a tail that the likelihood ends fits no better, at 5%, than an exponential one whose 70-year
// loss is over a twentieth higher. It gives both losses. From few losses the estimate of ξ is too low, and so flatters.
func (m *Model) endUnproven(s Severity, sorted []float64) (fitted, endless float64, is bool) {
	const critical = 3.841 // of χ² with one degree of freedom
	survival := m.Fit.eventSurvival(standardPeriod)
	if m.Inputs.Options.Method != Likelihood || s.Xi >= 0 || s.Xi == minXi || survival >= 1 {
		return 0, 0, false
	}
	tail := sorted[atOrBelow(sorted, s.Threshold):]
	exponential := s
	exponential.Xi, exponential.Sigma = 0, portable.Mean(tail)-s.Threshold
	var gain float64 // in log-likelihood, over the exponential
	for _, loss := range tail {
		gain += portable.Log(exponential.Sigma/s.Sigma) + 1 - float64((1+1/s.Xi)*portable.Log1p(s.Xi*(loss-s.Threshold)/s.Sigma))
	}
	fitted, endless = s.exceeded(survival), exponential.exceeded(survival)
	return fitted, endless, 2*gain < critical && endless > 1.05*fitted
}
