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
// pairs, and finds them again when it is opened. That must stay quick: beyond
// these sizes it is left to Compare.
const (
	countShardsUpToBytes = 8 << 20
	countBucketsUpTo     = 20_000
)

var noCounts = kv.Pair{Bucket: "meta", Key: "counts", Value: "{}"}

// countedFile is a state file that knows how many pairs each bucket should have.
type countedFile struct {
	*kv.File
	mu     sync.Mutex
	counts map[string]int
}

func create(path string) (*countedFile, error) {
	file, err := kv.Create(path, layout, noCounts)
	return &countedFile{File: file, counts: map[string]int{}}, err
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

// recount reads the counts of the file at path, and checks them.
func (f *countedFile) recount(path string) error {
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
	for bucket, want := range f.counts {
		_, sharded := f.counts[bucket+CommitsSuffix]
		if want > countBucketsUpTo || sharded && info.Size() > countShardsUpToBytes {
			continue
		}
		found, err := f.Count(bucket)
		if err != nil {
			return err
		}
		if found != want {
			return Damaged(fmt.Errorf("%s has %d pairs, not %d", bucket, found, want))
		}
	}
	return nil
}
