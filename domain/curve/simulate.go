package curve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Recorded runs depend on these four.
const (
	defaultYears       = 500_000
	defaultOccurrences = 10_000_000
	simulationBlock    = 10_000 // years
	evenBlock          = 4096
)

// Simulate returns the table of events with rates, with seeded years drawn from
// them. The order of events does not matter. Years of 0 means 500,000, or fewer
// where that would draw over 10 million events.
//
// The years are stratified by their largest event, worst first, so the simulated
// occurrence curve agrees with the exact one. No part of them is a sample on its own.
func Simulate(ctx context.Context, events []RatedEvent, years int64, seed uint64) (*Table, error) {
	return SimulateDivided(ctx, events, nil, nil, years, seed)
}

// SimulateDivided is Simulate for events whose losses are known by segment: pieces holds those of
// each event, which add up to its Loss. A drawn loss is shared among them in proportion.
// Each piece counts as an event towards the limits.
func SimulateDivided(
	ctx context.Context, events []RatedEvent, segments []Segment, pieces [][]Piece, years int64, seed uint64,
) (*Table, error) {
	if len(segments) < 2 {
		pieces = nil
	}
	line, err := newRateLine(events, pieces)
	if err != nil {
		return nil, err
	}
	line.segments = segments
	if years == 0 {
		years = int64(min(defaultYears, max(math.Floor(defaultOccurrences/line.size()/simulationBlock), 1)*simulationBlock))
	}
	return line.simulate(ctx, years, simulationBlock, seed, func(random *portable.Stream, year int64, drawn int) float64 {
		if drawn == 0 {
			return -portable.Log1p(-(float64(year-1) + random.Uniform()) / float64(years))
		}
		return random.Exponential()
	})
}

// evenSteps are the fractional parts of the golden ratio, √2, √3 and √7, in
// units of 2^−64. The multiples of each fill the unit interval evenly.
var evenSteps = [...]uint64{0x9e3779b97f4a7c15, 0x6a09e667f3bcc909, 0xbb67ae8584caa73b, 0xa54ff53a5f1d36f1}

// SimulateEvenly is Simulate with each year's five largest events, not only its
// largest, spread evenly over their joint range. The annual curve then needs
// fewer years for the same accuracy. Years must be given.
func SimulateEvenly(ctx context.Context, events []RatedEvent, years int64, seed uint64) (*Table, error) {
	line, err := newRateLine(events, nil)
	if err != nil {
		return nil, err
	}
	var shifts [len(evenSteps)]uint64
	portable.NewStream(seed, 1<<63).Fill(shifts[:])
	return line.simulate(ctx, years, evenBlock, seed, func(random *portable.Stream, year int64, drawn int) float64 {
		switch {
		case drawn == 0:
			return -portable.Log1p(-(float64(year) - 0.5) / float64(years))
		case drawn <= len(evenSteps):
			return -portable.Log(portable.Unit(uint64(year)*evenSteps[drawn-1] + shifts[drawn-1]))
		}
		return random.Exponential()
	})
}

// rateLine is the events' rates laid end to end, the largest loss first. A year's
// events are those on which the points of a unit Poisson process along it fall.
type rateLine struct {
	events []RatedEvent
	ends   []float64
	length float64

	segments []Segment
	pieces   [][]Piece // of each event, if there are several segments
}

func newRateLine(events []RatedEvent, pieces [][]Piece) (line rateLine, err error) {
	if err := checkRated(events); err != nil {
		return line, err
	}
	order := make([]int, 0, len(events))
	for i, e := range events {
		if e.Rate != 0 && e.Loss != 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &events[i], &events[j]
		if a.Loss != b.Loss {
			return cmp.Compare(b.Loss, a.Loss)
		}
		larger := cmp.Or(cmp.Compare(b.Rate, a.Rate), cmp.Compare(b.Deviation, a.Deviation), cmp.Compare(b.Exposed, a.Exposed))
		if larger != 0 || pieces == nil {
			return larger
		}
		return slices.CompareFunc(pieces[i], pieces[j], comparePieces)
	})
	line.events, line.ends = slices.Grow(line.events, len(order)), slices.Grow(line.ends, len(order))
	for _, i := range order {
		line.events = append(line.events, events[i])
		line.length += events[i].Rate
		line.ends = append(line.ends, line.length)
		if pieces != nil {
			line.pieces = append(line.pieces, pieces[i])
		}
	}
	return line, nil
}

// size returns how many losses a year is expected to hold: its events, or their pieces.
func (l rateLine) size() (size float64) {
	if l.pieces == nil {
		return l.length
	}
	for i, e := range l.events {
		size += float64(e.Rate * float64(len(l.pieces[i])))
	}
	return size
}

// stepFunc returns the distance to a year's next point, after so many have been drawn. It is standard exponential.
type stepFunc func(random *portable.Stream, year int64, drawn int) float64

func (l rateLine) simulate(ctx context.Context, years, blockYears int64, seed uint64, step stepFunc) (*Table, error) {
	if years > MaxOccurrences || float64(years)*l.size() > float64(MaxOccurrences) {
		return nil, domain.Refuse("curve.too_many_events", domain.Count("max", MaxOccurrences))
	}
	pieces := make([][]byte, (max(years, 0)+blockYears-1)/blockYears)
	t, err := Generate(ctx, years, blockYears, func(b *Block) {
		random := portable.NewStream(seed, uint64(b.Index))
		var causes []int // the rated event of each occurrence, if its pieces are wanted
		for year := b.First; year <= b.Last; year++ {
			first := len(b.occurrences)
			for at := step(random, year, 0); at < l.length; at += step(random, year, len(b.occurrences)-first) {
				cause := sort.SearchFloat64s(l.ends, at)
				b.Add(year, l.events[cause].draw(random))
				// Events are drawn largest first, so each is shuffled into its year.
				drawn := b.occurrences[first:]
				last, other := len(drawn)-1, random.IntN(len(drawn))
				drawn[last], drawn[other] = drawn[other], drawn[last]
				if l.pieces != nil {
					causes = append(causes, cause)
					causes[first+last], causes[first+other] = causes[first+other], cause
				}
			}
		}
		var shared []Piece
		for i, cause := range causes {
			shared = shareOut(shared[:0], b.occurrences[i].Loss, l.pieces[cause])
			pieces[b.Index] = appendPieces(pieces[b.Index], shared)
		}
	})
	if err != nil {
		return nil, err
	}
	t.rated = l.events
	t.segments, t.ratedPieces = l.segments, l.pieces
	t.pieces = slices.DeleteFunc(pieces, func(block []byte) bool { return block == nil }) // as Generate drops empty blocks
	return t, nil
}
