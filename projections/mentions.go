package projections

import (
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
)

// Mentions returns the claim rows that name any of some policies, in log order.
func (v *View) Mentions(policies map[string]bool) (seqs []domain.Seq, err error) {
	query := shard.Query{State: v.state, Bucket: exposureRows.name, Shards: new(shard.Set), UpTo: v.KnownAt()}
	for policy := range policies {
		query.Shards[shard.Of(policy)] = true
	}
	var adding sync.Mutex
	add := func(entries []shard.Entry) {
		if !policies[entries[0].Key] {
			return
		}
		adding.Lock()
		defer adding.Unlock()
		for _, e := range live(entries, v.KnownAt(), v.voids) {
			if codec.IsMention(e.Body) {
				seqs = append(seqs, e.Seq)
			}
		}
	}
	err = query.EachKey(v.ctx, func() func([]shard.Entry) { return add })
	slices.Sort(seqs)
	return seqs, err
}
