package curve

import (
	"cmp"
	"encoding/binary"
	"iter"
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
	return &Table{years: t.years, blocks: t.stored().blocks, rated: t.rated, reach: t.reach, segments: []Segment{segment}}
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

// ratedPiecesOf returns a copy of a rated event's pieces.
func (t *Table) ratedPiecesOf(event int) []Piece {
	if t.divided() {
		return slices.Clone(t.ratedPieces[event])
	}
	return []Piece{{0, t.rated[event].Loss}}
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
