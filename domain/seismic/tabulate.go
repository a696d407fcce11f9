package seismic

import (
	"math"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain/portable"
)

// Loss functions are tabulated at 64 motions to the octave, from 1/4 to 16,384 cm/s² or cm/s.
const (
	cells     = 1024
	cellWidth = math.Ln2 / 64
	gridStart = -2 * math.Ln2
)

const (
	// scatter is the standard deviation of ln motion about its median.
	scatter = 0.4
	// negligible is the expected loss ratio below which a tree's loss is nil.
	negligible = 1e-8
	// scatterCells is where the integral over scatter stops: nine deviations.
	scatterCells = 333
)

// column holds a value at each node of the grid.
type column [cells + 1]float64

func nodeLogMotion(node int) float64 { return gridStart + float64(float64(node)*cellWidth) }

// locate returns the cell that holds a motion and how far across it the motion
// lies, or the nearer end of the grid.
func locate(logMotion float64) (cell int, across float64) {
	at := float64((logMotion - gridStart) * (1 / cellWidth))
	if at < 0 {
		return 0, 0
	}
	if at >= cells {
		return cells - 1, 1
	}
	cell = int(at)
	return cell, at - float64(cell)
}

func (c *column) at(cell int, across float64) float64 {
	cell &= cells - 1 // spares the check of bounds
	return c[cell] + float64(across*(c[cell+1]-c[cell]))
}

// tabulated is an event tree integrated over the scatter of motion. It keeps
// each loss ratio's probability, not only their mean, so that one table serves
// every deductible and limit.
type tabulated struct {
	// ratios are the tree's distinct positive loss ratios, rising, and reached
	// the probability of each or more, against median motion.
	ratios  []float64
	reached []column
	mean    column
	// first is the lowest node with any loss.
	first int
}

var scatterDensity = sync.OnceValue(func() (density [scatterCells + 1]float64) {
	for i := range density {
		z := float64(i) * (cellWidth / scatter)
		density[i] = portable.Exp(float64(-z*z/2)) * (cellWidth / scatter / math.Sqrt2 / math.SqrtPi)
	}
	return density
})

// tabulate integrates by the trapezoid rule, whose error on a smooth bell falls
// exponentially once the step is well inside the narrowest fragility.
func (t *Tree) tabulate() *tabulated {
	stride := 12
	for _, state := range t.States {
		stride = min(stride, max(1, int(state.Beta/(3*cellWidth))))
	}
	table := &tabulated{first: cells + 1}
	for _, end := range t.endStates(0) {
		if end.lossRatio > 0 {
			table.ratios = append(table.ratios, end.lossRatio)
		}
	}
	table.ratios = slices.Compact(table.ratios)
	table.reached = make([]column, len(table.ratios))

	// certain[j] is for a motion without scatter, at node j×stride − scatterCells.
	certain := make([][]float64, (cells+2*scatterCells)/stride+1)
	sums, density := make([]float64, len(table.ratios)), scatterDensity()
	for node := cells; node >= 0; node-- {
		clear(sums)
		for j := (node + stride - 1) / stride; j*stride <= node+2*scatterCells; j++ {
			if certain[j] == nil {
				certain[j] = t.reached(table.ratios, nodeLogMotion(j*stride-scatterCells))
			}
			offset := j*stride - scatterCells - node
			weight := float64(stride) * density[max(offset, -offset)]
			for k, p := range certain[j][:len(sums)] {
				sums[k] += float64(weight * p)
			}
		}
		mean, below := 0.0, 0.0
		for k, ratio := range table.ratios {
			mean, below = mean+float64((ratio-below)*sums[k]), ratio
		}
		if mean < negligible {
			break
		}
		table.mean[node], table.first = mean, node
		for k, p := range sums {
			table.reached[k][node] = min(p, 1)
		}
	}
	return table
}

// reached returns the probability of each loss ratio or more at a certain motion.
func (t *Tree) reached(ratios []float64, logMotion float64) []float64 {
	ends, out := t.endStates(logMotion), make([]float64, len(ratios))
	sum, next := 0.0, len(ends)-1
	for k, ratio := range slices.Backward(ratios) {
		for ; next >= 0 && ends[next].lossRatio >= ratio; next-- {
			sum += ends[next].probability
		}
		out[k] = sum
	}
	return out
}

// floor returns the ln motion up to which there is no loss.
func (t *tabulated) floor() float64 {
	if t.first == 0 {
		return math.Inf(-1)
	}
	return nodeLogMotion(t.first - 1)
}

// expected returns a column and a factor whose product is the expected payment
// under the terms, which apply to each end state. It may use scratch.
func (t *tabulated) expected(cover *terms, scratch *column) (*column, float64) {
	if whole := float64(cover.value * cover.share); cover.deductible == 0 && whole <= cover.limit {
		return &t.mean, whole
	}
	clear(scratch[:])
	below := 0.0
	for k, ratio := range t.ratios {
		paid := cover.pay(ratio)
		if more := paid - below; more > 0 {
			for node := t.first; node <= cells; node++ {
				scratch[node] += float64(more * t.reached[k][node])
			}
		}
		below = paid
	}
	return scratch, 1
}

// terms is a facility's cover, in yen.
type terms struct{ value, deductible, share, limit float64 }

// pay returns the payment for a loss ratio: the deductible comes off first,
// then the reduced share applies, then the limit.
func (t *terms) pay(lossRatio float64) float64 {
	paid := float64((float64(t.value*lossRatio) - t.deductible) * t.share)
	if paid < 0 {
		return 0
	}
	if paid > t.limit {
		return t.limit
	}
	return paid
}
