package curve

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math/big"
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
)

// Segment is a part of the portfolio whose losses a table keeps apart. A field is
// 0 where the table cannot tell.
type Segment struct {
	Part       domain.Part       `json:"part,omitzero"`
	Line       domain.Line       `json:"line,omitzero"`
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
}

// Piece is one event's loss in one segment.
type Piece struct {
	// Segment is a place in the table's Segments.
	Segment int
	Loss    domain.Yen
}

// Segments returns what the table keeps apart. One that tells nothing has the zero Segment alone.
func (t *Table) Segments() []Segment {
	if len(t.segments) == 0 {
		return []Segment{{}}
	}
	return slices.Clone(t.segments)
}

// divided reports whether the table holds pieces. With one segment, an event's loss is its only piece.
func (t *Table) divided() bool { return len(t.segments) > 1 }

// Within returns an undivided table, with all its losses placed in one segment.
func (t *Table) Within(segment Segment) *Table {
	return &Table{years: t.years, blocks: t.blocks, rated: t.rated, reach: t.reach, segments: []Segment{segment}}
}

// NewDivided returns the table of events that are given piece by piece, with their years in rising order.
func NewDivided(years int64, segments []Segment, events iter.Seq2[int64, []Piece]) (*Table, error) {
	t := &Table{years: years, segments: segments}
	var block blockWriter
	var count int64
	flush := func() error {
		count += int64(len(block.occurrences))
		if err := checkSize(years, count); err != nil || len(block.occurrences) == 0 {
			return err
		}
		totals, pieces, err := block.finish(years)
		t.blocks = append(t.blocks, totals)
		if t.divided() {
			t.pieces = append(t.pieces, pieces)
		}
		return err
	}
	for year, pieces := range events {
		if n := len(block.occurrences); n >= blockOccurrences && year > block.occurrences[n-1].Year {
			if err := flush(); err != nil {
				return nil, err
			}
		}
		block.add(year, pieces, t.divided())
	}
	return t, flush()
}

// blockWriter gathers the events of one block.
type blockWriter struct {
	occurrences []Occurrence
	pieces      []byte
}

func (w *blockWriter) add(year int64, pieces []Piece, divided bool) {
	w.occurrences = append(w.occurrences, Occurrence{year, totalOf(pieces)})
	if divided {
		w.pieces = appendPieces(w.pieces, pieces)
	}
}

// finish packs the block, and leaves the writer ready for another.
func (w *blockWriter) finish(years int64) (totals packed, pieces []byte, err error) {
	totals, err = pack(w.occurrences, 0, 1, years)
	pieces = slices.Clone(w.pieces)
	w.occurrences, w.pieces = w.occurrences[:0], w.pieces[:0]
	return totals, pieces, err
}

// totalOf returns an event's loss. It is negative if a piece is, and one yen past the limit if it is too large: check refuses both.
func totalOf(pieces []Piece) (total domain.Yen) {
	for _, p := range pieces {
		if p.Loss < 0 {
			return p.Loss
		}
		total = min(total+min(p.Loss, domain.MaxAmount+1), domain.MaxAmount+1)
	}
	return total
}

// appendPieces writes one event as varints: how many pieces it has, and then each one's segment and loss.
func appendPieces(data []byte, pieces []Piece) []byte {
	data = binary.AppendUvarint(data, uint64(len(pieces)))
	for _, p := range pieces {
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(p.Segment)), uint64(p.Loss))
	}
	return data
}

// cutPieces appends the pieces of the event with which data begins. The data must have been checked.
func cutPieces(pieces []Piece, data []byte) (_ []Piece, rest []byte) {
	count, at := binary.Uvarint(data)
	for range count {
		segment, n := binary.Uvarint(data[at:])
		loss, m := binary.Uvarint(data[at+n:])
		at += n + m
		pieces = append(pieces, Piece{int(segment), domain.Yen(loss)})
	}
	return pieces, data[at:]
}

// pieceReader is room to unpack a year's pieces into.
type pieceReader struct {
	scratch
	flat   []Piece
	events [][]Piece
}

