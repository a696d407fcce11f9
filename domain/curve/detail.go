package curve

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/isewan/isewan/domain"
)

// The stored form of a table's reach and segments. It is kept beside what Encode writes, so
// that a table without them is stored as it always was. Numbers are unsigned varints.
//
//	"ISLD", form
//	1 if it lacks the occurrence curve, 1 if it lacks the aggregate curve, shortest period, longest period
//	number of segments; for each: part, line, prefecture
//	form 1, with several segments: the pieces of each rated event, and then of each event of each year (see appendPieces)
//	form 2: number of columns; each one's segment; the shares of each event of each year (see shares)
const (
	detailMagic = "ISLD"
	piecesForm  = 1
	sharesForm  = 2
	maxSegments = 1 << 16
)

// EncodeDetail returns what Encode leaves out, as a run stores it in event.DetailFile, or nil if there is nothing.
func (t *Table) EncodeDetail() []byte {
	segments := t.Segments()
	if t.reach == (Reach{}) && !t.divided() && segments[0] == (Segment{}) {
		return nil
	}
	t = t.stored()
	out := []byte(detailMagic)
	put := func(numbers ...int64) {
		for _, n := range numbers {
			out = binary.AppendUvarint(out, uint64(n))
		}
	}
	flag := map[bool]int64{true: 1}
	put(piecesForm + flag[t.shares != nil])
	put(flag[t.reach.Lacks[OEP]], flag[t.reach.Lacks[AEP]], t.reach.Shortest, t.reach.Longest, int64(len(segments)))
	for _, s := range segments {
		put(int64(s.Part), int64(s.Line), int64(s.Prefecture))
	}
	if t.shares != nil {
		return t.shares.appendTo(out)
	}
	for _, pieces := range t.ratedPieces {
		out = appendPieces(out, pieces)
	}
	for _, block := range t.pieces {
		out = append(out, block...)
	}
	return out
}

// WithDetail returns a decoded table with what EncodeDetail wrote of it. It refuses bytes whose pieces do not add
// up to the table's losses. The result shares data, which must not change afterwards.
func (t *Table) WithDetail(data []byte) (*Table, error) {
	rest, ok := bytes.CutPrefix(data, []byte(detailMagic))
	d := decoder{rest: rest, bad: !ok}
	form := d.number(1, math.MaxInt64)
	if form > sharesForm {
		return nil, domain.Refuse("curve.newer_form", domain.Number("version", form))
	}
	whole := &Table{years: t.years, blocks: t.stored().blocks, rated: t.rated}
	whole.reach = Reach{[2]bool{d.number(0, 1) == 1, d.number(0, 1) == 1}, d.number(0, MaxYears), d.number(0, MaxYears)}
	parts, lines := int64(len(domain.Parts())), int64(len(domain.Lines()))
	prefectures := int64(len(domain.Prefectures()))
	for n := d.number(1, maxSegments); n > 0 && !d.bad; n-- {
		whole.segments = append(whole.segments,
			Segment{domain.Part(d.number(0, parts)), domain.Line(d.number(0, lines)), domain.Prefecture(d.number(0, prefectures))})
	}
	if form == sharesForm {
		whole.shares = d.shares(whole)
	} else if whole.divided() {
		whole.decodePieces(&d)
	}
	if d.bad || len(d.rest) > 0 {
		return nil, domain.Fail(domain.Damaged, "curve.damaged")
	}
	return whole, nil
}

func (t *Table) decodePieces(d *decoder) {
	for _, e := range t.rated {
		t.ratedPieces = append(t.ratedPieces, d.pieces(nil, len(t.segments), e.Loss))
	}
	var s scratch
	var pieces []Piece
	for _, block := range t.blocks {
		start := d.rest
		for _, o := range s.unpack(block) {
			pieces = d.pieces(pieces[:0], len(t.segments), o.Loss)
		}
		t.pieces = append(t.pieces, start[:len(start)-len(d.rest)])
	}
}

// pieces reads those of one event, which must add up to its loss.
func (d *decoder) pieces(into []Piece, segments int, loss domain.Yen) []Piece {
	for n := d.number(0, int64(segments)); n > 0 && !d.bad; n-- {
		into = append(into, Piece{int(d.number(0, int64(segments-1))), d.yen()})
	}
	d.bad = d.bad || totalOf(into) != loss
	return into
}
