package curve

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/isewan/isewan/domain"
)

// The stored form, version 1. Books hold it, so it never changes; another form
// takes another version. Numbers are unsigned varints.
//
//	"ISLT", version, years
//	number of rated events; for each: the bits of its rate, loss, deviation, exposed value
//	number of blocks; for each: count, first year, gapBytes, lossBytes + 8 × zeros, data (see packed)
const (
	magic   = "ISLT"
	version = 1
)

// Encode returns the table as a run stores it, in event.LossesFile.
func (t *Table) Encode() []byte {
	t = t.stored()
	size := 64 + 32*len(t.rated)
	for _, p := range t.blocks {
		size += 24 + len(p.data)
	}
	out := append(make([]byte, 0, size), magic...)
	put := func(numbers ...int64) {
		for _, n := range numbers {
			out = binary.AppendUvarint(out, uint64(n))
		}
	}
	put(version, t.years, int64(len(t.rated)))
	for _, e := range t.rated {
		put(int64(math.Float64bits(e.Rate)), int64(e.Loss), int64(e.Deviation), int64(e.Exposed))
	}
	put(int64(len(t.blocks)))
	for _, p := range t.blocks {
		put(int64(p.count), p.first, int64(p.gapBytes), int64(p.lossBytes+8*p.zeros))
		out = append(out, p.data...)
	}
	return out
}

// Decode reads what Encode wrote, and refuses bytes that are not a whole, valid
// table. The table shares data, which must not change afterwards.
func Decode(data []byte) (*Table, error) {
	rest, ok := bytes.CutPrefix(data, []byte(magic))
	d := decoder{rest: rest, bad: !ok}
	if v := d.number(1, math.MaxInt64); !d.bad && v != version {
		return nil, domain.Refuse("curve.newer_form", domain.Number("version", v))
	}
	t := &Table{years: d.number(1, MaxYears)}
	for n := d.number(0, maxRatedEvents); n > 0 && !d.bad; n-- {
		t.rated = append(t.rated, d.ratedEvent())
	}
	for n := d.number(0, MaxOccurrences); n > 0 && !d.bad; n-- {
		t.blocks = append(t.blocks, d.block(t.years))
	}
	if d.bad || len(d.rest) > 0 || t.Occurrences() > MaxOccurrences || t.checkBlocks() != nil {
		return nil, domain.Fail(domain.Damaged, "curve.damaged")
	}
	return t, nil
}

func (t *Table) checkBlocks() error {
	_, err := inParallel(len(t.blocks), func(_ *struct{}, i int) error {
		s := borrowScratch()
		defer s.giveBack()
		last := t.years
		if i+1 < len(t.blocks) {
			last = t.blocks[i+1].first - 1
		}
		p := t.blocks[i]
		_, _, err := check(s.unpackTimes(p, 1), p.unit(), p.first, last)
		return err
	})
	return err
}

// decoder reads numbers until one is bad, and then only zeros.
type decoder struct {
	rest []byte
	bad  bool
}

func (d *decoder) number(least, most int64) int64 {
	n, size := binary.Uvarint(d.rest)
	if d.bad || size <= 0 || n < uint64(least) || n > uint64(most) {
		d.bad = true
		return 0
	}
	d.rest = d.rest[size:]
	return int64(n)
}

func (d *decoder) yen() domain.Yen { return domain.Yen(d.number(0, int64(domain.MaxAmount))) }

func (d *decoder) ratedEvent() RatedEvent {
	rate := math.Float64frombits(uint64(d.number(1, int64(math.Float64bits(MaxRate)))))
	return RatedEvent{Rate: rate, Loss: d.yen(), Deviation: d.yen(), Exposed: d.yen()}
}

func (d *decoder) block(years int64) packed {
	p := packed{count: int(d.number(1, MaxOccurrences)), first: d.number(1, years), gapBytes: int(d.number(1, 7))}
	form := int(d.number(1, 7+8*MaxZeros))
	p.lossBytes, p.zeros = form%8, form/8
	d.bad = d.bad || p.lossBytes == 0 || p.size() > len(d.rest)
	if !d.bad {
		p.data, d.rest = d.rest[:p.size()], d.rest[p.size():]
	}
	return p
}
