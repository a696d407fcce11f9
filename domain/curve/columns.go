package curve

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// A table that was recorded or simulated stays packed, as it is stored. One that derives from another is
// held in columns, which need no unpacking. This file reads either kind as columns, a block at a time.

// unpacked is one block of a derived table.
type unpacked struct {
	simulated.Years
	// annuals are kept if they take no more room than the losses.
	annuals []annual
}

// hold returns a block that keeps the years. It refuses what check does.
func (s *scratch) hold(years simulated.Years) (unpacked, error) {
	block := unpacked{Years: years}
	annuals, sound := s.annualsOf(&years)
	if len(years.PieceEnds) > 0 { // an event's total may hide a faulty piece
		sound = sound && isSound(&years)
	}
	if !sound {
		return block, faultOf(&years)
	}
	if 2*len(annuals) <= len(years.Losses) {
		block.annuals = slices.Clone(annuals)
	}
	return block, nil
}

// annualsOf returns the largest loss and the total of each year, and whether no event is negative and no total too large.
func (s *scratch) annualsOf(years *simulated.Years) (_ []annual, sound bool) {
	annuals, losses := simulated.Resize(&s.years, len(years.Ends)), years.Totals(&s.totals)
	var signs domain.Yen // any fault leaves the sign bit set
	var from int32
	for year, to := range years.Ends {
		var largest, total domain.Yen
		for _, loss := range losses[from:to] {
			largest, total = max(largest, loss), total+loss
			signs |= loss | total
		}
		signs |= domain.MaxAmount - total
		annuals[year], from = annual{OEP: largest, AEP: total}, to
	}
	return annuals, signs >= 0
}

// isSound reports whether no piece is negative, and no event's pieces overflow when they are added.
func isSound(years *simulated.Years) bool {
	var signs domain.Yen
	var from int32
	for _, to := range years.PieceEnds {
		var total domain.Yen
		for _, loss := range years.Losses[from:to] {
			total += loss
			signs |= loss | total
		}
		from = to
	}
	return signs >= 0
}

// faultOf says why some years are not sound.
func faultOf(years *simulated.Years) error {
	for year, number := range years.Numbers {
		for event, end := years.Events(year); event < end; event++ {
			from, to := years.Pieces(event)
			for _, loss := range years.Losses[from:to] {
				if loss < 0 {
					return negativeLoss(number, loss)
				}
			}
		}
	}
	return lossTooLarge()
}

// blockCount returns the number of the table's blocks, in whichever form it has them.
func (t *Table) blockCount() int { return len(t.blocks) + len(t.derived) }

// annuals returns the largest loss and the total of each year of a block.
func (t *Table) annuals(block int, s *scratch) []annual {
	if t.derived == nil {
		return s.annuals(t.blocks[block])
	}
	annuals := t.derived[block].annuals
	if annuals == nil {
		annuals, _ = s.annualsOf(&t.derived[block].Years)
	}
	return annuals
}

// wholeEvents returns a block with each event as one piece. It is only to be read, and only until s is next used.
func (t *Table) wholeEvents(block int, s *scratch) simulated.Years {
	if t.derived == nil {
		t.blocks[block].unpackInto(&s.columns)
		return s.columns
	}
	years := &t.derived[block].Years
	return simulated.Years{Numbers: years.Numbers, Ends: years.Ends, Losses: years.Totals(&s.totals)}
}

// eventPieces is wholeEvents, with each event's loss by segment.
func (t *Table) eventPieces(block int, s *scratch) simulated.Years {
	if t.derived != nil {
		return t.derived[block].Years
	}
	years := t.wholeEvents(block, s)
	if !t.divided() {
		return years
	}
	parts := &s.divided
	parts.PieceEnds = parts.PieceEnds[:0]
	parts.Segments = parts.Segments[:0]
	parts.Losses = parts.Losses[:0]
	if t.shares != nil {
		t.shares.unpackInto(parts, block, len(t.segments), years.Losses)
	} else {
		unpackPieces(parts, t.pieces[block], len(years.Losses))
	}
	years.PieceEnds = unlessAllSingle(parts.PieceEnds)
	years.Segments = parts.Segments
	years.Losses = parts.Losses
	return years
}

// unpackPieces reads what appendPieces wrote of some events. The data must have been checked.
func unpackPieces(into *simulated.Years, data []byte, events int) {
	next := func() uint64 {
		number, size := binary.Uvarint(data)
		data = data[size:]
		return number
	}
	ends := simulated.Resize(&into.PieceEnds, events)
	segments := slices.Grow(into.Segments, events)
	losses := slices.Grow(into.Losses, events)
	for event := range ends {
		for range next() {
			segments = append(segments, uint16(next()))
			losses = append(losses, domain.Yen(next()))
		}
		ends[event] = int32(len(losses))
	}
	into.Segments, into.Losses = segments, losses
}

func unlessAllSingle(pieceEnds []int32) []int32 {
	for event, end := range pieceEnds {
		if int(end) != event+1 {
			return pieceEnds
		}
	}
	return nil
}

// appendEvent appends the pieces of one event.
func appendEvent(pieces []Piece, years *simulated.Years, event int) []Piece {
	for piece, end := years.Pieces(event); piece < end; piece++ {
		pieces = append(pieces, Piece{years.Segment(piece), years.Losses[piece]})
	}
	return pieces
}

// All yields each year that has events, with their losses in order. The slice
// is reused from one year to the next.
func (t *Table) All() iter.Seq2[int64, []domain.Yen] {
	return func(yield func(int64, []domain.Yen) bool) {
		var s scratch
		var losses []domain.Yen // a copy, since the caller may change it
		for block := range t.blockCount() {
			years := t.wholeEvents(block, &s)
			losses = append(losses[:0], years.Losses...)
			for year, number := range years.Numbers {
				if from, to := years.Events(year); !yield(number, losses[from:to:to]) {
					return
				}
			}
		}
	}
}

// AllPieces is All, with each event's loss by segment.
func (t *Table) AllPieces() iter.Seq2[int64, [][]Piece] {
	return func(yield func(int64, [][]Piece) bool) {
		var s scratch
		var flat []Piece
		var events [][]Piece
		for block := range t.blockCount() {
			years := t.eventPieces(block, &s)
			for year, number := range years.Numbers {
				flat, events = flat[:0], events[:0]
				for event, end := years.Events(year); event < end; event++ {
					first := len(flat)
					flat = appendEvent(flat, &years, event)
					events = append(events, slices.Clip(flat[first:]))
				}
				if !yield(number, events) {
					return
				}
			}
		}
	}
}

// stored returns the table in the form in which it is stored.
func (t *Table) stored() *Table {
	if t.derived == nil {
		return t
	}
	stored := &Table{years: t.years, rated: t.rated, reach: t.reach, segments: t.segments, ratedPieces: t.ratedPieces}
	var writer blockWriter
	var pieces []Piece
	for _, block := range t.derived {
		for year, number := range block.Numbers {
			for event, end := block.Events(year); event < end; event++ {
				pieces = appendEvent(pieces[:0], &block.Years, event)
				writer.add(number, pieces, t.divided())
			}
		}
		totals, data, _ := writer.finish(t.years) // hold has checked the block
		stored.blocks = append(stored.blocks, totals)
		if t.divided() {
			stored.pieces = append(stored.pieces, data)
		}
	}
	return stored
}
