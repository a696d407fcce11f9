package claims

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Follower follows one claim after another, and reuses its memory.
type Follower struct {
	// LeftOpen lists how much of the last claim followed was outstanding on some lines while another
	// was closed or had taken their place. That is what a claim looks like when it has been moved to another line.
	LeftOpen []Balance

	disaster  string
	estimates []estimate
	// spans has an entry for each of the estimates.
	spans []span
	// made holds what each row has changed so far, and changes what is to be emitted.
	made, changes []Change
	paid          []payments
}

// Balance is an amount that holds from a date, because of the row at Seq.
type Balance struct {
	Seq    domain.Seq
	Date   domain.Date
	Amount domain.Yen
}

// span is when a line of a claim had its first and its latest row, and the amount of the first.
type span struct {
	first, last domain.Date
	opening     domain.Yen
}

// payments is what household earthquake cover has paid for one insured thing.
type payments struct {
	policy, location string
	amount           domain.Yen
}

// Follow is Follower.Follow for a single claim.
func Follow(rows []Row, emit func(Change)) { new(Follower).Follow(rows, emit) }

// Follow passes to emit the changes that one claim's rows make, by date. It sorts and alters
// the rows, which Merge must have been through, and which must not be cash from reinsurers.
//
// The claim's latest disaster holds for all its movements. So on the day that a row names
// another, what each earlier row did is taken off the old disaster and added to the new.
func (f *Follower) Follow(rows []Row, emit func(Change)) {
	*f = Follower{
		LeftOpen: f.LeftOpen[:0], estimates: f.estimates[:0], spans: f.spans[:0], made: f.made[:0],
		changes: f.changes[:0], paid: f.paid[:0],
	}
	sortByTime(rows)
	for day := range days(rows) {
		f.recode(day)
		arrange(day)
		for i := range day {
			f.take(&day[i])
		}
		f.noteLeftOpen(&day[len(day)-1])
	}
	for _, change := range f.changes {
		emit(change)
	}
}

// recode moves the claim to the last disaster that a day's rows name, if any.
func (f *Follower) recode(day []Row) {
	latest := f.disaster
	for i := range day {
		if day[i].Disaster != "" {
			latest = day[i].Disaster
		}
	}
	if latest == f.disaster {
		return
	}
	for _, made := range f.made {
		made.Date, made.Disaster = day[0].Effective, f.disaster
		f.changes = append(f.changes, Change{made.Seq, made.Date, made.Class, -made.Paid, -made.Recovered, -made.Outstanding})
		made.Disaster = latest
		f.changes = append(f.changes, made)
	}
	for i := range f.estimates {
		f.estimates[i].Disaster = latest
	}
	f.disaster = latest
}

func (f *Follower) take(row *Row) {
	row.Disaster = f.disaster
	if row.ByGrade { // a lower grade takes nothing back
		row.Amount = max(0, row.Amount-f.paidFor(row))
	}
	if row.Kind == event.Payment && row.Line == domain.HouseholdQuake {
		f.notePayment(row)
	}
	i := slices.IndexFunc(f.estimates, func(e estimate) bool { return e.Line == row.Line })
	if i < 0 {
		i = len(f.estimates)
		f.estimates = append(f.estimates, estimate{})
		f.spans = append(f.spans, span{first: row.Effective, opening: row.Amount})
	}
	f.spans[i].last = row.Effective
	f.estimates[i].take(row, func(c Change) {
		f.made = append(f.made, c)
		f.changes = append(f.changes, c)
	})
}

func (f *Follower) notePayment(row *Row) {
	for i, p := range f.paid {
		if p.policy == row.Policy && p.location == row.Location {
			f.paid[i].amount += row.Amount
			return
		}
	}
	f.paid = append(f.paid, payments{row.Policy, row.Location, row.Amount})
}

// paidFor returns what the claim has had for the thing that a row grades. A building and its contents are graded apart.
func (f *Follower) paidFor(row *Row) (paid domain.Yen) {
	for _, p := range f.paid {
		if agree(p.policy, row.Policy) && agree(p.location, row.Location) {
			paid += p.amount
		}
	}
	return paid
}

// isLeft reports whether another line is closed, or seems to have taken a line's place: it began after that line's
// latest row, and either began with the same amount or has been paid in full. A line that was closed on the day that this one
// began has handed over to it, as it should.
func (f *Follower) isLeft(line int) bool {
	old := &f.estimates[line]
	for i := range f.estimates {
		other, opening := &f.estimates[i], f.spans[i].opening
		takesOver := opening == old.outstanding() || opening == old.reserve || other.reserve > 0 && other.outstanding() == 0
		handedOver := f.spans[i].first < f.spans[line].first && f.spans[i].last == f.spans[line].first
		if other.closed && !handedOver || takesOver && f.spans[i].first > f.spans[line].last {
			return true
		}
	}
	return false
}

func (f *Follower) noteLeftOpen(last *Row) {
	var open, before domain.Yen
	for i := range f.estimates {
		if len(f.estimates) > 1 && f.isLeft(i) {
			open += f.estimates[i].outstanding()
		}
	}
	if n := len(f.LeftOpen); n > 0 {
		before = f.LeftOpen[n-1].Amount
	}
	if open != before {
		f.LeftOpen = append(f.LeftOpen, Balance{last.Seq, last.Effective, open})
	}
}
