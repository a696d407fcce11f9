package projections

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/projections/internal/shard"
)

// EachClaim passes the position on a date of each line of each claim, by today's reading, to one of several workers that run
// side by side. It reads every claim, in no fixed order. A position's strings pin stored state, so clone those that are kept.
func (v *View) EachClaim(on domain.Date, newWorker func() func(*claims.Position)) error {
	return shard.Query{State: v.state, Bucket: claimRows.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
		var rows []claims.Row
		var follower claims.Follower
		work := newWorker()
		return func(entries []shard.Entry) {
			claim := entries[0].Key
			rows = appendClaims(rows[:0], live(entries, v.KnownAt(), v.voids))
			positions := follower.Positions(claim, rows, on)
			for i := range positions {
				work(&positions[i])
			}
		}
	})
}
