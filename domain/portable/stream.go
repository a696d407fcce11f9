package portable

import (
	"math"
	"math/bits"
)

// A Stream is a reproducible sequence of random numbers (Blackman and Vigna's xoshiro256++). It is not for secrets,
// and not for concurrent use: give each block of work its own.
type Stream struct{ a, b, c, d uint64 }

// NewStream returns the stream of one block of a seeded simulation. Streams of different seeds or blocks are
// independent; a simulation with several purposes keeps them apart in the high bits of block.
func NewStream(seed, block uint64) *Stream {
	const golden = 0x9e3779b97f4a7c15
	a := scramble(seed + golden)
	b := scramble(block + golden + a)
	c := scramble(b + golden)
	return &Stream{a ^ scramble(c+golden), b, c, scramble(a + c)}
}

// scramble is the output function of SplitMix64.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// step returns 64 random bits, and the stream that follows them.
func (s Stream) step() (uint64, Stream) {
	c, d := s.c^s.a, s.d^s.b
	return bits.RotateLeft64(s.a+s.d, 23) + s.a, Stream{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}
}

// next draws 64 random bits.
func (s *Stream) next() (word uint64) {
	word, *s = s.step()
	return word
}

// Fill draws 64 random bits for each of words, faster than one at a time.
func (s *Stream) Fill(words []uint64) {
	local := *s // a copy stays in registers
	for i := range words {
		words[i], local = local.step()
	}
	*s = local
}

// FillUniform is Uniform for each of values, faster than one at a time.
func (s *Stream) FillUniform(values []float64) {
	local := *s
	for i := range values {
		var word uint64
		word, local = local.step()
		values[i] = Unit(word)
	}
	*s = local
}

// Unit turns the high 52 of 64 random bits into a uniform value strictly between 0 and 1.
func Unit(word uint64) float64 {
	return math.Float64frombits(word>>12|0x3ff<<52) - (1 - 0x1p-53)
}

// Uniform draws a value strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return Unit(s.next()) }

// IntN draws a whole number from 0 to n−1, with a bias below n/2^64.
func (s *Stream) IntN(n int) int {
	hi, _ := bits.Mul64(s.next(), uint64(n))
	return int(hi)
}

// gamma draws from the gamma distribution of the given shape and scale 1 (Marsaglia and Tsang, 2000).
// A shape that is not positive and finite gives NaN.
func (s *Stream) gamma(shape float64) float64 {
	shape = float64(shape)
	switch {
	case !(shape > 0 && shape <= math.MaxFloat64):
		return math.NaN()
	case shape < 1:
		return Exp(s.logGamma(shape))
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := s.Normal()
		v := MulAdd(c, x, 1)
		if v <= 0 {
			continue
		}
		v = float64(v * v * v)
		if u, x2 := s.Uniform(), x*x; u < MulAdd(-0.0331, x2*x2, 1) || Log(u) < MulAdd(d, 1-v+Log(v), float64(x2/2)) {
			return float64(d * v)
		}
	}
}

// logGamma draws the logarithm of a gamma variable, which does not underflow at small shapes.
func (s *Stream) logGamma(shape float64) float64 {
	return Log(s.gamma(shape+1)) - s.Exponential()/shape
}

// Beta draws from the beta distribution. A shape that is not positive and finite gives NaN.
func (s *Stream) Beta(a, b float64) float64 {
	a, b = float64(a), float64(b)
	switch {
	case !(a > 0 && b > 0):
		return math.NaN()
	case a < 1 || b < 1:
		x := s.logGamma(a)
		return 1 / (1 + Exp(s.logGamma(b)-x))
	}
	x := s.gamma(a)
	return x / (x + s.gamma(b))
}
