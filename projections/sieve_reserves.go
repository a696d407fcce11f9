package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
)

// claimDates is what the sieve knows of the dates of the claim rows added.
type claimDates struct {
	// firstCash and lastCash bound the payments and recoveries, of which there are cashRows.
	firstCash, lastCash domain.Date
	cashRows            int
	// midMonth is set by a reserve that is not dated at a month's end. monthEnd is the last date found to be one.
	midMonth bool
	monthEnd domain.Date
}

func (d *claimDates) note(c *event.Claim) {
	switch {
	case isCash(c.Kind):
		d.firstCash, d.lastCash = min(cmp.Or(d.firstCash, c.Effective), c.Effective), max(d.lastCash, c.Effective)
		d.cashRows++
	case c.Kind == event.Reserve && !d.midMonth && c.Effective != d.monthEnd:
		d.monthEnd = c.Effective.MonthEnd(0)
		d.midMonth = d.monthEnd != c.Effective
	}
}

func (d *claimDates) spans(day domain.Date) bool { return d.firstCash <= day && day <= d.lastCash }

// noteDisplaced finds a reserve that is replaced by an estimate of something else, since a claim has only one for each line.
func (c *comparison) noteDisplaced() {
	c.estimates = c.estimates[:0]
	for i := range c.claim {
		row := &c.claim[i]
		if (row.Kind == event.Reserve || row.Kind == event.Close) && c.countsOnce(row) {
			c.estimates = append(c.estimates, row)
		}
	}
	slices.SortFunc(c.estimates, func(a, b *claims.Row) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Effective, b.Effective),
			cmp.Compare(a.Time, b.Time), cmp.Compare(a.Seq, b.Seq))
	})
	for i := 1; i < len(c.estimates); i++ {
		before, row := c.estimates[i-1], c.estimates[i]
		newer := max(before.Seq, row.Seq)
		if !c.inFiles(newer) || before.Line != row.Line || !c.areOfTwoThings(before, row) {
			continue
		}
		if owed := c.owedUnder(before, row.Effective); owed > 0 {
			c.suspect(&c.verdict.Displaced, newer, owed)
		}
	}
}

// owedUnder takes off a reserve the payments from its date until a later one. A bulk claim is too long to search for each reserve.
func (c *comparison) owedUnder(reserve *claims.Row, until domain.Date) domain.Yen {
	const mostSearched = 200
	owed := reserve.Amount
	if until == reserve.Effective || len(c.claim) > mostSearched {
		return owed
	}
	for i := range c.claim {
		row := &c.claim[i]
		since := row.Effective > reserve.Effective || row.Effective == reserve.Effective && row.Seq > reserve.Seq
		if row.Kind == event.Payment && row.Line == reserve.Line && since && row.Effective <= until && c.countsOnce(row) {
			owed -= row.Amount
		}
	}
	return min(owed, reserve.Amount)
}

// countsOnce leaves out the rows that repeat a movement.
func (c *comparison) countsOnce(row *claims.Row) bool {
	if c.inFiles(row.Seq) {
		return c.isNewMovement(row)
	}
	return !row.Repeats
}

// areOfTwoThings reports whether two estimates that follow each other seem to be for two coverages, properties or accidents.
func (c *comparison) areOfTwoThings(before, row *claims.Row) bool {
	if row.Kind != event.Reserve {
		return false
	}
	together := before.Effective == row.Effective && before.Time == row.Time && before.File.Seq == row.File.Seq && !row.File.Fed
	if together && !c.midMonth { // a list of balances
		return true
	}
	elsewhere := idsDiffer(before.Policy, row.Policy) || idsDiffer(before.Location, row.Location)
	return elsewhere && (together || before.Amount != row.Amount) || row.LossDate > before.Effective
}
