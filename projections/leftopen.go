package projections

import (
	"slices"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
)

// LeftOpen counts the claims that are closed on one line and still outstanding on another.
type LeftOpen struct {
	Claims      int64
	Outstanding domain.Yen
	// IDs names them, in order, if they are few.
	IDs []string
}

// LeftOpen returns the claims that are left open on a date. It names them if they are no more than mostNamed.
func (v *View) LeftOpen(on domain.Date, mostNamed int64) (open LeftOpen, err error) {
	totals, err := v.totals(v.reading.claims, on)
	query := shard.Query{State: v.state, Bucket: v.reading.claims.name, Shards: new(shard.Set), UpTo: v.KnownAt()}
	for cell, amounts := range totals {
		if codec.IsLeftOpen(cell) {
			in := codec.LeftOpenIn(cell, amounts)
			open.Claims += in.Claims
			open.Outstanding += in.Outstanding
			query.Shards[in.Shard] = true
		}
	}
	if err != nil || open.Claims <= 0 || open.Claims > mostNamed {
		return open, err
	}
	var naming sync.Mutex
	err = query.EachKey(v.ctx, func() func([]shard.Entry) {
		moves := v.reading.claims.newTimeline()
		return func(entries []shard.Entry) {
			id, count := entries[0].Key, int64(0)
			moves(live(entries, v.KnownAt(), v.voids), func(m ledger.Move) {
				if m.Date <= on && codec.IsLeftOpen(m.Cell) {
					count += codec.LeftOpenIn(m.Cell, m.Change).Claims
				}
			})
			if count > 0 {
				naming.Lock()
				defer naming.Unlock()
				open.IDs = append(open.IDs, strings.Clone(id))
			}
		}
	})
	slices.Sort(open.IDs)
	return open, err
}
