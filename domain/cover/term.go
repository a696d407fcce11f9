package cover

import (
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// termEnd returns the first day at whose end the row's term is over. Japanese policies
// run from 16:00 to 16:00, so a term of whole years is over by the end of its expiry date.
func (r *Row) termEnd() domain.Date {
	switch {
	case r.Expiry == 0:
		return Forever
	case r.TimedExpiry || isAnniversary(r.Inception, r.Expiry):
		return r.Expiry
	}
	return r.Expiry + 1
}

// isAnniversary takes that of 29 February to be 28 February, in a year that has no leap day.
func isAnniversary(of, day domain.Date) bool {
	// Years have 365 days and a few leap days, so most terms can be told apart without the calendar.
	days := int(day - of)
	if of == 0 || days < 365 || days%365 > days/365 {
		return false
	}
	_, month, date := of.Time().Date()
	if month == time.February && date == 29 {
		_, nextMonth, nextDate := (day + 1).Time().Date()
		return nextMonth == time.March && nextDate == 1
	}
	_, sameMonth, sameDate := day.Time().Date()
	return month == sameMonth && date == sameDate
}

// runsAt reports whether r's term is still running when a later row takes over.
func (r *Row) runsAt(row *Row) bool {
	return row.Start < r.termEnd() && (r.Expiry == 0 || row.Inception < r.Expiry)
}

// keepTerm gives a row of the running term the dates that its file lacks.
func (r *Row) keepTerm(current *Row) {
	if r.Inception == 0 && r.lacks(event.InceptionColumn) {
		r.Inception = current.Inception
	}
	if r.lacks(event.ExpiryColumn) {
		r.Expiry = current.Expiry
		r.TimedExpiry = current.termEnd() == current.Expiry
	}
}

// joinAwaitedTerm deals with an endorsement or cancellation that names no inception, and is dated while its term is
// booked but has not begun. It moves the row to that term's start, and reports whether it did. A running term
// comes first, unless the row has the awaited term's expiry.
func (r *Row) joinAwaitedTerm(current *Row, later []Row) bool {
	if r.Inception != 0 || r.Unlisted {
		return false
	}
	running := current != nil && current.runsAt(r) && (current.SumInsured != 0 || current.Expiry != 0)
	if running && (r.Expiry == 0 || r.Expiry == current.Expiry) {
		return false
	}
	for i := range later {
		term := &later[i]
		awaited := term.Effective <= r.Effective && r.Start < term.Start && !term.overruled
		fits := r.Expiry == term.Expiry || !running && (r.Expiry == 0 || r.Expiry > term.Start)
		if awaited && fits {
			r.Inception, r.Start = term.Inception, term.Start
			return true
		}
	}
	return false
}

// ofTermBefore reports whether the row is a late word on a term that ended before the current one began, or that
// the current one cut short, as when a policy is rewritten mid-term under its own number.
func (r *Row) ofTermBefore(current *Row) bool {
	if current == nil || r.Expiry == 0 || r.Inception >= current.Inception {
		return false
	}
	rewritten := r.Inception != 0 && r.Expiry < current.Expiry
	return r.Expiry <= current.Inception || rewritten
}

// cancelLater makes a cancellation overrule the later-dated rows of its term that were recorded before it.
// cancelled is the row from which it takes over, or nil, and running says whether that row's term still runs.
func (r *Row) cancelLater(cancelled *Row, running bool, later []Row) {
	end := r.termEnd()
	if running {
		end = cancelled.termEnd()
	} else if cancelled != nil && r.Inception == 0 {
		return // it names no term, and none is running
	}
	// A file that lists a cancellation above the cover that it cancels is not in the order of booking.
	unordered := cancelled != nil && cancelled.File == r.File && cancelled.Seq > r.Seq
	for i := range later {
		row := &later[i]
		if row.Inception > r.Start || row.Start >= end {
			return
		}
		if row.Expiry != 0 && (end == Forever || row.termEnd() > end) {
			end = row.termEnd()
		}
		if row.Seq < r.Seq && row.SumInsured != 0 && (!unordered || row.File != r.File) {
			row.overruled = true
		}
	}
}

// endBooked makes a snapshot's ending overrule the cover that was booked by its date, and had not yet begun.
func (r *Row) endBooked(later []Row) {
	for i := range later {
		if later[i].Effective <= r.Effective && later[i].Seq < r.Seq {
			later[i].overruled = true
		}
	}
}
