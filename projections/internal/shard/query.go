package shard

import (
	"context"
	"math/bits"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/ident"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/internal/threads"
	"github.com/isewan/isewan/projections/internal/varint"
	"github.com/isewan/isewan/store/kv"
)

// Query asks for the entries of some shards, key by key.
type Query struct {
	State  kv.Store
	Bucket string
	// Shards is nil for all of them.
	Shards *Set
	// Only keys with an entry from Since onward are wanted, with all their entries up to UpTo.
	Since, UpTo domain.Seq
	// Alike takes as one the keys that are alike but for zeros or width.
	Alike bool
}

// EachKey passes each key's entries, in order, to one of several workers that run
// side by side. newWorker is called in turn for each. A worker may change the
// slice, but not keep it.
func (q Query) EachKey(ctx context.Context, newWorker func() func([]Entry)) error {
	readers := make([]*reader, threads.ForWork())
	for i := range readers {
		readers[i] = &reader{work: newWorker()}
	}
	return portable.Runner{Threads: len(readers)}.Run(ctx, shardCount, func(worker, shard int) error {
		if q.Shards != nil && !q.Shards[shard] {
			return nil
		}
		err := readers[worker].load(q, shard)
		if err == nil {
			readers[worker].group(q.Since, q.Alike)
		}
		return err
	})
}

// reader holds one shard. Its slices are reused from shard to shard.
type reader struct {
	work    func([]Entry)
	entries []Entry
	// table is an open-addressed hash table of each key's first entry, and next
	// links on to its later ones. Both count entries from 1.
	table, next []int32
	// isFirst marks the entries that are in the table, so that they can be visited in the order in which they lie.
	isFirst  []bool
	gathered []Entry
}

func (r *reader) load(q Query, shard int) error {
	r.entries = r.entries[:0]
	prefix := prefixOf(shard)
	for pair, err := range kv.Scan(q.State, q.Bucket, prefix) {
		if err != nil {
			return err
		}
		seq := domain.Seq(kv.NumberIn(pair.Key[len(prefix):]))
		for in := (varint.Reader{Data: pair.Value}); in.More(); {
			seq += domain.Seq(in.Unsigned())
			if seq > q.UpTo {
				return nil
			}
			r.entries = append(r.entries, Entry{Key: in.Text(), Body: in.Text(), Seq: seq})
		}
	}
	return nil
}

// group goes through the entries from the newest back. Those from since onward put
// their keys in the table, and older ones only join a key that is there. So the
// table is sized for the new entries, and each key's list ends up oldest first.
func (r *reader) group(since domain.Seq, alike bool) {
	old, _ := slices.BinarySearchFunc(r.entries, since, func(e Entry, seq domain.Seq) int { return int(e.Seq - seq) })
	size := 2 << bits.Len(uint(len(r.entries)-old))
	r.table = append(r.table[:0], make([]int32, size)...)
	r.next = slices.Grow(r.next[:0], len(r.entries))[:len(r.entries)]
	r.isFirst = append(r.isFirst[:0], make([]bool, len(r.entries)+1)...)
	hash, same := xxhash.Sum64String, func(a, b string) bool { return a == b }
	if alike {
		hash, same = ident.Hash, ident.Alike
	}
	for i, e := range slices.Backward(r.entries) {
		slot := int(hash(e.Key)>>32) & (size - 1) // the low bits chose the shard
		for r.table[slot] != 0 && !same(r.entries[r.table[slot]-1].Key, e.Key) {
			slot = (slot + 1) & (size - 1)
		}
		if i >= old || r.table[slot] != 0 {
			r.next[i] = r.table[slot]
			r.table[slot] = int32(i + 1)
			r.isFirst[r.next[i]], r.isFirst[i+1] = false, true
		}
	}
	for first, isFirst := range r.isFirst {
		if !isFirst {
			continue
		}
		r.gathered = r.gathered[:0]
		for at := int32(first); at != 0; at = r.next[at-1] {
			r.gathered = append(r.gathered, r.entries[at-1])
		}
		r.work(r.gathered)
	}
}
