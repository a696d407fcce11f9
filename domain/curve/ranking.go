package curve

import (
	"math"
	"math/big"
	"math/bits"
	"runtime"
	"slices"

	"github.com/isewan/isewan/domain"
)

// A table can hold tens of millions of years, and a curve needs only a few ranks, so
// years are ranked without sorting them. A first pass makes a histogram: it counts
// and sums the years in narrow bands of loss, which are read from the leading bits of
// the loss as a float. That tells in which band any rank falls, and the exact sum of
// all the years above that band. A second pass collects only the years in the bands of
// the wanted ranks, and sorts those. The answers are exactly those of a full sort.

// banding divides each doubling of the loss into 2^banding bands.
type banding uint8

// banding gives a longer table finer bands, so that a band's years are few and the histogram is small beside the table.
func (t *Table) banding() banding {
	const coarsest, finest = 2, 8
	return banding(min(max(bits.Len64(uint64(min(t.years, t.Occurrences())))-13, coarsest), finest))
}

func (b banding) bands() int { return 55 << b }

// of returns the band of a loss, which never falls as the loss rises. Band 0 holds the loss 0 alone.
func (b banding) of(loss domain.Yen) int {
	const bitsOfOne = 1023 << 52
	return int((math.Float64bits(float64(2*loss+1)) - bitsOfOne) >> ((52 - b) & 63))
}

// wide is a sum too large for 64 bits.
type wide struct{ high, low uint64 }

func (w *wide) add(n uint64) {
	var carry uint64
	w.low, carry = bits.Add64(w.low, n, 0)
	w.high += carry
}

func (w *wide) merge(other wide) {
	w.add(other.low)
	w.high += other.high
}

func (w wide) big() *big.Int {
	n := new(big.Int).SetUint64(w.high)
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(w.low))
}

// tally counts and sums some years' losses.
type tally struct {
	count int64
	sum   wide
}

func (t *tally) add(loss domain.Yen) {
	t.count++
	t.sum.add(uint64(loss))
}

func (t *tally) merge(other tally) {
	t.count += other.count
	t.sum.merge(other.sum)
}

// histogram is the result of the first pass.
type histogram struct {
	// from[m][b] tallies the years whose loss by Measure m is in band b or above.
	from    [2][]tally
	banding banding
	// The sum of the annual totals' squares is squaresHigh × 2⁶⁴ + squaresLow.
	squaresHigh, squaresLow wide
}

func newHistogram(b banding) histogram {
	return histogram{from: [2][]tally{make([]tally, b.bands()+1), make([]tally, b.bands()+1)}, banding: b}
}

func (h *histogram) count(years []annual) {
	band := h.banding
	largests, totals := h.from[OEP], h.from[AEP]
	squaresHigh, squaresLow := h.squaresHigh, h.squaresLow
	for i := range years {
		largest, total := years[i][OEP], years[i][AEP]
		largests[band.of(largest)].add(largest)
		totals[band.of(total)].add(total)
		high, low := bits.Mul64(uint64(total), uint64(total))
		squaresHigh.add(high)
		squaresLow.add(low)
	}
	h.squaresHigh, h.squaresLow = squaresHigh, squaresLow
}

// eachBlockYielding is eachBlock that gives way to other goroutines. A run is ranked while
// it is being recorded, and so is ranked in the time that is spent waiting for the disk.
func eachBlockYielding[S any](t *Table, work func(state *S, s *scratch, i int)) []*S {
	return eachBlock(t, func(state *S, s *scratch, i int) {
		runtime.Gosched()
		work(state, s, i)
	})
}

// firstPass returns the table's histogram, which it makes once.
func (t *Table) firstPass() *histogram {
	t.counted.Do(func() {
		banding := t.banding()
		parts := eachBlockYielding(t, func(h *histogram, s *scratch, i int) {
			if h.banding != banding {
				*h = newHistogram(banding)
			}
			h.count(t.annuals(i, s))
		})
		if len(parts) == 0 {
			parts = append(parts, new(newHistogram(banding)))
		}
		h, others := parts[0], parts[1:]
		for m := range h.from {
			for b := banding.bands() - 1; b >= 0; b-- {
				h.from[m][b].merge(h.from[m][b+1])
				for _, other := range others {
					h.from[m][b].merge(other.from[m][b])
				}
			}
		}
		for _, other := range others {
			h.squaresHigh.merge(other.squaresHigh)
			h.squaresLow.merge(other.squaresLow)
		}
		t.histogram = h
	})
	return t.histogram
}

// bandAt returns the band of the year at rank, counted from 1 at the largest.
func (h *histogram) bandAt(m Measure, rank int64) int {
	above, _ := slices.BinarySearchFunc(h.from[m], rank, func(t tally, rank int64) int {
		if t.count >= rank {
			return -1
		}
		return 1
	})
	return max(above-1, 0)
}

// ranking is the result of the second pass.
type ranking struct {
	*histogram
	members [2]map[int][]domain.Yen // of each wanted band, rising
}

// rank prepares to look up the given ranks by each measure.
func (t *Table) rank(ranks []int64, measures ...Measure) ranking {
	r := ranking{histogram: t.firstPass(), members: [2]map[int][]domain.Yen{{}, {}}}
	var wanted [2][]bool
	for _, m := range measures {
		wanted[m] = make([]bool, r.banding.bands())
		for _, rank := range ranks {
			band := r.bandAt(m, rank)
			wanted[m][band] = band > 0
		}
	}
	type worker struct{ found [2][]domain.Yen }
	workers := eachBlockYielding(t, func(w *worker, s *scratch, i int) {
		years := t.annuals(i, s)
		for _, m := range measures {
			wanted, band := wanted[m], r.banding
			for y := range years {
				if loss := years[y][m]; wanted[band.of(loss)] {
					w.found[m] = append(w.found[m], loss)
				}
			}
		}
	})
	_, _ = inParallel(len(measures), func(_ *struct{}, i int) error {
		m := measures[i]
		for _, w := range workers {
			for _, loss := range w.found[m] {
				band := r.banding.of(loss)
				r.members[m][band] = append(r.members[m][band], loss)
			}
		}
		for _, members := range r.members[m] {
			slices.Sort(members)
		}
		return nil
	})
	return r
}

// at returns the loss at a prepared rank, and the sum of the losses ranked above it.
func (r ranking) at(m Measure, rank int64) (domain.Yen, *big.Int) {
	band := r.bandAt(m, rank)
	above := r.from[m][band+1]
	if band == 0 {
		return 0, above.sum.big()
	}
	members := r.members[m][band]
	i := int64(len(members)) - (rank - above.count)
	for _, loss := range members[i+1:] {
		above.add(loss)
	}
	return members[i], above.sum.big()
}
