package windflood

import (
	"math"

	"github.com/isewan/isewan/domain/portable"
)

const (
	pieceBits = 5 // 32 pieces to each doubling of the argument
	pieces    = 24 << pieceBits
)

// A spline stands in for a smooth function of a positive number, to about seven digits and at a tenth of its cost.
// It is cubic on each piece, and a number's leading bits name its piece. Outside its pieces it is the function itself.
type spline struct {
	exact  func(float64) float64
	first  uint64 // the leading bits of the lowest piece
	cubics [pieces][4]float64
}

// newSpline tabulates f below top, a power of two. A corner of f costs no accuracy if it is at a power of two.
func newSpline(top float64, f func(float64) float64) *spline {
	// Rounding in an earlier spline can leave an argument at, or just below, zero.
	exact := func(x float64) float64 { return f(max(x, 0x1p-53)) }
	s := &spline{exact: exact, first: math.Float64bits(top)>>(52-pieceBits) - pieces}
	edge := func(i int) float64 { return math.Float64frombits((s.first + uint64(i)) << (52 - pieceBits)) }
	last := f(edge(0))
	for i := range s.cubics {
		// Interpolating at the ends keeps the pieces joined, and at the quarters keeps the error even.
		low, high := edge(i), edge(i+1)
		x := [4]float64{low, portable.MulAdd(0.25, high-low, low), portable.MulAdd(0.75, high-low, low), high}
		c := [4]float64{last, f(x[1]), f(x[2]), f(high)}
		last = c[3]
		for order := 1; order < 4; order++ { // Newton's divided differences
			for k := 3; k >= order; k-- {
				c[k] = (c[k] - c[k-1]) / (x[k] - x[k-order])
			}
		}
		for node := 2; node >= 0; node-- { // multiplied out into powers of x
			for k := node; k < 3; k++ {
				c[k] = portable.MulAdd(-x[node], c[k+1], c[k])
			}
		}
		s.cubics[i] = c
	}
	return s
}

// noOffsets turns evaluate's sum into a plain value. It is never written.
var noOffsets [batch]float64

// apply replaces each x, of at most a batch, by the function's value there.
func (s *spline) apply(xs []float64) { s.evaluate(xs, noOffsets[:], xs, 1) }

// evaluate sets each result to its offset plus the function's value at stretch × x. The slices may be the same.
func (s *spline) evaluate(results, offsets, xs []float64, stretch float64) {
	for len(xs) > 0 {
		done := s.evaluateVectors(results, offsets, xs, stretch)
		done += s.evaluateWithin(results[done:], offsets[done:], xs[done:], stretch)
		if done < len(xs) {
			results[done] = offsets[done] + s.exact(float64(xs[done]*stretch))
			done++
		}
		results, offsets = results[done:], offsets[done:]
		xs = xs[done:]
	}
}

// evaluateWithin is evaluate as far as the first x outside the pieces, and returns how many it did.
func (s *spline) evaluateWithin(results, offsets, xs []float64, stretch float64) int {
	first, cubics := s.first, &s.cubics
	results, offsets = results[:len(xs)], offsets[:len(xs)]
	for i, x := range xs {
		x *= stretch
		piece := math.Float64bits(x)>>(52-pieceBits) - first
		if piece >= pieces {
			return i
		}
		c := &cubics[piece]
		results[i] = offsets[i] + (float64((float64((float64(c[3]*x)+c[2])*x)+c[1])*x) + c[0])
	}
	return len(xs)
}
