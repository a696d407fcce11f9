package state

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/isewan/isewan/store/kv"
)

// Checksums show a pair that was altered, but damage to bbolt's own structure can
// hide one, and a figure would then quietly lack it. So the state counts its
// pairs, and finds them again when it is opened. That must stay quick. So in a large file
// a bucket is counted only when it is first read, and shards and large buckets are left to Compare.
const (
	smallFileBytes   = 8 << 20
	countBucketsUpTo = 20_000
)

var noCounts = kv.Pair{Bucket: "meta", Key: "counts", Value: "{}"}

// countedFile is a state file that knows how many pairs each bucket should have.
type countedFile struct {
	*kv.File
	mu     sync.Mutex
	counts map[string]int
	// recounts has a func() error for each bucket that is to be counted. It does not change once the file is open.
	recounts map[string]func() error
}

func create(path string) (*countedFile, error) {
	file, err := kv.Create(path, layout, noCounts)
	return &countedFile{File: file, counts: map[string]int{}}, err
}

func (f *countedFile) Next(bucket, prefix, from string) (kv.Pair, error) {
	if recount := f.recounts[bucket]; recount != nil {
		if err := recount(); err != nil {
			return kv.Pair{}, err
		}
	}
	return f.File.Next(bucket, prefix, from)
}

func (f *countedFile) Put(pairs ...kv.Pair) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	counts := maps.Clone(f.counts)
	for _, pair := range pairs {
		if old, err := kv.Get(f.File, pair.Bucket, pair.Key); err != nil {
			return err
		} else if old == "" && isCounted(pair.Bucket) {
			counts[pair.Bucket]++
		}
	}
	text, err := json.Marshal(counts)
	if err != nil {
		return err
	}
	recounted := noCounts
	recounted.Value = string(text)
	if err := f.File.Put(append(slices.Clip(pairs), recounted)...); err != nil {
		return err
	}
	f.counts = counts
	return nil
}

// readCounts reads the counts of the file at path and, if it is small, checks them.
func (f *countedFile) readCounts(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	text, err := kv.Get(f.File, noCounts.Bucket, noCounts.Key)
	if err != nil {
		return err
	}
	if err := json.Unmarshal([]byte(text), &f.counts); err != nil {
		return Damaged(err)
	}
	f.recounts = map[string]func() error{}
	for bucket, count := range f.counts {
		_, sharded := f.counts[bucket+CommitsSuffix]
		switch {
		case count > countBucketsUpTo:
		case info.Size() <= smallFileBytes:
			if err := f.recount(bucket); err != nil {
				return err
			}
		case !sharded:
			f.recounts[bucket] = sync.OnceValue(func() error { return f.recount(bucket) })
		}
	}
	return nil
}

func (f *countedFile) recount(bucket string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	found, err := f.Count(bucket)
	if want := f.counts[bucket]; err == nil && found != want {
		return Damaged(fmt.Errorf("%s has %d pairs, not %d", bucket, found, want))
	}
	return err
}
