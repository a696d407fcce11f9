package curve

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// packed is a block of whole years, held in memory just as it is stored. Each
// event is the years since the event before it, then its loss in the block's unit,
// both little-endian in the fewest bytes that hold the block's largest.
type packed struct {
	count     int
	first     int64 // the year of the first event
	gapBytes  int
	lossBytes int
	zeros     int    // the unit is 10^zeros yen
	data      []byte // ends with padding
}

const (
	// padding lets every field be read and written as eight bytes.
	padding = 8
	// MaxZeros is the most zeros that a block's unit may have.
	MaxZeros = 12
)

func (p packed) size() int { return p.count*(p.gapBytes+p.lossBytes) + padding }

func (p packed) unit() int64 { return int64(math.Pow10(p.zeros)) }

// pack takes losses in units of 10^zeros yen. It refuses what check does.
func pack(occurrences []Occurrence, zeros int, first, last int64) (packed, error) {
	if len(occurrences) == 0 {
		return packed{}, nil
	}
	p := packed{count: len(occurrences), first: occurrences[0].Year, zeros: zeros}
	gaps, losses, err := check(occurrences, p.unit(), first, last)
	if err != nil {
		return packed{}, err
	}
	p.gapBytes, p.lossBytes = (bits.Len64(gaps|1)+7)/8, (bits.Len64(losses|1)+7)/8
	p.data = make([]byte, p.size())
	data := p.data
	gapBytes, stride := p.gapBytes, p.gapBytes+p.lossBytes
	at, year := 0, p.first
	for _, o := range occurrences {
		binary.LittleEndian.PutUint64(data[at:at+8], uint64(o.Year-year))
		binary.LittleEndian.PutUint64(data[at+gapBytes:at+gapBytes+8], uint64(o.Loss))
		at, year = at+stride, o.Year
	}
	return p, nil
}

func mask(bytes int) uint64 { return 1<<(8*bytes) - 1 }

func field(data []byte, at int, mask uint64) int64 {
	return int64(binary.LittleEndian.Uint64(data[at:at+8]) & mask)
}

// scratch is room to unpack blocks into. Each result lasts until the next call.
type scratch struct {
	occurrences    []Occurrence
	years          []annual
	totals, scaled []domain.Yen
	// columns has whole events, and divided their pieces.
	columns, divided simulated.Years
}

// Fresh memory costs more than a pass over it, so passes share their scratch.
var scratches sync.Pool

func borrowScratch() *scratch {
	if s, ok := scratches.Get().(*scratch); ok {
		return s
	}
	return new(scratch)
}

func (s *scratch) giveBack() { scratches.Put(s) }

// annual is one year's loss by each Measure.
type annual [2]domain.Yen

// unpack returns p's events, with their losses in yen.
func (s *scratch) unpack(p packed) []Occurrence { return s.unpackTimes(p, p.unit()) }

func (s *scratch) unpackTimes(p packed, unit int64) []Occurrence {
	s.occurrences = slices.Grow(s.occurrences[:0], p.count)[:p.count]
	gapMask, lossMask := mask(p.gapBytes), mask(p.lossBytes)
	out, data := s.occurrences, p.data
	gapBytes, stride := p.gapBytes, p.gapBytes+p.lossBytes
	at, year := 0, p.first
	for i := range out {
		year += field(data, at, gapMask)
		out[i] = Occurrence{year, domain.Yen(unit * field(data, at+gapBytes, lossMask))}
		at += stride
	}
	return out
}

// annuals returns the largest loss and the total of each year of p. Whether an
// event opens a year cannot be predicted, so the loop is written without a branch.
func (s *scratch) annuals(p packed) []annual {
	s.years = slices.Grow(s.years[:0], p.count)[:p.count]
	gapMask, lossMask := mask(p.gapBytes), mask(p.lossBytes)
	unit := p.unit()
	out, data := s.years, p.data
	gapBytes, stride := p.gapBytes, p.gapBytes+p.lossBytes
	var n int64
	largest := unit * field(data, gapBytes, lossMask)
	total := largest
	out[0] = annual{OEP: domain.Yen(largest), AEP: domain.Yen(total)}
	for at, end := stride, p.count*stride; at < end; at += stride {
		sameYear := (field(data, at, gapMask) - 1) >> 63 // all ones, or 0
		loss := unit * field(data, at+gapBytes, lossMask)
		n += 1 + sameYear
		largest, total = max(largest&sameYear, loss), total&sameYear+loss
		out[n][OEP], out[n][AEP] = domain.Yen(largest), domain.Yen(total)
	}
	return out[:n+1]
}

// unpackInto sets the columns of whole events. Like annuals, it needs no branch to tell where a year ends.
func (p packed) unpackInto(years *simulated.Years) {
	numbers, ends := simulated.Resize(&years.Numbers, p.count), simulated.Resize(&years.Ends, p.count)
	losses := simulated.Resize(&years.Losses, p.count)
	gapMask, lossMask := mask(p.gapBytes), mask(p.lossBytes)
	unit, data := p.unit(), p.data
	gapBytes, stride := p.gapBytes, p.gapBytes+p.lossBytes
	var year int64
	at, number := 0, p.first+field(data, 0, gapMask)
	numbers[0] = number
	ends[0] = 1
	losses[0] = domain.Yen(unit * field(data, gapBytes, lossMask))
	for i := 1; i < len(losses); i++ {
		at += stride
		gap := field(data, at, gapMask)
		year += 1 + (gap-1)>>63
		number += gap
		numbers[year] = number
		ends[year] = int32(i + 1)
		losses[i] = domain.Yen(unit * field(data, at+gapBytes, lossMask))
	}
	years.Numbers, years.Ends = numbers[:year+1], ends[:year+1]
}
