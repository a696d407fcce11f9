package ledger

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

const pageDays = 32

// Tally sums moves by cell and date, for one goroutine.
//
// A large import makes millions of moves, so a map by cell and date would be too
// slow. Each cell has pages of 32 consecutive days, all cut from one slice, and a
// move is added straight to its day.
type Tally struct {
	cells map[string]*cellPages
	days  []Amounts
	// The moves of one key are mostly in one cell.
	lastCell string
	last     *cellPages
	// Moves land all over days. Added some at a time, their cache misses overlap.
	waiting []waitingMove
}

// cellPages says where each of a cell's pages starts in Tally.days.
type cellPages struct {
	starts map[domain.Date]int
	// recent saves most look-ups in starts.
	recent [64]struct{ page, start int32 }
}

type waitingMove struct {
	at     int
	change Amounts
}

// NewTally returns an empty tally.
func NewTally() *Tally {
	return &Tally{cells: map[string]*cellPages{}, waiting: make([]waitingMove, 0, 256)}
}

// Add adds a move.
func (t *Tally) Add(m Move) {
	if t.last == nil || m.Cell != t.lastCell {
		t.turnTo(m.Cell)
	}
	page := uint32(m.Date) / pageDays
	recent := &t.last.recent[page%uint32(len(t.last.recent))]
	if recent.page != int32(page) || page == 0 {
		recent.page, recent.start = int32(page), int32(t.start(domain.Date(page)))
	}
	t.waiting = append(t.waiting, waitingMove{int(recent.start) + int(uint32(m.Date)%pageDays), m.Change})
	if len(t.waiting) == cap(t.waiting) {
		t.addWaiting()
	}
}

// Subtract takes a move back.
func (t *Tally) Subtract(m Move) {
	m.Change = Amounts{-m.Change.A, -m.Change.B, -m.Change.C}
	t.Add(m)
}

func (t *Tally) turnTo(cell string) {
	t.lastCell, t.last = cell, t.cells[cell]
	if t.last == nil {
		t.last = &cellPages{starts: map[domain.Date]int{}}
		t.cells[strings.Clone(cell)] = t.last
	}
}

// start returns where a page of the last cell starts, making it if need be.
func (t *Tally) start(page domain.Date) int {
	start, ok := t.last.starts[page]
	if !ok {
		start = len(t.days)
		if start+pageDays > cap(t.days) {
			t.days = append(make([]Amounts, 0, 4*start+pageDays), t.days...)
		}
		t.days = t.days[:start+pageDays]
		t.last.starts[page] = start
	}
	return start
}

func (t *Tally) addWaiting() {
	for i := range t.waiting {
		t.days[t.waiting[i].at].add(t.waiting[i].change)
	}
	t.waiting = t.waiting[:0]
}

// page is 32 days of one cell in one tally.
type page struct {
	number domain.Date
	cell   int32
	days   []Amounts
}

// merge returns the tallies' cells, sorted, and their postings by date and cell.
func merge(tallies []*Tally) (cells []string, postings []posting) {
	for _, t := range tallies {
		t.addWaiting()
		cells = slices.AppendSeq(cells, maps.Keys(t.cells))
	}
	slices.Sort(cells)
	cells = slices.Compact(cells)
	byNumber := map[domain.Date][]page{}
	for _, t := range tallies {
		for name, cell := range t.cells {
			index, _ := slices.BinarySearch(cells, name)
			for number, start := range cell.starts {
				byNumber[number] = append(byNumber[number], page{number, int32(index), t.days[start:]})
			}
		}
	}
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		postings = appendPostings(postings, byNumber[number])
	}
	return cells, postings
}

// appendPostings adds up pages of the same days. Several tallies may each have one for a cell.
func appendPostings(postings []posting, pages []page) []posting {
	slices.SortFunc(pages, func(a, b page) int { return cmp.Compare(a.cell, b.cell) })
	for day := range domain.Date(pageDays) {
		var change Amounts
		for i, p := range pages {
			change.add(p.days[day])
			lastOfCell := i+1 == len(pages) || pages[i+1].cell != p.cell
			if lastOfCell && change != (Amounts{}) {
				postings = append(postings, posting{p.number*pageDays + day, p.cell, change})
				change = Amounts{}
			}
		}
	}
	return postings
}
