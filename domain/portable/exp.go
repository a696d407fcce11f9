package portable

import "math"

const (
	// ln2Hi has 32 significant bits, so its product with any exponent used here is exact.
	ln2Hi = 0x1.62e42feep-1
	ln2Lo = math.Ln2 - ln2Hi

	// Adding and then subtracting shifter rounds to a whole number, which is left in the low bits of the sum.
	shifter = 0x1.8p52

	steps = 128 // table entries to a doubling
)

// powersOfTwo[j] is 2^(j/steps).
var powersOfTwo = func() (table [steps]float64) {
	for j := range table {
		table[j] = 1 + expm1Series(float64(j)*(math.Ln2/steps))
	}
	return table
}()

// logOfSteps[j] holds ln c and 1/c for c = j/steps, from √½ to √2.
var logOfSteps = func() (table [2 * steps]struct{ log, inverse float64 }) {
	for j := 90; j <= 182; j++ {
		s := float64(j-steps) / float64(j+steps) // ln c = 2 atanh s
		var series float64
		for n := 27.0; n >= 3; n -= 2 {
			series = float64((series + 1/n) * float64(s*s))
		}
		table[j].log, table[j].inverse = 2*MulAdd(s, series, s), steps/float64(j)
	}
	return table
}()

// expm1Series is Taylor's series for e^x − 1, complete for |x| up to ln 2.
func expm1Series(x float64) float64 {
	var tail float64
	for n := 18.0; n >= 2; n-- {
		tail = float64((1 + tail) * (x / n))
	}
	return MulAdd(x, tail, x)
}

// Exp is e^x, within 2 units in the last place.
func Exp(x float64) float64 {
	if !(x > -700 && x < 700) {
		return expExtreme(x)
	}
	shifted := MulAdd(x, steps/math.Ln2, shifter)
	k, whole := int64(int32(math.Float64bits(shifted))), shifted-shifter
	r := x - float64(whole*(ln2Hi/steps)) - float64(whole*(ln2Lo/steps))
	r2 := float64(r * r)
	p := MulAdd(r2, MulAdd(r2, MulAdd(r, 1.0/120, 1.0/24), MulAdd(r, 1.0/6, 0.5)), r)
	t := powersOfTwo[k&(steps-1)]
	return math.Float64frombits(math.Float64bits(MulAdd(t, p, t)) + uint64(k>>7)<<52)
}

func expExtreme(x float64) float64 {
	switch {
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	case math.IsNaN(x):
		return x
	}
	root := Exp(x / 2)
	return float64(root * root)
}

// Expm1 is e^x − 1, accurate near zero.
func Expm1(x float64) float64 {
	if math.Abs(x) < 0.5 {
		return expm1Series(x)
	}
	return Exp(x) - 1
}

// Log is the natural logarithm, within 3 units in the last place.
func Log(x float64) float64 {
	if !(x >= 0x1p-1022 && x <= math.MaxFloat64) {
		return logExtreme(x)
	}
	const rootHalf = 0x3fe6a09e667f3bcd
	bits := math.Float64bits(x)
	exponent := int64(bits-rootHalf) >> 52
	m := math.Float64frombits(bits - uint64(exponent)<<52)
	shifted := m + shifter/steps
	nearest := &logOfSteps[uint8(math.Float64bits(shifted))]
	r := float64((m - (shifted - shifter/steps)) * nearest.inverse)
	r2, e := float64(r*r), float64(exponent)
	p := MulAdd(r2, MulAdd(r2, MulAdd(r, 1.0/7, -1.0/6), MulAdd(r, 0.2, -0.25)), MulAdd(r, 1.0/3, -0.5))
	return MulAdd(e, ln2Hi, nearest.log) + (MulAdd(r2, p, float64(e*ln2Lo)) + r)
}

func logExtreme(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case x < 1:
		return Log(x*0x1p54) - 54*math.Ln2
	}
	return x
}

// Log1p is ln(1 + x), accurate near zero.
func Log1p(x float64) float64 {
	x = float64(x)
	u := 1 + x
	if u <= 0 || u > 0x1p53 {
		return Log(u)
	}
	return Log(u) + (x-(u-1))/u // the second term restores what rounding 1 + x lost
}

// Pow is x^y for x ≥ 0, and NaN for negative x. Its relative error is about |y ln x| units in the last place.
func Pow(x, y float64) float64 {
	if y == 0 || x == 1 {
		return 1
	}
	return Exp(float64(y * Log(x)))
}
