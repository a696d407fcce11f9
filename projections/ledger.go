package projections

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// The ledger holds, for each commit, how it moved the totals of each cell on
// each date. It is cut into segments that open with the totals so far, so the
// totals on any date cost one short read for each commit, however many rows it had.
// Runs of small commits are also rolled up, so that they are read as one.

// measures are the totals of a cell. They may wrap in passing: imports are
// limited so that every true total fits.
// Each subject says what they mean. A struct travels in registers, as an array would not.
type measures struct{ first, second, third int64 }

func (m *measures) add(other measures) {
	m.first += other.first
	m.second += other.second
	m.third += other.third
}

func (m measures) negated() measures { return measures{-m.first, -m.second, -m.third} }

func (m measures) append(data []byte) []byte {
	return binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(data, m.first), m.second), m.third)
}

func (r *reader) measures() measures { return measures{r.signed(), r.signed(), r.signed()} }

const pageDays = 32

// tally sums moves by cell and date.
type tally struct {
	cells map[string]*cellPages
	days  []measures
	// The moves of one key are mostly in one cell.
	lastCell string
	last     *cellPages
	// Moves land all over days. Added some at a time, their cache misses overlap.
	waiting []waitingMove
}

// cellPages says where each of a cell's pages of consecutive days starts in tally.days.
type cellPages struct {
	starts map[domain.Date]int
	// recent saves most look-ups in starts.
	recent [64]struct{ page, start int32 }
}

type waitingMove struct {
	at     int
	change measures
}

func newTally() *tally {
	return &tally{cells: map[string]*cellPages{}, waiting: make([]waitingMove, 0, 256)}
}

func (t *tally) add(m move) {
	if t.last == nil || m.cell != t.lastCell {
		if t.lastCell, t.last = m.cell, t.cells[m.cell]; t.last == nil {
			t.last = &cellPages{starts: map[domain.Date]int{}}
			t.cells[strings.Clone(m.cell)] = t.last
		}
	}
	page := uint32(m.date) / pageDays
	recent := &t.last.recent[page%uint32(len(t.last.recent))]
	if recent.page != int32(page) || page == 0 {
		recent.page, recent.start = int32(page), int32(t.start(domain.Date(page)))
	}
	n := len(t.waiting)
	t.waiting = t.waiting[:n+1]
	t.waiting[n].at, t.waiting[n].change = int(recent.start)+int(uint32(m.date)%pageDays), m.change
	if n+1 == cap(t.waiting) {
		t.finish()
	}
}

// start returns where a page of the last cell starts, making it if need be.
func (t *tally) start(page domain.Date) int {
	start, ok := t.last.starts[page]
	if !ok {
		if start = len(t.days); start+pageDays > cap(t.days) {
			t.days = append(make([]measures, 0, 4*start+pageDays), t.days...)
		}
		t.days, t.last.starts[page] = t.days[:start+pageDays], start
	}
	return start
}

func (t *tally) finish() {
	for i := range t.waiting {
		t.days[t.waiting[i].at].add(t.waiting[i].change)
	}
	t.waiting = t.waiting[:0]
}

func (t *tally) subtract(m move) {
	m.change = m.change.negated()
	t.add(m)
}

// posting is the net change of one cell on one date.
type posting struct {
	date   domain.Date
	cell   int32
	change measures
}

// postings merges tallies into their cells, sorted, and postings by date and cell.
func postings(tallies []*tally) (cells []string, all []posting) {
	type page struct {
		number domain.Date
		cell   int32
		days   []measures
	}
	for _, t := range tallies {
		t.finish()
		cells = slices.AppendSeq(cells, maps.Keys(t.cells))
	}
	slices.Sort(cells)
	cells = slices.Compact(cells)
	var pages []page
	for _, t := range tallies {
		for name, cell := range t.cells {
			index, _ := slices.BinarySearch(cells, name)
			for number, start := range cell.starts {
				pages = append(pages, page{number, int32(index), t.days[start:]})
			}
		}
	}
	slices.SortFunc(pages, func(a, b page) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.cell, b.cell)) })
	for len(pages) > 0 {
		end := leading(pages, func(a, b page) bool { return a.number == b.number })
		for day := range domain.Date(pageDays) {
			var change measures
			for i, p := range pages[:end] {
				if change.add(p.days[day]); (i+1 == end || pages[i+1].cell != p.cell) && change != (measures{}) {
					all = append(all, posting{p.number*pageDays + day, p.cell, change})
					change = measures{}
				}
			}
		}
		pages = pages[end:]
	}
	return cells, all
}

// account is the segments of one commit, or of a roll-up of several.
type account struct{ bucket, prefix string }

func commitAccount(subject string, last domain.Seq) account {
	return account{subject + ledgerSuffix, kv.Number(last)}
}

// pairs returns the segments that hold the tallies, keyed by the last date that each serves.
func (a account) pairs(tallies []*tally) (pairs []kv.Pair) {
	cells, rest := postings(tallies)
	totals := make([]measures, len(cells))
	var data []byte
	for len(rest) > 0 {
		data = binary.AppendUvarint(data[:0], uint64(len(cells)))
		for i, cell := range cells {
			data = totals[i].append(appendText(data, cell))
		}
		day := domain.Date(0)
		for n := 0; len(rest) > 0 && (n < 256+4*len(cells) || rest[0].date == day); n++ {
			p := rest[0]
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

// cellTotal is the totals of one cell.
type cellTotal struct {
	cell string
	measures
}

// totals returns the cells that are not nil on a date, sorted.
func (v *View) totals(s *subject, on domain.Date) ([]cellTotal, error) {
	if v.sums != nil {
		return v.sums(s, on)
	}
	sums := map[string]*measures{}
	accounts, err := accountsOf(v.state, s.name, 0, v.KnownAt())
	if err != nil {
		return nil, err
	}
	for _, a := range accounts {
		segment, err := v.state.Next(a.bucket, a.prefix, kv.Number(on))
		if err != nil {
			return nil, err
		}
		addSegment(sums, segment.Value, on)
	}
	var totals []cellTotal
	for _, cell := range slices.Sorted(maps.Keys(sums)) {
		if *sums[cell] != (measures{}) {
			totals = append(totals, cellTotal{cell, *sums[cell]})
		}
	}
	return totals, nil
}

func addSegment(sums map[string]*measures, segment string, on domain.Date) {
	in := reader{data: segment}
	cells := make([]*measures, min(in.unsigned(), uint64(len(segment))))
	for i := range cells {
		cell := in.text()
		if cells[i] = sums[cell]; cells[i] == nil {
			cells[i] = new(measures)
			sums[cell] = cells[i]
		}
		cells[i].add(in.measures())
	}
	for day := domain.Date(0); in.more(); {
		day += domain.Date(in.unsigned())
		cell := in.unsigned()
		if day > on || cell >= uint64(len(cells)) {
			return
		}
		cells[cell].add(in.measures())
	}
}

// eachPosting passes use the changes in a segment, without its opening totals.
func eachPosting(segment string, use func(move)) {
	in := reader{data: segment}
	cells := make([]string, min(in.unsigned(), uint64(len(segment))))
	for i := range cells {
		cells[i] = in.text()
		in.measures()
	}
	for day := domain.Date(0); in.more(); {
		day += domain.Date(in.unsigned())
		if cell := in.unsigned(); cell < uint64(len(cells)) {
			use(move{date: day, cell: cells[cell], change: in.measures()})
		}
	}
}
