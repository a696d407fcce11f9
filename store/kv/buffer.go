package kv

import (
	"slices"
	"strings"
	"sync"
)

// pairOverhead is what a pair counts for besides its bytes. It is generous, to
// keep the number of pairs, and so the cost of inserting one, small.
const pairOverhead = 4 << 10

// Buffer is a Store that keeps writes in memory, over a base that it reads
// through. It cannot delete.
type Buffer struct {
	mu    sync.RWMutex
	base  Store
	pairs []Pair // sorted
	size  int
}

// NewBuffer returns an empty buffer over base, which may be nil.
func NewBuffer(base Store) *Buffer { return &Buffer{base: base} }

func (b *Buffer) search(bucket, key string) (int, bool) {
	return slices.BinarySearchFunc(b.pairs, Pair{Bucket: bucket, Key: key}, inOrder)
}

func inOrder(p, q Pair) int {
	if p.Bucket != q.Bucket {
		return strings.Compare(p.Bucket, q.Bucket)
	}
	return strings.Compare(p.Key, q.Key)
}

// Next implements Store.
func (b *Buffer) Next(bucket, prefix, from string) (Pair, error) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	var own Pair
	if i, _ := b.search(bucket, prefix+from); i < len(b.pairs) && b.pairs[i].Bucket == bucket && strings.HasPrefix(b.pairs[i].Key, prefix) {
		own = b.pairs[i]
	}
	return earlier(own, b.base, bucket, prefix, from)
}

// earlier returns own, unless under has a pair with a smaller key.
func earlier(own Pair, under Store, bucket, prefix, from string) (Pair, error) {
	if under == nil {
		return own, nil
	}
	theirs, err := under.Next(bucket, prefix, from)
	if err != nil || own.Key == "" || (theirs.Key != "" && theirs.Key < own.Key) {
		return theirs, err
	}
	return own, nil
}

// Put implements Store.
func (b *Buffer) Put(pairs ...Pair) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	var added []Pair
	for _, pair := range pairs {
		if i, found := b.search(pair.Bucket, pair.Key); found {
			b.pairs[i] = pair
		} else {
			added = append(added, pair)
		}
		b.size += len(pair.Value) + pairOverhead
	}
	b.merge(added)
	return nil
}

// merge adds pairs whose keys the buffer lacks, and moves each of its own only once. Of two with one key, the later holds.
func (b *Buffer) merge(added []Pair) {
	slices.Reverse(added)
	slices.SortStableFunc(added, inOrder)
	added = slices.CompactFunc(added, func(p, q Pair) bool { return inOrder(p, q) == 0 })
	held := len(b.pairs)
	b.pairs = append(b.pairs, added...)
	for i, pair := range slices.Backward(added) {
		at, _ := slices.BinarySearchFunc(b.pairs[:held], pair, inOrder)
		copy(b.pairs[at+i+1:], b.pairs[at:held])
		b.pairs[at+i], held = pair, at
	}
}

// Full reports whether the buffer holds as much memory as it should.
func (b *Buffer) Full() bool { return b.holds(96 << 20) }

func (b *Buffer) holds(bytes int) bool {
	b.mu.RLock()
	defer b.mu.RUnlock()
	return b.size > bytes
}

// Flush moves everything in the buffer to its base, in one Put.
func (b *Buffer) Flush() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.base.Put(b.pairs...); err != nil {
		return err
	}
	b.pairs, b.size = nil, 0
	return nil
}
