// Package shard stores entries so that they can be read back key by key.
//
// Exposures and claims are too many to keep one to a key of the store. So each is
// cut down to an entry, and entries are spread over 1,024 shards by the hash of
// their key, which is their policy or claim. A commit adds one chunk to each shard
// that it touches. To read, a whole shard is loaded and grouped by key in memory.
// This is a partitioned hash aggregation: a large import is grouped in linear time
// and little memory, and a single row reads only a thousandth of the books.
package shard

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/ident"
	"github.com/isewan/isewan/store/kv"
)

const (
	shardCount = 1024
	// chunkSetBytes is how much a Writer gathers over all shards before it stores their chunks.
	chunkSetBytes = 48 << 20
)

// Entry is what a projection needs of one event.
type Entry struct {
	Key, Body string
	Seq       domain.Seq
}

// Of returns the shard of a key. Keys that are alike but for zeros or width share one, so that they can be found together.
func Of(key string) int { return int(ident.Hash(key) % shardCount) }

func prefixOf(shard int) string { return string([]byte{byte(shard >> 8), byte(shard)}) }

// Set marks some of the shards.
type Set [shardCount]bool

// Writer adds entries, in order of sequence number.
//
// A chunk is keyed by its shard and a base sequence number. Each entry in it is
// the step from the sequence number before, the key and the body.
type Writer struct {
	State  kv.Store
	Bucket string
	// Touched marks the shards to which Flush has added.
	Touched Set
	// Expected is roughly how many entries are to come, or 0. Chunks that need
	// not grow spare a large import much fresh memory, which is slow to get.
	Expected int64

	// last is the newest entry gathered in each shard that has begun.
	last         [shardCount]domain.Seq
	begun        Set
	base, newest domain.Seq // of the entries gathered
	size         int
	chunks       dealer
}

// Add gathers an entry. The caller may then reuse the body.
func (w *Writer) Add(key string, seq domain.Seq, body []byte) error {
	if w.size > chunkSetBytes && seq > w.newest { // one event's entries stay together
		if err := w.Flush(); err != nil {
			return err
		}
	}
	w.newest = seq
	if w.size == 0 {
		w.base = seq
	}
	shard := Of(key)
	if !w.begun[shard] {
		w.begun[shard], w.last[shard] = true, w.base
		w.chunks.next.room = int(min(w.Expected*int64(len(key)+len(body)+4), chunkSetBytes) * 9 / 8 / shardCount)
	}
	w.size += w.chunks.add(shard, seq-w.last[shard], key, body)
	w.last[shard] = seq
	return nil
}

// Flush stores the entries gathered.
func (w *Writer) Flush() error {
	var pairs []kv.Pair
	for shard, chunk := range w.chunks.take() {
		pairs = append(pairs, kv.Pair{Bucket: w.Bucket, Key: prefixOf(shard) + kv.Number(w.base), Value: chunk})
		w.Touched[shard] = true
	}
	w.begun = Set{}
	w.size = 0
	return w.State.Put(pairs...)
}

// AddedAfter returns the shards to which any commit after one has added.
func AddedAfter(in kv.Store, bucket string, commit domain.Seq) (*Set, error) {
	added := new(Set)
	for shard := range added {
		chunk, err := in.Next(bucket, prefixOf(shard), kv.Number(commit+1))
		if err != nil {
			return nil, err
		}
		added[shard] = chunk.Key != ""
	}
	return added, nil
}
