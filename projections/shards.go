package projections

import (
	"context"
	"encoding/binary"
	"errors"
	"math/bits"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// Exposures and claims are too many to keep one to a key. Each is cut down to an
// entry, and entries are spread over shards by the hash of their policy or claim.
// A commit adds one chunk to each shard that it touches. So a large import is
// grouped by key in linear time, a shard at a time, and a single row reads only
// a thousandth of the books.
const (
	shardCount = 1024
	// chunkSetBytes is how much a writer gathers over all shards before it stores their chunks.
	chunkSetBytes = 48 << 20
)

// entry is what a projection needs of one event.
type entry struct {
	key, body string
	seq       domain.Seq
}

func shardOf(key string) int { return int(xxhash.Sum64String(key) % shardCount) }

func shardPrefix(shard int) string { return string([]byte{byte(shard >> 8), byte(shard)}) }

// shardSet marks some of the shards.
type shardSet [shardCount]bool

func everyShard() *shardSet {
	var set shardSet
	for i := range set {
		set[i] = true
	}
	return &set
}

// shardWriter adds entries, in order of sequence number.
type shardWriter struct {
	state   kv.Store
	bucket  string
	touched shardSet

	// expected is roughly how many entries are to come, or 0. Chunks that need
	// not grow spare a large import much fresh memory, which is slow to get.
	expected int64

	chunks [shardCount]struct {
		data strings.Builder
		last domain.Seq
	}
	base, newest domain.Seq // of the entries gathered
	size         int
	encoded      []byte
}

func (w *shardWriter) add(key string, seq domain.Seq, body []byte) error {
	if w.size > chunkSetBytes && seq > w.newest { // one event's entries stay together
		if err := w.flush(); err != nil {
			return err
		}
	}
	if w.newest = seq; w.size == 0 {
		w.base = seq
	}
	chunk := &w.chunks[shardOf(key)]
	if chunk.data.Len() == 0 {
		chunk.last = w.base
		chunk.data.Grow(int(min(w.expected*int64(len(key)+len(body)+4), chunkSetBytes) * 9 / 8 / shardCount))
	}
	w.encoded = appendText(appendText(binary.AppendUvarint(w.encoded[:0], uint64(seq-chunk.last)), key), body)
	chunk.data.Grow(len(w.encoded)) // doubles, where Write would add only a quarter
	chunk.data.Write(w.encoded)
	chunk.last, w.size = seq, w.size+len(w.encoded)
	return nil
}

func (w *shardWriter) flush() error {
	var pairs []kv.Pair
	for shard := range w.chunks {
		if chunk := &w.chunks[shard].data; chunk.Len() > 0 {
			pairs = append(pairs, kv.Pair{Bucket: w.bucket, Key: shardPrefix(shard) + kv.Number(w.base), Value: chunk.String()})
			chunk.Reset()
			w.touched[shard] = true
		}
	}
	w.size = 0
	return w.state.Put(pairs...)
}

// grouping asks for the entries of some shards, key by key.
type grouping struct {
	state  kv.Store
	bucket string
	shards *shardSet
	// Only keys with an entry from since onward are wanted, with all their entries up to upTo.
	since, upTo domain.Seq
}

// visit passes each key's entries, in order, to one of several visitors that run
// side by side. newVisitor is called in turn for each. A visitor may change the
// slice, but not keep it.
func (g grouping) visit(ctx context.Context, newVisitor func() func([]entry)) error {
	var next atomic.Int64
	workers, ctx := errgroup.WithContext(ctx)
	for range runtime.GOMAXPROCS(0) {
		visitor := newVisitor()
		workers.Go(func() error {
			var reader shardReader
			for shard := next.Add(1) - 1; shard < shardCount; shard = next.Add(1) - 1 {
				if !g.shards[shard] {
					continue
				}
				if err := errors.Join(reader.load(g, int(shard)), ctx.Err()); err != nil {
					return err
				}
				reader.group(g.since, visitor)
			}
			return nil
		})
	}
	return workers.Wait()
}

// shardReader holds one shard. Its slices are reused from shard to shard.
type shardReader struct {
	entries []entry
	// table is an open-addressed hash table of each key's first entry, and next
	// links on to its later ones. Both count entries from 1.
	table, next []int32
	gathered    []entry
}

func (r *shardReader) load(g grouping, shard int) error {
	r.entries = r.entries[:0]
	prefix := shardPrefix(shard)
	for pair, err := range kv.Scan(g.state, g.bucket, prefix) {
		if err != nil {
			return err
		}
		seq := domain.Seq(kv.NumberIn(pair.Key[len(prefix):]))
		for in := (reader{data: pair.Value}); in.more(); {
			if seq += domain.Seq(in.unsigned()); seq > g.upTo {
				return nil
			}
			r.entries = append(r.entries, entry{key: in.text(), body: in.text(), seq: seq})
		}
	}
	return nil
}

func (r *shardReader) group(since domain.Seq, visitor func([]entry)) {
	old, _ := slices.BinarySearchFunc(r.entries, since, func(e entry, seq domain.Seq) int { return int(e.seq - seq) })
	size := 2 << bits.Len(uint(len(r.entries)-old))
	r.table = append(r.table[:0], make([]int32, size)...)
	r.next = slices.Grow(r.next[:0], len(r.entries))[:len(r.entries)]
	for i, e := range slices.Backward(r.entries) {
		slot := int(xxhash.Sum64String(e.key)>>32) & (size - 1)
		for r.table[slot] != 0 && r.entries[r.table[slot]-1].key != e.key {
			slot = (slot + 1) & (size - 1)
		}
		if i >= old || r.table[slot] != 0 {
			r.next[i], r.table[slot] = r.table[slot], int32(i+1)
		}
	}
	for _, at := range r.table {
		if at == 0 {
			continue
		}
		for r.gathered = r.gathered[:0]; at != 0; at = r.next[at-1] {
			r.gathered = append(r.gathered, r.entries[at-1])
		}
		visitor(r.gathered)
	}
}
