// Package curve holds a catastrophe model's losses, and reads exceedance curves
// from them. Losses are whole yen and sums are exact, so no result depends on
// the machine or on how the work was divided between threads.
package curve

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/internal/threads"
)

// The limits of a table. One year's losses may add up to domain.MaxAmount.
const (
	MaxYears       int64 = 1_000_000_000_000
	MaxOccurrences int64 = 100_000_000
)

// blockOccurrences is the size at which New starts another block.
const blockOccurrences = 1 << 15

// Table is a year loss table: the events of each year, in order. A year with no
// event takes no room. A table made by Simulate also keeps the rated events that
// its years were drawn from. Tables are immutable, and safe for concurrent use.
type Table struct {
	years int64
	// A table has its blocks in one of three forms, which columns.go describes.
	blocks  []packed
	columns []simulated.Years
	scaling *scaling
	// kept holds the annual losses of those blocks that have several events to a year.
	kept [][]annual

	rated []RatedEvent
	reach Reach

	// With several segments, pieces divides the events of each packed block among them, and ratedPieces each rated event.
	segments    []Segment
	pieces      [][]byte
	ratedPieces [][]Piece
	// shares, if it is not nil, stands in for pieces.
	shares *shares

	counted   sync.Once
	histogram *histogram
}

// Occurrence is one event's loss in a year. Years count from 1.
type Occurrence struct {
	Year int64
	Loss domain.Yen
}

// New returns the table of the given number of years. It sorts occurrences by
// year, in place, keeping their order within each year.
func New(years int64, occurrences []Occurrence) (*Table, error) {
	if err := checkSize(years, int64(len(occurrences))); err != nil {
		return nil, err
	}
	byYear := func(a, b Occurrence) int { return cmp.Compare(a.Year, b.Year) }
	if !slices.IsSortedFunc(occurrences, byYear) {
		slices.SortStableFunc(occurrences, byYear)
	}
	t := &Table{years: years}
	for len(occurrences) > 0 {
		n := min(blockOccurrences, len(occurrences))
		for n < len(occurrences) && occurrences[n].Year == occurrences[n-1].Year {
			n++
		}
		p, err := pack(occurrences[:n], 0, 1, years)
		if err != nil {
			return nil, err
		}
		t.blocks = append(t.blocks, p)
		occurrences = occurrences[n:]
	}
	return t, nil
}

// Block is a stretch of years that Generate asks to have filled.
type Block struct {
	Index       int64 // from 0: the number of the block's random stream
	First, Last int64 // its years, inclusive
	// Zeros, from 0 to MaxZeros, may be set to give Add its losses in units of
	// 10^Zeros yen. A model that rounds its losses so makes a smaller table.
	Zeros int

	occurrences []Occurrence
	shares      []byte
}

// Add records an event. Years must be added in rising order.
func (b *Block) Add(year int64, loss domain.Yen) {
	b.occurrences = append(b.occurrences, Occurrence{year, loss})
}

// Extend is a faster Add: it returns n more events for the caller to fill in.
func (b *Block) Extend(n int) []Occurrence {
	had := len(b.occurrences)
	b.occurrences = slices.Grow(b.occurrences, n)[:had+n]
	return b.occurrences[had:]
}

// Generate builds a table in blocks of blockYears, calling fill for each from
// several goroutines. The table depends on blockYears, but not on the number of
// threads. It stops when ctx ends.
func Generate(ctx context.Context, years, blockYears int64, fill func(*Block)) (*Table, error) {
	if err := checkSize(years, 0); err != nil {
		return nil, err
	}
	blocks := make([]packed, (years+blockYears-1)/blockYears)
	var size atomic.Int64
	_, err := inParallel(len(blocks), func(b *Block, i int) (err error) {
		if err := ctx.Err(); err != nil {
			return err
		}
		first := int64(i)*blockYears + 1
		*b = Block{int64(i), first, min(first+blockYears-1, years), 0, b.occurrences[:0], b.shares[:0]}
		fill(b)
		if err := checkSize(years, size.Add(int64(len(b.occurrences)))); err != nil {
			return err
		}
		blocks[i], err = pack(b.occurrences, b.Zeros, b.First, b.Last)
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Table{years: years, blocks: slices.DeleteFunc(blocks, func(p packed) bool { return p.count == 0 })}, nil
}

func checkSize(years, occurrences int64) error {
	if years < 1 || years > MaxYears {
		return domain.Refuse("curve.bad_years", domain.Count("years", years), domain.Count("max", MaxYears))
	}
	if occurrences > MaxOccurrences {
		return domain.Refuse("curve.too_many_events", domain.Count("max", MaxOccurrences))
	}
	return nil
}

// check refuses occurrences that are out of order, outside the years first to
// last, negative, or too large; their losses are in the given unit. It returns the
// bitwise or of the gaps between their years, and of their losses.
func check(occurrences []Occurrence, unit, first, last int64) (gaps, losses uint64, err error) {
	most := int64(domain.MaxAmount) / unit
	// Any fault leaves a sign bit set, so the loop needs no branch.
	year := occurrences[0].Year
	var total, signs int64
	for _, o := range occurrences {
		gap := o.Year - year
		year = o.Year
		total = total&((gap-1)>>63) + int64(o.Loss) // of this year so far
		gaps |= uint64(gap)
		losses |= uint64(o.Loss)
		signs |= year | total | (most - total)
	}
	if signs|int64(gaps|losses) >= 0 && occurrences[0].Year >= first && year <= last {
		return gaps, losses, nil
	}
	year = first
	for _, o := range occurrences {
		if o.Year < year || o.Year > last {
			return 0, 0, domain.Refuse("curve.year_outside", domain.Number("year", o.Year), domain.Count("years", last))
		}
		year = o.Year
		if o.Loss < 0 {
			return 0, 0, negativeLoss(o.Year, o.Loss)
		}
	}
	return 0, 0, lossTooLarge()
}

func negativeLoss(year int64, loss domain.Yen) error {
	return domain.Refuse("curve.negative_loss", domain.Number("year", year), domain.Value("loss", loss))
}

func lossTooLarge() error {
	return domain.Refuse("curve.loss_too_large", domain.Value("max", domain.MaxAmount))
}

// Years returns the number of years that the table stands for, those without
// an event included.
func (t *Table) Years() int64 { return t.years }

// Occurrences returns the number of events in all its years.
func (t *Table) Occurrences() (n int64) {
	t = t.unscaled()
	for _, p := range t.blocks {
		n += int64(p.count)
	}
	for i := range t.columns {
		n += int64(t.columns[i].Count())
	}
	return n
}

// inParallel calls work for 0 to n−1. Each goroutine has a state of its own, and those
// that did any work are returned. The error is that of the lowest i that failed.
func inParallel[S any](n int, work func(state *S, i int) error) ([]*S, error) {
	states := make([]*S, min(n, threads.ForWork()))
	runner := portable.Runner{Threads: len(states)}
	err := runner.Run(context.Background(), n, func(worker, i int) error {
		if states[worker] == nil {
			states[worker] = new(S)
		}
		return work(states[worker], i)
	})
	return slices.DeleteFunc(states, func(state *S) bool { return state == nil }), err
}

// eachBlock is inParallel over t's blocks, for work that cannot fail. The scratch is lent for one block.
func eachBlock[S any](t *Table, work func(state *S, s *scratch, i int)) []*S {
	states, _ := inParallel(t.blockCount(), func(state *S, i int) error {
		s := borrowScratch()
		defer s.giveBack()
		work(state, s, i)
		return nil
	})
	return states
}
