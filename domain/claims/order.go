package claims

import (
	"cmp"
	"iter"
	"slices"

	"github.com/isewan/isewan/domain/event"
)

const endOfDay = 24 * 60 * 60

// closingTime takes a row with no time of day to be at the day's end.
func (r *Row) closingTime() int32 { return cmp.Or(r.Time, endOfDay) }

// place is a row's position in its file, counted from the oldest row.
func (r *Row) place() int64 {
	if r.File.NewestFirst {
		return -int64(r.Seq)
	}
	return int64(r.Seq)
}

// byTime orders rows by date and time, then by the order of their imports, and then by place.
func byTime(a, b *Row) int {
	if a.Effective != b.Effective {
		return cmp.Compare(a.Effective, b.Effective)
	}
	return cmp.Or(cmp.Compare(a.closingTime(), b.closingTime()), cmp.Compare(a.File.Seq, b.File.Seq), cmp.Compare(a.place(), b.place()))
}

func sortByTime(rows []Row) {
	for i := 1; i < len(rows); i++ {
		if byTime(&rows[i-1], &rows[i]) > 0 { // most claims come in order, and rows are costly to copy
			slices.SortFunc(rows, func(a, b Row) int { return byTime(&a, &b) })
			return
		}
	}
}

// runs yields the runs of neighbouring rows that go together with the first of their run.
func runs(rows []Row, together func(a, b *Row) bool) iter.Seq[[]Row] {
	return func(yield func([]Row) bool) {
		for rest := rows; len(rest) > 0; {
			n := 1
			for n < len(rest) && together(&rest[0], &rest[n]) {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func days(rows []Row) iter.Seq[[]Row] {
	return runs(rows, func(a, b *Row) bool { return a.Effective == b.Effective })
}

// follows reports whether a payment is known to have been made after an estimate of the same day: by
// their times or else by the latest file to list both. If it is not, the estimate is the day's closing balance.
func (r *Row) follows(estimate *Row) bool {
	if r.timedApart(estimate) {
		return r.Time > estimate.Time
	}
	for p := r; p != nil; p = p.earlier {
		for e := estimate; e != nil; e = e.earlier {
			if p.sharesFile(e) {
				return p.place() > e.place()
			}
		}
	}
	return false
}

func (r *Row) timedApart(other *Row) bool { return !agree(r.Time, other.Time) }

func (r *Row) sharesFile(other *Row) bool {
	return r.File.Seq == other.File.Seq || r.File.Fed && other.File.Fed
}

// lastEstimates returns the last estimate of each line among a day's rows.
func lastEstimates(last []*Row, day []Row) []*Row {
	for i := range day {
		row := &day[i]
		if !row.isEstimate() {
			continue
		}
		at := slices.IndexFunc(last, func(e *Row) bool { return e.Line == row.Line })
		if at < 0 {
			last = append(last, row)
		} else if byTime(last[at], row) < 0 {
			last[at] = row
		}
	}
	return last
}

// arrange puts a day's rows, which are sorted by time, in the order in which they are applied: each
// line's last estimate comes after all but the payments that follow it. If the rows are of several
// files, a payment by grade comes after the others, so that the order of the imports does not matter.
func arrange(day []Row) {
	if len(day) == 1 {
		return
	}
	const before, standing, after = 0, 2, 4
	last := lastEstimates(make([]*Row, 0, 4), day)
	mixed := false
	for i := range day {
		mixed = mixed || !day[i].sharesFile(&day[0])
	}
	inOrder := true
	for i := range day {
		row := &day[i]
		row.rank = before
		for _, estimate := range last {
			if estimate == row {
				row.rank = standing
			} else if estimate.Line == row.Line && row.Kind == event.Payment && row.follows(estimate) {
				row.rank = after
			}
		}
		if mixed && row.ByGrade {
			row.rank++
		}
		inOrder = inOrder && (i == 0 || day[i-1].rank <= row.rank)
	}
	if !inOrder {
		slices.SortStableFunc(day, func(a, b Row) int { return cmp.Compare(a.rank, b.rank) })
	}
}
