package windflood

import (
	"math"
	"sync"

	"github.com/isewan/isewan/domain/portable"
)

// batch is the number of events drawn together, each step being one short loop over them all. The order of draws, and
// so every simulated loss, depends on it.
const batch = 256

// A copula draws from the Gumbel copula of d lines, with a = 1/θ, by its radial form (McNeil and Nešlehová, 2009):
//
//	−ln Uⱼ = W × Sⱼ^a
//
// S is uniform on the simplex. W is the sum of K standard exponentials, where K starts at 1 and, as each line joins
// n earlier ones, grows by 1 with probability Ka/n. Each −ln Uⱼ is standard exponential, and small for a large loss.
type copula struct {
	// further[k] is P(K > k+1 | K > k).
	further []float64
	power   *spline // x^a
	// roots[j] is x^(1/m) for the m lines after line j, or nil if m is 1.
	roots []*spline
}

func newCopula(lines int, a float64) *copula {
	c := new(copula)
	if lines == 1 {
		return c
	}
	c.power = newPowerSpline(a)
	for after := lines - 1; after > 1; after-- {
		c.roots = append(c.roots, roots[after]())
	}
	c.roots = append(c.roots, nil)

	beyond := make([]float64, lines) // P(K = k+1), and then P(K > k)
	beyond[0] = 1
	for n := 1; n < lines; n++ {
		for k := n - 1; k >= 0; k-- {
			moved := float64(beyond[k] * (float64(k+1) * a / float64(n)))
			beyond[k], beyond[k+1] = beyond[k]-moved, beyond[k+1]+moved
		}
	}
	c.further = make([]float64, lines-1)
	for k := lines - 2; k >= 0; k-- {
		beyond[k] += beyond[k+1]
		if beyond[k] > 0 {
			c.further[k] = beyond[k+1] / beyond[k]
		}
	}
	return c
}

var minusLog = sync.OnceValue(func() *spline {
	return newSpline(1, func(x float64) float64 { return -portable.Log(x) })
})

// roots[m] returns x^(1/m), which a bootstrap would otherwise tabulate for each resample.
var roots = func() (all [MaxLines]func() *spline) {
	for m := 2; m < len(all); m++ {
		all[m] = sync.OnceValue(func() *spline { return newPowerSpline(1 / float64(m)) })
	}
	return all
}()

func newPowerSpline(exponent float64) *spline {
	return newSpline(1, func(x float64) float64 { return portable.Pow(x, exponent) })
}

// scratch is the room that one batch needs.
type scratch struct {
	words, factors      [batch]uint64
	radius, taken, left [batch]float64
	// upTo[j] is each event's loss on lines 0 to j.
	upTo [][]float64
}

// draw draws n events, and calls use with each line's −ln U in turn. Use may overwrite them.
func (c *copula) draw(stream *portable.Stream, s *scratch, n int, use func(line int, exponentials []float64)) {
	radius := s.radius[:n]
	taken, left := s.taken[:n], s.left[:n]
	c.drawRadius(stream, s, n)
	// Break the simplex a line at a time. What is left after each is the largest of m uniforms.
	for line, root := range c.roots {
		stream.FillUniform(left)
		if root != nil {
			root.apply(left)
		}
		for i, x := range left {
			taken[i] = 1 - x
		}
		c.power.apply(taken)
		c.power.apply(left)
		for i, r := range radius {
			taken[i], radius[i] = r*taken[i], r*left[i]
		}
		use(line, taken)
	}
	use(len(c.roots), radius)
}

// drawRadius draws W as −ln of a product of K uniforms. One uniform u serves each further step: the step is taken
// if u is below its probability p, and then u/p is uniform. A factor of 1 means that the steps have ended.
func (c *copula) drawRadius(stream *portable.Stream, s *scratch, n int) {
	radius, words := s.radius[:n], s.words[:n]
	factors := s.factors[:n]
	stream.FillUniform(radius)
	clear(factors)
	for _, p := range c.further {
		stream.Fill(words)
		// Positive floats order as their bits do, and choosing between integers needs no branch.
		const one = 0x3ff << 52
		inverse := 1 / p
		for i, word := range words {
			factor := min(math.Float64bits(portable.Unit(word)*inverse), one)
			if factors[i] == one {
				factor = one
			}
			factors[i] = factor
			radius[i] *= math.Float64frombits(factor)
		}
	}
	minusLog().apply(radius)
}
