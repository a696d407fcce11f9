// Package store keeps an append-only log of events under a Merkle tree. It
// knows nothing of what the events mean.
package store

import (
	"context"
	"iter"
)

// Entry is what a Backend keeps at one position: a record's bytes, and a short
// label that Log derives from the records so far.
type Entry struct{ Record, Label []byte }

// Backend is durable storage for a log. Positions count from 0. It is safe for
// concurrent use.
type Backend interface {
	// Len returns the number of entries.
	Len(ctx context.Context) (int64, error)
	// Record and Label return the parts of the entry at a position below Len.
	Record(ctx context.Context, position int64) ([]byte, error)
	Label(ctx context.Context, position int64) ([]byte, error)
	// Append adds all the entries durably, or none. It fails with a Conflict
	// fault unless Len is at. The entries may read from the backend, and are
	// not changed afterwards.
	Append(ctx context.Context, at int64, entries iter.Seq2[Entry, error]) error
	// Lock waits until no other writer, in any process, holds the lock.
	Lock(ctx context.Context) (unlock func(), err error)
	// Shelf returns the private storage beside the log.
	Shelf() Shelf
	Close() error
}

// Shelf holds what must stay out of the log, because it is secret or changes:
// keys, password hashes, sessions, undelivered notices. Every server of the
// books sees the same shelf.
type Shelf interface {
	// Get returns a key's value, or nil.
	Get(ctx context.Context, key string) ([]byte, error)
	// List returns every key with the prefix, and its value.
	List(ctx context.Context, prefix string) (map[string][]byte, error)
	// Update durably replaces a key's value with what change makes of it, with no
	// other update of that key between. An empty value is no value. If change
	// fails, nothing changes. change must not use the shelf.
	Update(ctx context.Context, key string, change func(old []byte) ([]byte, error)) error
}
