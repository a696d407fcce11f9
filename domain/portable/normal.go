package portable

import "math"

const (
	millsSteps = 8 // expansions to a standard deviation
	millsReach = 8 // standard deviations covered by them
	rootTwoPi  = math.Sqrt2 * math.SqrtPi
)

// millsSeries[j] is the Taylor series about j/millsSteps of Mills' ratio R, the upper tail over the density. The
// coefficients follow from R' = xR − 1, and each series starts the next towards zero, the direction in which errors die.
var millsSeries = func() (table [millsSteps*millsReach + 1][10]float64) {
	ratio := millsFraction(millsReach)
	for j := len(table) - 1; j >= 0; j-- {
		x := float64(j) / millsSteps
		series := [20]float64{ratio, MulAdd(x, ratio, -1)}
		for n := 2; n < len(series); n++ {
			series[n] = MulAdd(x, series[n-1], series[n-2]) / float64(n)
		}
		copy(table[j][:], series[:])
		ratio = horner(-1.0/millsSteps, series[:])
	}
	table[0][0] = rootTwoPi / 2
	return table
}()

// millsFraction is Laplace's continued fraction for Mills' ratio, complete from millsReach up.
func millsFraction(x float64) float64 {
	d := x
	for n := 20.0; n >= 1; n-- {
		d = x + n/d
	}
	return 1 / d
}

func mills(x float64) float64 {
	if !(x < millsReach) {
		return millsFraction(x)
	}
	j := int(MulAdd(x, millsSteps, 0.5))
	return horner(MulAdd(float64(j), -1.0/millsSteps, x), millsSeries[j][:])
}

// NormalCDF is the probability that a standard normal variable is at most x. The lower tail keeps 13 digits.
func NormalCDF(x float64) float64 {
	tail := Exp(float64(x*x*-0.5)) * mills(math.Abs(x)) / rootTwoPi
	if x > 0 {
		return 1 - tail
	}
	return tail
}

// NormalQuantile is the inverse of NormalCDF: infinite at 0 and 1, and NaN outside them.
func NormalQuantile(p float64) float64 {
	p = float64(p)
	switch {
	case p == 0.5:
		return 0
	case p > 0.5:
		return -NormalQuantile(1 - p)
	case !(p > 0):
		return Log(p)
	}
	// Start from Abramowitz and Stegun 26.2.23, good to 4.5e-4, then take Newton's steps on the log of the tail.
	logP := Log(p)
	t := math.Sqrt(-2 * logP)
	x := t - horner(t, []float64{2.515517, 0.802853, 0.010328})/horner(t, []float64{1, 1.432788, 0.189269, 0.001308})
	for range 3 {
		x = max(x, 0)
		ratio := mills(x)
		x = MulAdd(MulAdd(x*x, -0.5, Log(ratio/rootTwoPi))-logP, ratio, x)
	}
	return -x
}
