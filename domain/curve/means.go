package curve

import (
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// SegmentMeans returns each segment's expected annual loss, exactly, from the table's years.
func (t *Table) SegmentMeans() []*big.Rat {
	sums := t.sumOverBlocks(len(t.Segments()), func() func(*simulated.Years, []wide) {
		return func(years *simulated.Years, sums []wide) {
			for piece, loss := range years.Losses {
				sums[years.Segment(piece)].add(uint64(loss))
			}
		}
	})
	means := make([]*big.Rat, len(sums))
	for i, sum := range sums {
		means[i] = new(big.Rat).SetFrac(sum.big(), big.NewInt(t.years))
	}
	return means
}

// MeansOf returns the expected annual total of each of count amounts, in one pass. A function from newFind is given
// some years, whose losses it may change, and sets amounts[k][event] for each. See MapColumns for eachAlone.
func (t *Table) MeansOf(count int, eachAlone bool, newFind func() func(years *simulated.Years, amounts [][]domain.Yen)) []domain.Yen {
	newAmounts := func() func(years simulated.Years) [][]domain.Yen {
		find, amounts := newFind(), make([][]domain.Yen, count)
		var losses []domain.Yen
		return func(years simulated.Years) [][]domain.Yen {
			losses = append(losses[:0], years.Losses...)
			years.Losses = losses
			for k := range amounts {
				clear(simulated.Resize(&amounts[k], years.Count()))
			}
			find(&years, amounts)
			return amounts
		}
	}
	if eachAlone && t.FromRates() {
		return t.meansByRate(count, newAmounts())
	}
	means := make([]domain.Yen, count)
	for k, sum := range t.sumOverBlocks(count, func() func(*simulated.Years, []wide) {
		amountsOf := newAmounts()
		return func(years *simulated.Years, sums []wide) {
			for k, amounts := range amountsOf(*years) {
				sums[k].merge(sumOf(amounts))
			}
		}
	}) {
		means[k] = t.perYear(sum)
	}
	return means
}

func sumOf(amounts []domain.Yen) wide {
	const safe = 1024 // so many amounts within the limit cannot overflow
	var sum wide
	for some := range slices.Chunk(amounts, safe) {
		var total uint64
		for _, amount := range some {
			total += uint64(amount)
		}
		sum.add(total)
	}
	return sum
}

// sumOverBlocks returns count sums, to which a function from newAdd adds for each block.
func (t *Table) sumOverBlocks(count int, newAdd func() func(years *simulated.Years, sums []wide)) []wide {
	type worker struct {
		add  func(*simulated.Years, []wide)
		sums []wide
	}
	totals := make([]wide, count)
	for _, w := range eachBlock(t, func(w *worker, s *scratch, i int) {
		if w.add == nil {
			w.add, w.sums = newAdd(), make([]wide, count)
		}
		w.add(new(t.eventPieces(i, s)), w.sums)
	}) {
		for k, sum := range w.sums {
			totals[k].merge(sum)
		}
	}
	return totals
}

func (t *Table) meansByRate(count int, amountsOf func(simulated.Years) [][]domain.Yen) []domain.Yen {
	sums := make([]rateSums, count)
	for block := range t.ratedBlocks() {
		years, first := t.ratedYears(block)
		for k, amounts := range amountsOf(years) {
			for i, amount := range amounts {
				sums[k].add(t.rated[first+i].Rate, amount)
			}
		}
	}
	means := make([]domain.Yen, count)
	for k := range sums {
		means[k] = sums[k].mean()
	}
	return means
}

// rateSums adds up the amounts of events that have the same rate, so that large numbers are needed only once for each rate.
type rateSums struct {
	places map[float64]int
	rates  []RatedEvent
	sums   []wide
}

func (r *rateSums) add(rate float64, amount domain.Yen) {
	if amount == 0 {
		return
	}
	place, seen := r.places[rate]
	if !seen {
		if r.places == nil {
			r.places = map[float64]int{}
		}
		place = len(r.sums)
		r.places[rate] = place
		r.rates, r.sums = append(r.rates, RatedEvent{Rate: rate}), append(r.sums, wide{})
	}
	r.sums[place].add(uint64(amount))
}

// mean returns Σ rate × amount, cut to whole yen.
func (r *rateSums) mean() domain.Yen {
	return cut(sumByRate(r.rates, func(i int) *big.Int { return r.sums[i].big() }))
}
