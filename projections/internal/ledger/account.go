package ledger

import (
	"encoding/binary"
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/varint"
	"github.com/isewan/isewan/store/kv"
)

// account is the segments of one commit, or of a roll-up of several. A segment's
// key is the prefix and the last date that it serves, so the first at or after a
// date is the one to read. It holds:
//
//	the number of cells
//	for each cell, its name and its opening amounts
//	for each posting, the days since the one before, its cell's number and its change
type account struct {
	state          kv.Store
	bucket, prefix string
}

// posting is the net change of one cell on one date.
type posting struct {
	date   domain.Date
	cell   int32
	change Amounts
}

func (a Amounts) append(data []byte) []byte {
	return binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(data, a.A), a.B), a.C)
}

func readAmounts(in *varint.Reader) Amounts { return Amounts{in.Signed(), in.Signed(), in.Signed()} }

// segments returns the pairs that hold the tallies.
func (a account) segments(tallies []*Tally) (pairs []kv.Pair) {
	cells, rest := merge(tallies)
	totals := make([]Amounts, len(cells))
	// A segment has enough postings to outweigh its opening, and never ends within a date.
	enough := 256 + 4*len(cells)
	var data []byte
	for len(rest) > 0 {
		data = binary.AppendUvarint(data[:0], uint64(len(cells)))
		for i, cell := range cells {
			data = totals[i].append(varint.AppendText(data, cell))
		}
		day := domain.Date(0)
		for n := 0; len(rest) > 0 && (n < enough || rest[0].date == day); n++ {
			p := &rest[0]
			data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(p.date-day)), uint64(p.cell))
			data = p.change.append(data)
			totals[p.cell].add(p.change)
			day, rest = p.date, rest[1:]
		}
		until := domain.Date(math.MaxInt32)
		if len(rest) > 0 {
			until = rest[0].date - 1
		}
		pairs = append(pairs, kv.Pair{Bucket: a.bucket, Key: a.prefix + kv.Number(until), Value: string(data)})
	}
	return pairs
}

// segment reads one segment: its opening, and then its postings.
type segment struct {
	in      varint.Reader
	cells   []string
	opening []Amounts
}

func openSegment(stored string) *segment {
	s := &segment{in: varint.Reader{Data: stored}}
	for range min(s.in.Unsigned(), uint64(len(stored))) {
		s.cells = append(s.cells, s.in.Text())
		s.opening = append(s.opening, readAmounts(&s.in))
	}
	return s
}

func (s *segment) postings(yield func(posting) bool) {
	for day := domain.Date(0); s.in.More(); {
		day += domain.Date(s.in.Unsigned())
		cell := s.in.Unsigned()
		if cell >= uint64(len(s.cells)) || !yield(posting{day, int32(cell), readAmounts(&s.in)}) {
			return
		}
	}
}

// addTo adds the account, up to a date, to some totals.
func (a account) addTo(totals Totals, on domain.Date) error {
	stored, err := a.state.Next(a.bucket, a.prefix, kv.Number(on))
	s := openSegment(stored.Value)
	for p := range s.postings {
		if p.date > on {
			break
		}
		s.opening[p.cell].add(p.change)
	}
	for i, cell := range s.cells {
		totals.Add(cell, s.opening[i])
	}
	return err
}

func (a account) moves(yield func(Move, error) bool) {
	for stored, err := range kv.Scan(a.state, a.bucket, a.prefix) {
		if err != nil {
			yield(Move{}, err)
			return
		}
		s := openSegment(stored.Value)
		for p := range s.postings {
			if !yield(Move{Date: p.date, Cell: s.cells[p.cell], Change: p.change}, nil) {
				return
			}
		}
	}
}
