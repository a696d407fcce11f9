// Package kv is the ordered key-value storage under the log and the
// projections: a guarded bbolt file, and layers of memory over one.
package kv

import (
	"encoding/binary"
	"iter"
)

// Pair is a key and its value in a bucket.
type Pair struct{ Bucket, Key, Value string }

// Owned is a pair whose value is handed over, with its spare capacity.
type Owned struct {
	Bucket, Key string
	Value       []byte
}

// Store holds pairs in key order. It is safe for concurrent use.
type Store interface {
	// Next returns the bucket's first pair whose key has the prefix and is at
	// least prefix+from. Its Key is empty if there is none.
	Next(bucket, prefix, from string) (Pair, error)
	// Put stores all of the pairs or none. An empty value deletes its key.
	Put(pairs ...Pair) error
}

// Get returns the value of a key, or "" if there is none.
func Get(s Store, bucket, key string) (string, error) {
	found, err := s.Next(bucket, key, "")
	if found.Key != key {
		return "", err
	}
	return found.Value, err
}

// Scan yields the pairs whose keys have the prefix, in order. Each step is a
// read of its own, so a slow consumer never holds up a writer.
func Scan(s Store, bucket, prefix string) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		for from := ""; ; {
			pair, err := s.Next(bucket, prefix, from)
			if err == nil && pair.Key == "" {
				return
			}
			if !yield(pair, err) || err != nil {
				return
			}
			from = pair.Key[len(prefix):] + "\x00"
		}
	}
}

// Number returns a key of eight bytes that sorts as the non-negative n does.
func Number[T ~int | ~int32 | ~int64](n T) string {
	return string(binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(n)))
}

// NumberIn returns the Number that key starts with.
func NumberIn(key string) (n int64) {
	for i := range min(8, len(key)) {
		n = n<<8 | int64(key[i])
	}
	return n
}
