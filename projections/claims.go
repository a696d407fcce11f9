package projections

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
)

// claimRows is today's reading of claim rows.
var claimRows = claimsBy("claims", claims.Follow)

// claimsBy returns the subject that totals claims by a rule of package claims. It
// is keyed by claim. Each ref has an entry under its own key too, so that a ref
// used twice is found whatever claim it is on.
func claimsBy(name string, follow func([]claims.Row, func(claims.Change))) *subject {
	return &subject{
		name:  name,
		wants: isClaim,
		enter: enterClaim,
		newTimeline: func() timeline {
			var rows []claims.Row
			var moves codec.ClaimMoves
			return func(entries []shard.Entry, emit func(ledger.Move)) {
				rows = rows[:0]
				for _, e := range entries {
					if codec.IsRef(e.Body) {
						continue
					}
					row := codec.Claim(e.Seq, e.Body)
					if row.Kind == event.Reinsurance {
						emit(codec.CashMove(&row))
					} else {
						rows = append(rows, row)
					}
				}
				follow(rows, func(c claims.Change) { emit(moves.Of(c)) })
			}
		},
	}
}

// refPrefix keeps the keys of refs apart from those of claims.
const refPrefix = "\x00"

func enterClaim(w *shard.Writer, seq domain.Seq, e event.Event, scratch []byte) error {
	c, ok := e.(*event.Claim)
	if !ok {
		return nil
	}
	body, err := codec.AppendClaim(scratch, c)
	if err == nil && c.Ref != "" {
		err = w.Add(refPrefix+c.Ref, seq, codec.Fingerprint(body))
	}
	if err != nil {
		return err
	}
	return w.Add(c.Claim, seq, body)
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
	if onLine(c.Line, rows) && (rows.Disaster == "" || c.Disaster == rows.Disaster) && (rows.Treaty == "" || c.Treaty == rows.Treaty) {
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
