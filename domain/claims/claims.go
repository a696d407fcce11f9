// Package claims follows a claim through its rows, to find what has been paid,
// recovered and left outstanding (支払備金) at the end of each day.
//
// Each line of a claim has an estimate of its own:
//
//	outstanding = the last reserve − the payments since, between 0 and that reserve
//
// Closing the claim on a line is a reserve of 0. A recovery leaves the estimate alone.
// follow.go applies this, order.go puts the rows of a day in order, and identity.go says
// when two rows are one movement. docs/claims.md gives the rules in full, with examples.
package claims

import (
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
	File      File
	Effective domain.Date
	Kind      event.ClaimKind
	Amount    domain.Yen
	Class
	Detail
	// ByGrade says that Amount is all that the grade is worth, whatever the claim has had.
	ByGrade bool
	// Repeats marks a row that says more of a movement recorded before.
	Repeats bool
	// rank is its turn within its day, which arrange sets.
	rank int8
	// earlier is the row that this one repeats, once Merge has joined them.
	earlier *Row
}

// File is the import that a row came in.
type File struct {
	Seq         domain.Seq
	NewestFirst bool
	// Fed marks a batch of messages. All such batches make one stream, wherever it happened to be cut.
	Fed bool
}

// Detail is what a row may say besides its amount and class. Each field is zero if it was not given.
type Detail struct {
	Ref, Policy, Location string
	Treaty, Reinsurer     string
	LossDate              domain.Date
	// Time is in seconds after midnight.
	Time int32
}

func (r *Row) isEstimate() bool { return r.Kind == event.Reserve || r.Kind == event.Close }

// Change is what a row adds to the totals of one class, from a date.
type Change struct {
	Seq  domain.Seq
	Date domain.Date
	Class
	Paid, Recovered, Outstanding domain.Yen
}

// estimate is the state of one line of a claim, and the class in which it is outstanding.
type estimate struct {
	Class
	reserve, paidSince domain.Yen
	closed             bool
}

// outstanding is never above the reserve, though a reversed payment can make paidSince negative.
func (e *estimate) outstanding() domain.Yen { return max(0, e.reserve-max(0, e.paidSince)) }

// take applies a row. If that is of another class, what is outstanding moves there.
func (e *estimate) take(row *Row, emit func(Change)) {
	before := e.outstanding()
	if e.Class != row.Class && before != 0 {
		emit(Change{Seq: row.Seq, Date: row.Effective, Class: e.Class, Outstanding: -before})
		before = 0
	}
	e.Class = row.Class

	change := Change{Seq: row.Seq, Date: row.Effective, Class: row.Class}
	switch row.Kind {
	case event.Reserve:
		*e = estimate{Class: row.Class, reserve: row.Amount}
	case event.Close:
		*e = estimate{Class: row.Class, closed: true}
	case event.Payment:
		e.paidSince += row.Amount
		change.Paid = row.Amount
	case event.Recovery:
		change.Recovered = row.Amount
	}
	change.Outstanding = e.outstanding() - before
	emit(change)
}
