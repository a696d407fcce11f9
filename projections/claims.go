package projections

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
)

// claimRows is today's reading of claim rows, and claimRows1 that of method 1.
var (
	claimRows  = claimsBy("claims", (*claims.Follower).Follow)
	claimRows1 = claimsBy("claims1", func(_ *claims.Follower, rows []claims.Row, emit func(claims.Change)) { claims.Follow1(rows, emit) })
)

// claimsBy returns the subject that totals claims by a rule of package claims. It is keyed by claim.
func claimsBy(name string, follow func(*claims.Follower, []claims.Row, func(claims.Change))) *subject {
	return &subject{
		name:    name,
		wants:   isClaim,
		enter:   enterClaim,
		recasts: recastsClaim,
		newTimeline: func() timeline {
			var (
				rows     []claims.Row
				follower claims.Follower
				moves    codec.ClaimMoves
				emit     func(ledger.Move)
			)
			emitChange := func(c claims.Change) { emit(moves.Of(c)) }
			return func(entries []shard.Entry, to func(ledger.Move)) {
				rows, emit = appendClaimRows(rows[:0], entries), to
				follow(&follower, takeCash(claims.Merge(rows), emit), emitChange)
				before := domain.Yen(0)
				for _, balance := range follower.LeftOpen {
					emit(codec.LeftOpenMove(shard.Of(entries[0].Key), before, balance))
					before = balance.Amount
				}
			}
		},
	}
}

// recastsClaim returns the date of a claim's first row, if new rows say anything of its loss that an earlier row does not.
// The other rows may overrule or repeat them, so that no figure moves. But a step of a diff leaves some of those rows out.
func recastsClaim(before, added []shard.Entry) domain.Date {
	var row, shared claims.Row
	first := never
	for i, e := range before {
		row = claims.Row{}
		codec.ReadClaim(&row, e.Seq, e.Body)
		if i == 0 {
			shared = row
		}
		first = min(first, row.Effective)
		shared.LossDate, shared.Disaster = ifSame(shared.LossDate, row.LossDate), ifSame(shared.Disaster, row.Disaster)
		shared.Policy, shared.Location = ifSame(shared.Policy, row.Policy), ifSame(shared.Location, row.Location)
	}
	for _, e := range added {
		row = claims.Row{}
		codec.ReadClaim(&row, e.Seq, e.Body)
		if isNews(row.LossDate, shared.LossDate) || isNews(row.Disaster, shared.Disaster) ||
			isNews(row.Policy, shared.Policy) || isNews(row.Location, shared.Location) {
			return first
		}
	}
	return never
}

func isNews[T comparable](said, known T) bool { return cmp.Or(said, known) != known }

func enterClaim(w *shard.Writer, seq domain.Seq, file codec.File, e event.Event, scratch []byte) error {
	c, ok := e.(*event.Claim)
	if !ok {
		return nil
	}
	body, err := codec.AppendClaim(scratch, seq, file, c)
	if err != nil {
		return err
	}
	return w.Add(c.Claim, seq, body)
}

// appendClaimRows appends a claim's rows as they were recorded.
func appendClaimRows(rows []claims.Row, entries []shard.Entry) []claims.Row {
	for _, e := range entries {
		rows = append(rows, claims.Row{})
		codec.ReadClaim(&rows[len(rows)-1], e.Seq, e.Body)
	}
	return rows
}

// appendClaims fills an empty slice with a claim's movements, ready to be followed.
func appendClaims(empty []claims.Row, entries []shard.Entry) []claims.Row {
	return takeCash(claims.Merge(appendClaimRows(empty, entries)), func(ledger.Move) {})
}

// takeCash emits the cash from reinsurers among a claim's movements, and returns the rest.
func takeCash(movements []claims.Row, emit func(ledger.Move)) []claims.Row {
	kept := 0
	for i := range movements {
		if movements[i].Kind == event.Reinsurance {
			emit(codec.CashMove(&movements[i]))
			continue
		}
		if kept != i {
			movements[kept] = movements[i]
		}
		kept++
	}
	return movements[:kept]
}

// ClaimTotal is the claims of one class: all paid and recovered up to a date,
// and what is then outstanding.
type ClaimTotal struct {
	Line                         domain.Line
	Disaster                     string
	Grade                        domain.Grade
	Paid, Recovered, Outstanding domain.Yen
}

// In reports whether rows selects this class.
func (t ClaimTotal) In(rows figure.Rows) bool {
	return onLine(t.Line, rows) && (rows.Disaster == "" || t.Disaster == rows.Disaster) && (rows.Grade == 0 || t.Grade == rows.Grade)
}

// Part returns what the class adds to the sum of some rows, whatever their dates.
func (t ClaimTotal) Part(rows figure.Rows) domain.Yen {
	switch {
	case !t.In(rows):
		return 0
	case rows.Measure == figure.Paid:
		return t.Paid
	case rows.Measure == figure.Recovered:
		return t.Recovered
	case rows.Measure == figure.Outstanding:
		return t.Outstanding
	}
	return t.Paid - t.Recovered
}

// Claims returns the claims up to a date, by class.
func (v *View) Claims(to domain.Date) (classes []ClaimTotal, err error) {
	totals, err := v.totals(v.reading.claims, to)
	for _, cell := range totals.Cells() {
		if codec.IsClaimClass(cell) {
			classes = append(classes, ClaimTotal(codec.ClaimsIn(cell, totals[cell])))
		}
	}
	return classes, err
}

// ReinsuranceCash is all that reinsurers have paid up to a date in one class. A name is blank where the rows gave none.
type ReinsuranceCash struct {
	Line                        domain.Line
	Disaster, Treaty, Reinsurer string
	Received                    domain.Yen
}

// Part returns what the class adds to the sum of some rows, whatever their dates.
func (c ReinsuranceCash) Part(rows figure.Rows) domain.Yen {
	if onLine(c.Line, rows) && (rows.Disaster == "" || c.Disaster == rows.Disaster) &&
		(rows.Treaty == "" || c.Treaty == rows.Treaty) && (rows.Reinsurer == "" || c.Reinsurer == rows.Reinsurer) {
		return c.Received
	}
	return 0
}

// ReinsuranceCash returns the cash from reinsurers up to a date, by class.
func (v *View) ReinsuranceCash(to domain.Date) (classes []ReinsuranceCash, err error) {
	totals, err := v.totals(v.reading.claims, to)
	for _, cell := range totals.Cells() {
		if codec.IsCash(cell) {
			classes = append(classes, ReinsuranceCash(codec.CashIn(cell, totals[cell])))
		}
	}
	return classes, err
}
