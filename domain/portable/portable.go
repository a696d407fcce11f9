// Package portable is floating point that gives the same bits on every processor, for whatever a replay repeats.
//
// The standard library's Exp, Log and normal variates differ between machines, and the compiler may fuse a*b+c into
// one operation with one rounding, even across statements and inlined calls. Only + - * / and math.Sqrt are safe, with
// each product that feeds a sum written float64(a*b), or MulAdd. Callers must keep to the same rule.
//
// Recorded runs depend on the bits of every function here: add new functions, but never change what one returns.
package portable

import "strconv"

// MulAdd is a*b+c with nothing fused: the product is rounded first, and so is c if it is one.
func MulAdd(a, b, c float64) float64 { return float64(a*b) + float64(c) }

// Round10 rounds to ten significant digits, the precision at which fitted parameters are recorded.
func Round10(x float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
	if err != nil { // rounded up past the largest float
		return x
	}
	return rounded
}

// Sum adds in a fixed order, by halves, so that rounding error grows only with the logarithm of the length.
func Sum(xs []float64) float64 {
	if len(xs) > 128 {
		return Sum(xs[:len(xs)/2]) + Sum(xs[len(xs)/2:])
	}
	var sum float64
	for _, x := range xs {
		sum += x
	}
	return sum
}

// Mean is Sum over the length, and NaN for no values.
func Mean(xs []float64) float64 { return float64(Sum(xs) / float64(len(xs))) }

// horner evaluates the polynomial whose coefficients are given from the constant term up.
func horner(x float64, coefficients []float64) float64 {
	var y float64
	for i := len(coefficients) - 1; i >= 0; i-- {
		y = MulAdd(y, x, coefficients[i])
	}
	return y
}
