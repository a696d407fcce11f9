package curve

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// shares is the compact form of a table in which every event has a loss in each of the same few columns, such as
// the lines of a model. For each column but the first, an event holds the share that the earlier columns have of
// the columns so far. It takes a seventh of the room of pieces, and any bytes add up to the event's loss.
type shares struct {
	// segmentOf gives each column's place in the table's segments. Several columns may have the same.
	segmentOf []int
	blocks    [][]byte
}

const (
	shareBytes = 2
	wholeShare = math.MaxUint16
)

// stride returns the bytes that each event takes.
func (s *shares) stride() int { return shareBytes * (len(s.segmentOf) - 1) }

// Divide says how the events last added to a block of GenerateDivided fall on its columns, to about five digits.
// upTo[c][i] is event i's loss in columns 0 to c together, in any unit.
func (b *Block) Divide(upTo [][]float64) {
	stride, had := shareBytes*(len(upTo)-1), len(b.shares)
	b.shares = slices.Grow(b.shares, stride*len(upTo[0]))[:had+stride*len(upTo[0])]
	for c := 1; c < len(upTo); c++ {
		putShares(b.shares[had+shareBytes*(c-1):], stride, upTo[c-1], upTo[c])
	}
}

// putShares writes, a stride apart, the share that each of parts is of its whole.
func putShares(out []byte, stride int, parts, wholes []float64) {
	at, wholes := 0, wholes[:len(parts)]
	for i, part := range parts {
		var share uint16
		if wholes[i] > 0 {
			share = uint16(float64(part/wholes[i]*wholeShare) + 0.5)
		}
		binary.LittleEndian.PutUint16(out[at:at+shareBytes:at+shareBytes], share)
		at += stride
	}
}

// GenerateDivided is Generate for events that have a loss in each of some columns, whose segments are given. If there
// are several columns, fill must Divide every event that it adds.
func GenerateDivided(ctx context.Context, years, blockYears int64, columns []Segment, fill func(*Block)) (*Table, error) {
	if err := checkSize(years, 0); err != nil {
		return nil, err
	}
	blocks := make([][]byte, (years+blockYears-1)/blockYears)
	t, err := Generate(ctx, years, blockYears, func(b *Block) {
		fill(b)
		blocks[b.Index] = slices.Clone(b.shares)
	})
	if err != nil {
		return nil, err
	}
	s := &shares{blocks: slices.DeleteFunc(blocks, func(block []byte) bool { return len(block) == 0 })} // as Generate drops empty blocks
	for _, segment := range columns {
		if !slices.Contains(t.segments, segment) {
			t.segments = append(t.segments, segment)
		}
		s.segmentOf = append(s.segmentOf, slices.Index(t.segments, segment))
	}
	if t.divided() {
		t.shares = s
	}
	return t, nil
}

// unpackInto gives each event of a block a piece for each segment. No yen is lost.
func (s *shares) unpackInto(into *simulated.Years, block, segments int, totals []domain.Yen) {
	ends := simulated.Resize(&into.PieceEnds, len(totals))
	places, losses := simulated.Resize(&into.Segments, len(totals)*segments), simulated.Resize(&into.Losses, len(totals)*segments)
	clear(losses)
	for event, loss := range totals {
		first, data := event*segments, s.blocks[block][event*s.stride():]
		for segment := range segments {
			places[first+segment] = uint16(segment)
		}
		for c := len(s.segmentOf) - 1; c > 0; c-- {
			share := domain.Yen(binary.LittleEndian.Uint16(data[shareBytes*(c-1):]))
			earlier := loss/wholeShare*share + loss%wholeShare*share/wholeShare
			losses[first+s.segmentOf[c]] += loss - earlier
			loss = earlier
		}
		losses[first+s.segmentOf[0]] += loss
		ends[event] = int32(first + segments)
	}
}

func (s *shares) appendTo(out []byte) []byte {
	out = binary.AppendUvarint(out, uint64(len(s.segmentOf)))
	for _, segment := range s.segmentOf {
		out = binary.AppendUvarint(out, uint64(segment))
	}
	return slices.Concat(append([][]byte{out}, s.blocks...)...)
}

// shares reads those of a table, which must have no rated events.
func (d *decoder) shares(t *Table) *shares {
	s := new(shares)
	for n := d.number(2, maxSegments); n > 0 && !d.bad; n-- {
		s.segmentOf = append(s.segmentOf, int(d.number(0, int64(len(t.segments)-1))))
	}
	d.bad = d.bad || !t.divided() || t.FromRates()
	for _, block := range t.blocks {
		size := block.count * s.stride()
		if d.bad || size > len(d.rest) {
			d.bad = true
			return nil
		}
		s.blocks, d.rest = append(s.blocks, d.rest[:size]), d.rest[size:]
	}
	return s
}