// eachYear yields the years of one of t's blocks. The slices are reused from one year to the next.
func (r *pieceReader) eachYear(t *Table, block int, yield func(year int64, events [][]Piece) bool) bool {
	var data []byte
	if t.shares != nil {
		data = t.shares.blocks[block]
	} else if t.divided() {
		data = t.pieces[block]
	}
	for rest := r.unpack(t.blocks[block]); len(rest) > 0; rest = rest[len(r.events):] {
		r.flat, r.events = r.flat[:0], r.events[:0]
		for i := 0; i < len(rest) && rest[i].Year == rest[0].Year; i++ {
			first := len(r.flat)
			switch {
			case data == nil:
				r.flat = append(r.flat, Piece{0, rest[i].Loss})
			case t.shares != nil:
				r.flat, data = t.shares.cut(r.flat, data, len(t.segments), rest[i].Loss)
			default:
				r.flat, data = cutPieces(r.flat, data)
			}
			r.events = append(r.events, slices.Clip(r.flat[first:]))
		}
		if !yield(rest[0].Year, r.events) {
			return false
		}
	}
	return true
}

// AllPieces is All, with each event's loss by segment.
func (t *Table) AllPieces() iter.Seq2[int64, [][]Piece] {
	return func(yield func(int64, [][]Piece) bool) {
		var r pieceReader
		for block := range t.blocks {
			if !r.eachYear(t, block, yield) {
				return
			}
		}
	}
}

// ratedPiecesOf returns a copy of a rated event's pieces.
func (t *Table) ratedPiecesOf(event int) []Piece {
	if t.divided() {
		return slices.Clone(t.ratedPieces[event])
	}
	return []Piece{{0, t.rated[event].Loss}}
}

// SegmentMeans returns each segment's expected annual loss, exactly, from the table's years.
func (t *Table) SegmentMeans() []*big.Rat {
	sums := make([]wide, len(t.Segments()))
	for _, events := range t.AllPieces() {
		for _, pieces := range events {
			for _, p := range pieces {
				sums[p.Segment].add(uint64(p.Loss))
			}
		}
	}
	means := make([]*big.Rat, len(sums))
	for i, sum := range sums {
		means[i] = new(big.Rat).SetFrac(sum.big(), big.NewInt(t.years))
	}
	return means
}

// MapPieces is MapYears for a rewrite that needs each event's loss by segment. If the rewrite treats
// each event alone, whatever came before it in the year, say so: a table FromRates then stays so.
func (t *Table) MapPieces(eachAlone bool, newRewrite func() func(year [][]Piece)) (*Table, error) {
	mapped, err := t.mapPieces(newRewrite)
	if err != nil || !eachAlone || !t.FromRates() {
		return mapped, err
	}
	return mapped, mapped.takeRates(t, newRewrite())
}

func (t *Table) mapPieces(newRewrite func() func(year [][]Piece)) (*Table, error) {
	if !t.divided() {
		return t.mapWholeEvents(newRewrite)
	}
	mapped := &Table{years: t.years, reach: t.reach, segments: t.segments}
	mapped.blocks, mapped.pieces = make([]packed, len(t.blocks)), make([][]byte, len(t.blocks))
	type worker struct {
		reader pieceReader
		writer blockWriter
	}
	_, err := inParallel(len(t.blocks), func(w *worker, i int) (err error) {
		rewrite := newRewrite()
		w.reader.eachYear(t, i, func(year int64, events [][]Piece) bool {
			rewrite(events)
			for _, pieces := range events {
				w.writer.add(year, pieces, true)
			}
			return true
		})
		mapped.blocks[i], mapped.pieces[i], err = w.writer.finish(t.years)
		return err
	})
	if err != nil {
		return nil, err
	}
	return mapped, nil
}

