package curve

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// A table that was recorded or simulated stays packed, as it is stored. One that was netted or joined is held in columns.
// One that was scaled holds only its factors, since to multiply again costs less than to take fresh memory.
// This file reads any of them as columns, a block at a time.

// scaling is another table's losses, times a factor for each segment.
type scaling struct {
	of      *Table
	factors []multiplier
}

// unscaled returns the table that holds the losses which t scales, or else t.
func (t *Table) unscaled() *Table {
	for t.scaling != nil {
		t = t.scaling.of
	}
	return t
}

// inColumns returns a table whose blocks are still to be filled and admitted.
func inColumns(years int64, blocks int) *Table {
	return &Table{years: years, columns: make([]simulated.Years, blocks), kept: make([][]annual, blocks)}
}

// admit checks the years that are to be a block of t, and keeps their annual losses if those are few. It refuses what check does.
func (t *Table) admit(block int, years *simulated.Years, s *scratch) error {
	annuals, sound := s.annualsOf(years)
	if !sound || !arePiecesSound(years) {
		return faultOf(years)
	}
	if 2*len(annuals) <= len(years.Losses) {
		t.kept[block] = slices.Clone(annuals)
	}
	return nil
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

// arePiecesSound reports whether no piece is negative, and no event's pieces overflow when they are added.
func arePiecesSound(years *simulated.Years) bool {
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
func (t *Table) blockCount() int { return len(t.unscaled().blocks) + len(t.unscaled().columns) }

func (t *Table) isPacked() bool { return t.columns == nil && t.scaling == nil }

// annuals returns the largest loss and the total of each year of a block.
func (t *Table) annuals(block int, s *scratch) []annual {
	switch {
	case t.isPacked():
		return s.annuals(t.blocks[block])
	case t.kept[block] != nil:
		return t.kept[block]
	}
	annuals, _ := s.annualsOf(new(t.eventPieces(block, s)))
	return annuals
}

// wholeEvents returns a block with each event as one piece. It is only to be read, and only until s is next used.
func (t *Table) wholeEvents(block int, s *scratch) simulated.Years {
	if t.isPacked() {
		t.blocks[block].unpackInto(&s.columns)
		return s.columns
	}
	years := t.eventPieces(block, s)
	return simulated.Years{Numbers: years.Numbers, Ends: years.Ends, Losses: years.Totals(&s.totals)}
}

// eventPieces is wholeEvents, with each event's loss by segment.
func (t *Table) eventPieces(block int, s *scratch) simulated.Years {
	switch {
	case t.columns != nil:
		return t.columns[block]
	case t.scaling != nil && t.divided():
		return s.scale(t.scaling.of.eventPieces(block, s), t.scaling.factors)
	case t.scaling != nil:
		return s.scale(t.scaling.of.wholeEvents(block, s), t.scaling.factors)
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

func (s *scratch) scale(years simulated.Years, factors []multiplier) simulated.Years {
	losses := years.Losses
	years.Losses = simulated.Resize(&s.scaled, len(losses))
	scaleInto(years.Losses, losses, years.Segments, factors)
	return years
}

// detached returns one of t's blocks with losses of its own, and with no column in a scratch.
func (t *Table) detached(years simulated.Years) simulated.Years {
	years.Losses = slices.Clone(years.Losses)
	if t.unscaled().isPacked() {
		years.Numbers, years.Ends = slices.Clone(years.Numbers), slices.Clone(years.Ends)
		years.PieceEnds, years.Segments = slices.Clone(years.PieceEnds), slices.Clone(years.Segments)
	}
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
	if t.isPacked() {
		return t
	}
	stored := &Table{years: t.years, rated: t.rated, reach: t.reach, segments: t.segments, ratedPieces: t.ratedPieces}
	var writer blockWriter
	var pieces []Piece
	var s scratch
	for i := range t.blockCount() {
		block := t.eventPieces(i, &s)
		for year, number := range block.Numbers {
			for event, end := block.Events(year); event < end; event++ {
				pieces = appendEvent(pieces[:0], &block, event)
				writer.add(number, pieces, t.divided())
			}
		}
		totals, data, _ := writer.finish(t.years) // admit has checked the block
		stored.blocks = append(stored.blocks, totals)
		if t.divided() {
			stored.pieces = append(stored.pieces, data)
		}
	}
	return stored
}
