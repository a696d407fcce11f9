package curve

import (
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
	"github.com/isewan/isewan/domain/portable"
)

// source is a block of a table that goes into a combination.
type source struct {
	simulated.Years
	// places gives the combination's number for each of the table's segments.
	places []int
	// weights[e] is the weight of the events before e. An event weighs the bytes that appendPieces would write of it.
	weights []uint32
}

func sourcesOf(t *Table, places []int) []source {
	sources := make([]source, t.blockCount())
	eachBlock(t, func(_ *struct{}, s *scratch, block int) {
		years := t.detached(t.eventPieces(block, s))
		weights, weight := make([]uint32, years.Count()+1), 0
		for event := range years.Count() {
			from, to := years.Pieces(event)
			weight += varintBytes(to - from)
			for piece := from; piece < to; piece++ {
				weight += varintBytes(places[years.Segment(piece)]) + varintBytes(years.Losses[piece])
			}
			weights[event+1] = uint32(weight)
		}
		sources[block] = source{years, places, weights}
	})
	return sources
}

func varintBytes[N ~int | ~int64](n N) int { return (bits.Len64(uint64(n)|1) + 6) / 7 }

// deal is the work of making one block of a combination.
type deal struct {
	years  []heldYear
	events int
	// random has given one number for each event of the blocks before.
	random portable.Stream
}

// table makes a table of the years, which are in order. Where two have one number, their events are dealt together in a seeded order.
func (c *combination) table(total int64, years []heldYear) (*Table, error) {
	var deals []deal
	var drawn []uint64
	var count int64
	for random := portable.NewStream(pairingSeed, 1); len(years) > 0; {
		n, events := 0, 0
		for ; n < len(years) && (events < blockOccurrences || years[n].year == years[n-1].year); n++ {
			from, to := c.sources[years[n].source].Events(int(years[n].place))
			events += to - from
		}
		count += int64(events)
		if err := checkSize(total, count); err != nil {
			return nil, err
		}
		deals, years = append(deals, deal{years[:n], events, *random}), years[n:]
		random.Fill(simulated.Resize(&drawn, events))
	}
	t := inColumns(total, len(deals))
	t.segments = c.segments
	_, err := inParallel(len(deals), func(_ *struct{}, i int) error {
		s := borrowScratch()
		defer s.giveBack()
		dealt := c.deal(deals[i], &s.divided)
		if !t.divided() {
			dealt = simulated.Years{Numbers: dealt.Numbers, Ends: dealt.Ends, Losses: dealt.Totals(new([]domain.Yen))}
		}
		t.columns[i] = dealt
		return t.admit(i, &dealt, s)
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

// hand is the events of one year of a source that are still to be dealt.
type hand struct {
	*source
	next, weight int
}

func (c *combination) handOf(y heldYear) hand {
	s := &c.sources[y.source]
	from, to := s.Events(int(y.place))
	return hand{s, from, int(s.weights[to] - s.weights[from])}
}

// deal takes each next event from one of a year's two hands, with chances in proportion to their weights.
func (c *combination) deal(d deal, room *simulated.Years) simulated.Years {
	numbers, ends := room.Numbers[:0], room.Ends[:0]
	pieceEnds := simulated.Resize(&room.PieceEnds, d.events)[:0]
	segments, losses := make([]uint16, 0, d.events), make([]domain.Yen, 0, d.events)
	for i := 0; i < len(d.years); i++ {
		hands := [2]hand{c.handOf(d.years[i])}
		if i+1 < len(d.years) && d.years[i+1].year == d.years[i].year {
			i++
			hands[1] = c.handOf(d.years[i])
		}
		for hands[0].weight+hands[1].weight > 0 {
			which := 0
			if d.random.IntN(hands[0].weight+hands[1].weight) >= hands[0].weight {
				which = 1
			}
			h := &hands[which]
			for piece, end := h.Pieces(h.next); piece < end; piece++ {
				segments, losses = append(segments, uint16(h.places[h.Segment(piece)])), append(losses, h.Losses[piece])
			}
			pieceEnds = append(pieceEnds, int32(len(losses)))
			h.weight -= int(h.weights[h.next+1] - h.weights[h.next])
			h.next++
		}
		numbers, ends = append(numbers, d.years[i].year), append(ends, int32(len(pieceEnds)))
	}
	room.Numbers, room.Ends = numbers, ends
	return simulated.Years{
		Numbers: slices.Clone(numbers), Ends: slices.Clone(ends), PieceEnds: slices.Clone(unlessAllSingle(pieceEnds)),
		Segments: segments, Losses: losses,
	}
}
