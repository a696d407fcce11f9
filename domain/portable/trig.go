package portable

import "math"

// maxAngle bounds the angles that can be reduced to a quadrant exactly.
const maxAngle = 1 << 20

// Sin is the sine of x radians, and NaN beyond about a million of them.
func Sin(x float64) float64 { return sine(x, 0) }

// Cos is the cosine of x radians, and NaN beyond about a million of them.
func Cos(x float64) float64 { return sine(x, 1) }

var (
	sineSeries = []float64{-1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800,
		-1.0 / 1307674368000, 1.0 / 355687428096000}
	cosineSeries = []float64{1, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
		-1.0 / 87178291200, 1.0 / 20922789888000}
	arctanSeries = []float64{-1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13}
)

// sine is sin(x + quadrants·π/2).
func sine(x float64, quadrants uint64) float64 {
	if !(math.Abs(x) <= maxAngle) {
		return math.NaN()
	}
	const hi = 0x1.921fb544p0
	shifted := MulAdd(x, 2/math.Pi, shifter)
	whole := shifted - shifter
	r := x - float64(whole*hi) - float64(whole*(math.Pi/2-hi))
	quadrants += math.Float64bits(shifted)
	var y float64
	if r2 := r * r; quadrants&1 == 0 {
		y = MulAdd(r*r2, horner(r2, sineSeries), r)
	} else {
		y = horner(r2, cosineSeries)
	}
	if quadrants&2 != 0 {
		return -y
	}
	return y
}

// arctanOfSteps[j] is atan(j/16), by Euler's series.
var arctanOfSteps = func() (table [17]float64) {
	for j := range table {
		x := float64(j) / 16
		d := MulAdd(x, x, 1)
		series := 1.0
		for n := 60.0; n >= 1; n-- {
			series = MulAdd(series, 2*n/MulAdd(2, n, 1)*(x*x/d), 1)
		}
		table[j] = series * x / d
	}
	return table
}()

// arctan is atan x for x from 0 to 1.
func arctan(x float64) float64 {
	j := int(MulAdd(x, 16, 0.5))
	c := float64(float64(j) / 16)
	r := (x - c) / MulAdd(x, c, 1)
	return arctanOfSteps[j] + MulAdd(r*r*r, horner(r*r, arctanSeries), r)
}

// atan2 is the angle of the finite point (x, y), from −π to π.
func atan2(y, x float64) float64 {
	var angle float64
	switch ay, ax := math.Abs(y), math.Abs(x); {
	case !(ay <= math.MaxFloat64 && ax <= math.MaxFloat64):
		return math.NaN()
	case ay > ax:
		angle = math.Pi/2 - arctan(ax/ay)
	case ay > 0:
		angle = arctan(ay / ax)
	}
	if math.Signbit(x) {
		angle = math.Pi - angle
	}
	return math.Copysign(angle, y)
}

// Asin is the arcsine of x, and NaN outside −1 to 1.
func Asin(x float64) float64 {
	x = float64(x)
	return atan2(x, math.Sqrt((1-x)*(1+x)))
}
