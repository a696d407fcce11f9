package table

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
)

// tally is the running sum of a column's amounts, against which the file's totals are checked.
type tally struct {
	count int64
	whole domain.Yen
	// fraction sums what lies below a yen, and inexact counts the amounts that had such a part.
	fraction float64
	inexact  int64
	// offset is what skipped and negated rows take from the sum of the amounts as written.
	offset domain.Yen
	// spoilt is set when a cell was refused or the sum overflowed.
	spoilt bool
	// recent holds the sum before each of the last amounts.
	recent [recentRows]domain.Yen
	// breaks are where total rows stood. A total may cover the rows since any of them.
	breaks   []position
	searched int
	// waiting are the totals that the rows above do not explain, and beside those at the last break.
	waiting []statedTotal
	beside  domain.Yen
}

const (
	recentRows = 128
	// maxSearched bounds the breaks tried for all of a column's totals. Past it, only the latest are tried.
	maxSearched = 200_000_000
	maxBreaks   = 1 << 22
)

// position is a tally at some row.
type position struct {
	sum, offset    domain.Yen
	count, inexact int64
}

type statedTotal struct {
	row    int
	amount domain.Yen
	at     position
}

func (t *tally) add(amount domain.Yen) {
	t.recent[uint64(t.count)%recentRows] = t.whole
	t.count++
	sum := t.whole + amount
	t.spoilt = t.spoilt || (sum > t.whole) != (amount > 0)
	t.whole = sum
}

func (t *tally) sum() domain.Yen { return t.whole + domain.Yen(math.Round(t.fraction)) }

func (t *tally) now() position { return position{t.sum(), t.offset, t.count, t.inexact} }

func (t *tally) lastBreak() position {
	if len(t.breaks) == 0 {
		return position{}
	}
	return t.breaks[len(t.breaks)-1]
}

// run is a stretch of rows that a total sums. gap is what truncation leaves between the two.
type run struct {
	rows int64
	gap  domain.Yen
}

// covers reports whether stated is the sum of the rows from one position to another. Each row
// that is written in a unit above a yen may have lost less than one such unit.
func covers(stated domain.Yen, from, to position, unit domain.Yen) (run, bool) {
	rows, sum := to.count-from.count, to.sum-from.sum
	gap := min((sum - stated).Abs(), (sum + to.offset - from.offset - stated).Abs())
	if gap <= domain.Yen(to.inexact-from.inexact) {
		return run{rows: rows}, true
	}
	return run{rows, gap}, unit > 1 && int64(gap/unit) < rows
}

// sinceBreak finds the rows that stated sums, from the start or from any total row.
func (t *tally) sinceBreak(stated, unit domain.Yen) (found run, ok bool) {
	breaks := t.breaks
	if t.searched > maxSearched {
		breaks = breaks[max(len(breaks)-recentRows, 0):]
	}
	for i := len(breaks) - 1; i >= -1; i-- {
		var from position
		if i >= 0 {
			from = breaks[i]
		}
		t.searched++
		if r, fits := covers(stated, from, t.now(), unit); fits && r.gap == 0 {
			return r, true
		} else if fits && !ok {
			found, ok = r, true
		}
	}
	return found, ok
}

// lastRows finds how many of the latest rows stated sums, if at least that many do.
func (t *tally) lastRows(stated domain.Yen, least int64) (run, bool) {
	for rows := least; rows <= min(t.count, recentRows); rows++ {
		sum := t.whole - t.recent[uint64(t.count-rows)%recentRows]
		if (stated - sum).Abs() <= domain.Yen(min(t.inexact, rows)) {
			return run{rows: rows}, true
		}
	}
	return run{}, false
}

// noteBreak marks a total row, and drops the earlier totals that sum the rows between them and it.
func (t *tally) noteBreak(unit domain.Yen) {
	now := t.now()
	if now == t.lastBreak() {
		return
	}
	t.beside = 0
	if len(t.breaks) < maxBreaks {
		t.breaks = append(t.breaks, now)
	}
	first := max(len(t.waiting)-recentRows, 0)
	t.waiting = t.waiting[:first+len(slices.DeleteFunc(t.waiting[first:], func(total statedTotal) bool {
		_, ok := covers(total.amount, total.at, now, unit)
		return ok
	}))]
}

// wait keeps a total for the rows below it, or for the totals beside it, to explain.
func (t *tally) wait(row int, stated domain.Yen) {
	t.waiting = append(t.waiting, statedTotal{row, stated, t.now()})
}

// noteBeside adds a total to those that stand together, as totals by line do at a table's
// foot. If they sum the rows between them, all are explained.
func (t *tally) noteBeside(stated domain.Yen) {
	t.beside += stated
	last := len(t.waiting) - 1
	if last < 0 || t.waiting[last].at != t.now() || t.beside == stated {
		return
	}
	if _, ok := t.sinceBreak(t.beside, 1); ok {
		t.waiting = slices.DeleteFunc(t.waiting, func(total statedTotal) bool { return total.at == t.now() })
	}
}
