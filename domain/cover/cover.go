// Package cover says which of a policy's exposure rows are in force at the end of a day.
//
// Each line at each location of a policy has a history of its own. A row takes over from
// the one before at the later of its effective date and its inception, and keeps what
// that one said in the columns that its own file lacks. A row with a sum insured of 0
// cancels. docs/cover.md gives the rules in full, with examples.
package cover

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Forever is the End of a row that neither expires nor is replaced.
const Forever domain.Date = math.MaxInt32

// Row is one exposure row of a policy.
type Row struct {
	// File is the import that the row came in.
	Seq, File  domain.Seq
	Location   string
	SumInsured domain.Yen
	// Class stands for whatever the row's cover is totalled by, as the row gave it. The rule does not look at it.
	Class      string
	Line       domain.Line
	Perils     domain.PerilSet
	Prefecture domain.Prefecture
	// Tags are the row's own event.Tags. It keeps none from earlier rows.
	Tags string
	// Given are the columns in which the row has a value, and Blank those that it leaves empty. Its file lacks the rest.
	Given, Blank event.Columns
	// TimedExpiry says that cover ends at some time on the expiry date, and so before the day does.
	TimedExpiry bool
	// Unlisted marks the row by which a snapshot ended cover that it did not list.
	Unlisted bool
	// overruled marks a row that a cancellation or a snapshot, recorded after it, has made void.
	overruled bool
	// Inception and Expiry are 0 if they are not known.
	Effective, Inception, Expiry domain.Date
	// Start is the first day at whose end it gives cover, and End the day after the last. SetDates sets them.
	Start, End domain.Date
}

// InForce reports whether the row gives cover at the end of a day.
func (r *Row) InForce(on domain.Date) bool { return r.SumInsured != 0 && r.Start <= on && on < r.End }

// SetDates sorts a policy's rows into their histories, and gives each its Start and End.
// It fills in the perils, prefecture, inception and expiry that a row keeps from earlier ones.
func SetDates(rows []Row) {
	for i := range rows {
		rows[i].Start = max(rows[i].Effective, rows[i].Inception)
	}
	slices.SortFunc(rows, inOrder)
	for history := range Histories(rows) {
		follow(history)
	}
	endRiders(rows)
}

func inOrder(a, b Row) int {
	return cmp.Or(strings.Compare(a.Location, b.Location), cmp.Compare(a.Line, b.Line),
		cmp.Compare(a.Start, b.Start), cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Seq, b.Seq))
}

// Histories yields the rows of each location and line, from rows that SetDates has sorted.
func Histories(rows []Row) iter.Seq[[]Row] {
	return func(yield func([]Row) bool) {
		for rest := rows; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].sharesHistory(&rest[0]) {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func (r *Row) sharesHistory(other *Row) bool {
	return r.Line == other.Line && r.Location == other.Location
}

// follow takes the rows of one history in turn. current is the last to have taken over.
func follow(history []Row) {
	var current *Row
	for i := range history {
		row, later := &history[i], history[i+1:]
		for row.joinAwaitedTerm(current, later) {
			slices.SortFunc(history[i:], inOrder)
		}
		if i > 0 {
			row.keepDescription(&history[i-1])
		}
		if row.overruled || row.ofTermBefore(current) {
			row.End = row.Start
			continue
		}
		running := current != nil && current.runsAt(row)
		if running {
			row.keepTerm(current)
		}
		if current != nil {
			current.End = min(current.End, row.Start)
		}
		row.End = row.termEnd()
		if row.Unlisted {
			row.endBooked(later)
		} else if row.SumInsured == 0 {
			row.cancelLater(current, running, later)
		}
		current = row
	}
}

func (r *Row) lacks(column event.Columns) bool { return (r.Given|r.Blank)&column == 0 }

func (r *Row) keepDescription(before *Row) {
	if r.lacks(event.PerilsColumn) {
		r.Perils = before.Perils
	}
	if r.lacks(event.PrefectureColumn) {
		r.Prefecture = before.Prefecture
	}
}

// Kept names an earlier row, and the columns of event.Risk that a later one keeps from it.
type Kept struct {
	From    domain.Seq
	Columns event.Columns
}

// KeptRisk says where the last of some rows, which SetDates has sorted, gets the columns of event.Risk that its file lacks.
func KeptRisk(rows []Row) (kept []Kept) {
	last := &rows[len(rows)-1]
	lacking := event.RiskColumns &^ (last.Given | last.Blank)
	for i := len(rows) - 2; i >= 0 && lacking != 0 && rows[i].sharesHistory(last); i-- {
		if given := rows[i].Given & lacking; given != 0 {
			kept = append(kept, Kept{rows[i].Seq, given})
		}
		lacking &^= rows[i].Given | rows[i].Blank
	}
	return kept
}