// mapWholeEvents is mapPieces for the usual table, in which each event is one piece. It is quicker, since
// the slices that hold a year's pieces are made once, and only their losses change.
func (t *Table) mapWholeEvents(newRewrite func() func(year [][]Piece)) (*Table, error) {
	return t.mapBlocks(func(s *scratch, p packed) {
		rewrite := newRewrite()
		var events [][]Piece
		for rest, n := s.unpack(p), 0; len(rest) > 0; rest = rest[n:] {
			for n = 0; n < len(rest) && rest[n].Year == rest[0].Year; n++ {
				if n == len(events) {
					events = append(events, make([]Piece, 1))
				}
				events[n][0].Loss = rest[n].Loss
			}
			rewrite(events[:n])
			for i, pieces := range events[:n] {
				rest[i].Loss = pieces[0].Loss
			}
		}
	})
}

// takeRates gives t the rated events of another table, each rewritten as a year of its own.
// A deviation and an exposed value move in proportion to the loss.
func (t *Table) takeRates(from *Table, rewrite func(year [][]Piece)) error {
	for i, e := range from.rated {
		pieces := from.ratedPiecesOf(i)
		rewrite([][]Piece{pieces})
		taken := RatedEvent{Rate: e.Rate, Loss: totalOf(pieces)}
		if e.Deviation > 0 && e.Loss > 0 {
			taken.Deviation = scaled(e.Deviation, int64(taken.Loss), int64(e.Loss))
			taken.Exposed = scaled(e.Exposed, int64(taken.Loss), int64(e.Loss))
		}
		t.rated = append(t.rated, taken)
		if t.divided() {
			t.ratedPieces = append(t.ratedPieces, pieces)
		}
	}
	return checkRated(t.rated)
}

// scaled returns loss × num ÷ den, cut to whole yen. A product past the limit becomes one yen past it, which check refuses.
func scaled(loss domain.Yen, num, den int64) domain.Yen {
	high, low := bits.Mul64(uint64(loss), uint64(num))
	if high >= uint64(den) {
		return domain.MaxAmount + 1
	}
	product, _ := bits.Div64(high, low, uint64(den))
	return domain.Yen(min(product, uint64(domain.MaxAmount)+1))
}

// ScaleSegments is Scale with a factor for each of the table's Segments. Each piece is cut to whole yen.
func (t *Table) ScaleSegments(factors []domain.Ratio) (*Table, error) {
	moves := func(factor domain.Ratio) bool { return factor.Cmp(domain.Whole(1)) != 0 }
	switch least := slices.MinFunc(factors, domain.Ratio.Cmp); {
	case !t.divided():
		return t.Scale(factors[0])
	case least.Cmp(domain.Ratio{}) < 0:
		return nil, domain.Refuse("curve.negative_factor", domain.Value("factor", least))
	case !slices.ContainsFunc(factors, moves):
		return t, nil
	}
	scale := func(year [][]Piece) {
		for _, pieces := range year {
			for i, p := range pieces {
				num, den := factors[p.Segment].Terms()
				pieces[i].Loss = scaled(p.Loss, num, den)
			}
		}
	}
	mapped, err := t.mapPieces(func() func([][]Piece) { return scale })
	if err != nil {
		return nil, err
	}
	return mapped, mapped.takeRates(t, scale)
}

// Only returns the losses of some segments. The other pieces become 0, so the two tables match event for event.
func (t *Table) Only(wanted func(Segment) bool) (*Table, error) {
	segments := t.Segments()
	factors := make([]domain.Ratio, len(segments))
	for i, segment := range segments {
		if wanted(segment) {
			factors[i] = domain.Whole(1)
		}
	}
	return t.ScaleSegments(factors)
}

// shareOut divides a loss in proportion to some pieces, whose total is not 0. No yen is lost.
func shareOut(into []Piece, loss domain.Yen, like []Piece) []Piece {
	total := totalOf(like)
	var before, given domain.Yen
	for _, p := range like {
		before += p.Loss
		upTo := scaled(loss, int64(before), int64(total))
		into = append(into, Piece{p.Segment, upTo - given})
		given = upTo
	}
	return into
}

func comparePieces(a, b Piece) int {
	return cmp.Or(cmp.Compare(a.Segment, b.Segment), cmp.Compare(a.Loss, b.Loss))
}
