// Package claims follows a claim through its rows, to find what has been paid,
// recovered and left outstanding (支払備金) on each date.
//
// Rows are taken by date, and within a date in the order recorded. Each line of a
// claim has an estimate of its own:
//
//	outstanding = the last reserve − the payments since, between 0 and that reserve
//
// Closing the claim on a line is a reserve of 0. A recovery leaves the estimate
// alone. A row with no disaster has that of the row before. When a row names
// another disaster or grade, what is outstanding on its line moves there, and what
// was paid stays where it was.
package claims

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Class is what claims are totalled by.
type Class struct {
	Line     domain.Line
	Grade    domain.Grade
	Disaster string
}

// Row is one movement on a claim.
type Row struct {
	Seq       domain.Seq
	Effective domain.Date
	Kind      event.ClaimKind
	Amount    domain.Yen
	Class
	Detail
}

// Detail is what a row may say besides its amount and class. Each field is zero if it was not given.
type Detail struct {
	Ref, Policy, Location string
	Treaty, Reinsurer     string
	LossDate              domain.Date
	// Time is in seconds after midnight.
	Time int32
}

// Change is what a row adds to the totals of one class, from a date.
type Change struct {
	Seq  domain.Seq
	Date domain.Date
	Class
	Paid, Recovered, Outstanding domain.Yen
}

// Follow passes to emit the changes that one claim's rows make, those of each row
// together. It takes the rows in the order recorded, and sorts them.
func Follow(rows []Row, emit func(Change)) {
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Effective, b.Effective) })
	estimates := make([]estimate, 0, 2)
	disaster := ""
	for _, row := range rows {
		disaster = cmp.Or(row.Disaster, disaster)
		row.Disaster = disaster
		i := slices.IndexFunc(estimates, func(e estimate) bool { return e.Line == row.Line })
		if i < 0 {
			i = len(estimates)
			estimates = append(estimates, estimate{})
		}
		estimates[i].take(row, emit)
	}
}

// estimate is the state of one line of a claim, and the class in which it is outstanding.
type estimate struct {
	Class
	reserve, paidSince domain.Yen
}

// outstanding is never above the reserve, though a reversed payment can make paidSince negative.
func (e *estimate) outstanding() domain.Yen { return max(0, e.reserve-max(0, e.paidSince)) }

func (e *estimate) take(row Row, emit func(Change)) {
	before := e.outstanding()
	if e.Class != row.Class && before != 0 {
		emit(Change{Seq: row.Seq, Date: row.Effective, Class: e.Class, Outstanding: -before})
		before = 0
	}
	e.Class = row.Class

	change := Change{Seq: row.Seq, Date: row.Effective, Class: row.Class}
	switch row.Kind {
	case event.Reserve:
		e.reserve, e.paidSince = row.Amount, 0
	case event.Close:
		e.reserve, e.paidSince = 0, 0
	case event.Payment:
		e.paidSince += row.Amount
		change.Paid = row.Amount
	case event.Recovery:
		change.Recovered = row.Amount
	}
	change.Outstanding = e.outstanding() - before
	emit(change)
}
