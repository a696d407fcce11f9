package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/projections/internal/shard"
)

// EachCover passes on, for each location and line of each policy that is wanted, the row that says how it stands
// on a date: the one in force, or else the last to have begun, or else the first to come. It reads every shard once, and
// holds one at a time. Workers run side by side, and newWorker is called in turn for each. Copy any string that is kept.
func (v *View) EachCover(on domain.Date, wanted func(policy string) bool, newWorker func() func(policy string, row *cover.Row)) error {
	s := v.reading.exposures
	return shard.Query{State: v.state, Bucket: s.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
		var rows []cover.Row
		work := newWorker()
		return func(entries []shard.Entry) {
			policy := entries[0].Key
			if !wanted(policy) {
				return
			}
			rows = appendCover(rows[:0], live(entries, v.KnownAt(), v.voids))
			s.setDates(rows)
			for history := range cover.Histories(rows) {
				work(policy, standingRow(history, on))
			}
		}
	})
}

func standingRow(history []cover.Row, on domain.Date) *cover.Row {
	last := &history[0]
	for i := range history {
		row := &history[i]
		if row.InForce(on) {
			return row
		}
		if row.Start <= on && (row.End > row.Start || row.SumInsured == 0) { // one that never took over says nothing
			last = row
		}
	}
	return last
}

// ClaimBalance is how one claim stands on a date, on one line and for one disaster.
type ClaimBalance struct {
	Claim, Policy, Disaster string
	Line                    domain.Line
	// Moved is the date of the claim's last row.
	Moved                        domain.Date
	Paid, Recovered, Outstanding domain.Yen
}

// EachBalance passes on the balances of each claim that is wanted, and that has a row up to a date. They add up
// to Claims, as the latest method reads the rows. In all else it is like EachCover.
func (v *View) EachBalance(to domain.Date, wanted func(claim string) bool, newWorker func() func(*ClaimBalance)) error {
	return shard.Query{State: v.state, Bucket: claimRows.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
		var rows []claims.Row
		work, b := newWorker(), &balancer{to: to}
		return func(entries []shard.Entry) {
			claim := entries[0].Key
			if !wanted(claim) {
				return
			}
			rows = appendClaims(rows[:0], live(entries, v.KnownAt(), v.voids))
			balances := b.of(claim, rows)
			for i := range balances {
				work(&balances[i])
			}
		}
	})
}

// balancer works out one claim after another, in the same memory.
type balancer struct {
	to       domain.Date
	follower claims.Follower
	balances []ClaimBalance
}

func (b *balancer) of(claim string, rows []claims.Row) []ClaimBalance {
	nothing, policy := ClaimBalance{Claim: claim}, ""
	for i := range rows {
		if row := &rows[i]; row.Effective <= b.to {
			policy = cmp.Or(row.Policy, policy)
			if row.Effective >= nothing.Moved {
				nothing.Moved = row.Effective
				nothing.Line, nothing.Disaster = row.Line, row.Disaster
			}
		}
	}
	if nothing.Moved == 0 {
		return nil
	}
	nothing.Policy = policy
	b.balances = b.balances[:0]
	b.follower.Follow(rows, func(c claims.Change) {
		if c.Date <= b.to {
			b.add(nothing, c)
		}
	})
	// A class that the claim has been moved out of is left with nothing.
	b.balances = slices.DeleteFunc(b.balances, func(c ClaimBalance) bool { return c.Paid == 0 && c.Recovered == 0 && c.Outstanding == 0 })
	if len(b.balances) == 0 {
		b.balances = append(b.balances, nothing)
	}
	return b.balances
}

func (b *balancer) add(fresh ClaimBalance, c claims.Change) {
	i := slices.IndexFunc(b.balances, func(have ClaimBalance) bool { return have.Line == c.Line && have.Disaster == c.Disaster })
	if i < 0 {
		fresh.Line, fresh.Disaster = c.Line, c.Disaster
		i, b.balances = len(b.balances), append(b.balances, fresh)
	}
	b.balances[i].Paid += c.Paid
	b.balances[i].Recovered += c.Recovered
	b.balances[i].Outstanding += c.Outstanding
}
