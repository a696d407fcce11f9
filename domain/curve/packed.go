package curve

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
)

// packed is a block of whole years, held in memory just as it is stored. Each
// event is the years since the event before it, then its loss, both little-endian
// in the fewest bytes that hold the block's largest.
type packed struct {
	count     int
	first     int64 // the year of the first event
	gapBytes  int
	lossBytes int
	data      []byte // ends with padding
}

// padding lets every field be read and written as eight bytes.
const padding = 8

func (p packed) size() int { return p.count*(p.gapBytes+p.lossBytes) + padding }

func pack(occurrences []Occurrence) packed {
	if len(occurrences) == 0 {
		return packed{}
	}
	p := packed{count: len(occurrences), first: occurrences[0].Year}
	gaps, losses, year := uint64(1), uint64(1), p.first
	for _, o := range occurrences {
		gaps, losses, year = gaps|uint64(o.Year-year), losses|uint64(o.Loss), o.Year
	}
	p.gapBytes, p.lossBytes = (bits.Len64(gaps)+7)/8, (bits.Len64(losses)+7)/8
	p.data = make([]byte, p.size())
	at, year := 0, p.first
	for _, o := range occurrences {
		binary.LittleEndian.PutUint64(p.data[at:], uint64(o.Year-year))
		binary.LittleEndian.PutUint64(p.data[at+p.gapBytes:], uint64(o.Loss))
		at, year = at+p.gapBytes+p.lossBytes, o.Year
	}
	return p
}

func mask(bytes int) uint64 { return 1<<(8*bytes) - 1 }

func field(data []byte, at int, mask uint64) int64 {
	return int64(binary.LittleEndian.Uint64(data[at:at+8]) & mask)
}

// scratch is room to unpack blocks into. Each result lasts until the next call.
type scratch struct {
	occurrences []Occurrence
	losses      []domain.Yen
	years       []annual
}

// annual is one year's loss by each Measure.
type annual [2]domain.Yen

func (s *scratch) unpack(p packed) []Occurrence {
	s.occurrences = slices.Grow(s.occurrences[:0], p.count)[:p.count]
	gapMask, lossMask := mask(p.gapBytes), mask(p.lossBytes)
	out, at, year := s.occurrences, 0, p.first
	for i := range out {
		year += field(p.data, at, gapMask)
		out[i] = Occurrence{year, domain.Yen(field(p.data, at+p.gapBytes, lossMask))}
		at += p.gapBytes + p.lossBytes
	}
	return out
}

// annuals returns the largest loss and the total of each year of p. Whether an
// event opens a year cannot be predicted, so the loop is written without a branch.
func (s *scratch) annuals(p packed) []annual {
	s.years = slices.Grow(s.years[:0], p.count)[:p.count]
	gapMask, lossMask := mask(p.gapBytes), mask(p.lossBytes)
	out, data, gapBytes, stride := s.years, p.data, p.gapBytes, p.gapBytes+p.lossBytes
	var n, largest, total int64
	for at, end := 0, p.count*stride; at < end; at += stride {
		sameYear := (field(data, at, gapMask) - 1) >> 63 // all ones, or 0
		loss := field(data, at+gapBytes, lossMask)
		n += 1 + sameYear
		if at == 0 {
			n = 0
		}
		excess := largest&sameYear - loss
		largest, total = loss+excess&^(excess>>63), total&sameYear+loss
		out[n] = annual{OEP: domain.Yen(largest), AEP: domain.Yen(total)}
	}
	return out[:n+1]
}

// eachYear yields the years of p. What yield writes to a year's losses is left
// in s.occurrences.
func (s *scratch) eachYear(p packed, yield func(year int64, losses []domain.Yen) bool) bool {
	for rest := s.unpack(p); len(rest) > 0; rest = rest[len(s.losses):] {
		s.losses = s.losses[:0]
		for i := 0; i < len(rest) && rest[i].Year == rest[0].Year; i++ {
			s.losses = append(s.losses, rest[i].Loss)
		}
		if !yield(rest[0].Year, s.losses) {
			return false
		}
		for i, loss := range s.losses {
			rest[i].Loss = loss
		}
	}
	return true
}
