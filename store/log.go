package store

import (
	"context"
	"encoding/hex"
	"iter"
	"sync"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"github.com/isewan/isewan/domain"
)

// Root is the hash at the top of the log's Merkle tree (RFC 6962, SHA-256).
type Root tlog.Hash

// String returns the root in hexadecimal.
func (r Root) String() string { return hex.EncodeToString(r[:]) }

// MarshalText writes r as String does.
func (r Root) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (r *Root) UnmarshalText(text []byte) error {
	raw, err := hex.DecodeString(string(text))
	if err != nil || len(raw) != len(r) {
		return domain.Fail(domain.Usage, "store.bad_root", domain.Text("value", string(text)))
	}
	copy(r[:], raw)
	return nil
}

// Head identifies the log as it stood at the end of some commit.
type Head struct {
	// Size is the number of events, and so the last sequence number.
	Size    domain.Seq `json:"size"`
	Records int64      `json:"records"`
	Root    Root       `json:"root"`
}

// Log is the event log. It is safe for concurrent use.
type Log struct {
	backend Backend

	mu    sync.Mutex
	grown chan struct{} // closed, and replaced, by each append
}

// NewLog returns the log kept in backend.
func NewLog(backend Backend) *Log { return &Log{backend: backend, grown: make(chan struct{})} }

// Head returns the log's present head.
func (l *Log) Head(ctx context.Context) (Head, error) {
	records, err := l.backend.Len(ctx)
	if err != nil {
		return Head{}, err
	}
	return l.headOf(ctx, records)
}

// HeadAt returns the head after the last commit that ends at or before seq.
func (l *Log) HeadAt(ctx context.Context, seq domain.Seq) (Head, error) {
	return l.headBefore(ctx, func(at label) bool { return at.commitLast > seq })
}

// HeadAtTime returns the head before the first commit recorded after t.
func (l *Log) HeadAtTime(ctx context.Context, t time.Time) (Head, error) {
	return l.headBefore(ctx, func(at label) bool { return at.latest > t.UnixMicro() })
}

func (l *Log) headBefore(ctx context.Context, beyond func(label) bool) (Head, error) {
	records, err := l.search(ctx, beyond)
	if err != nil {
		return Head{}, err
	}
	return l.headOf(ctx, records)
}

func (l *Log) headOf(ctx context.Context, records int64) (Head, error) {
	c, err := l.chainAt(ctx, records)
	if err != nil {
		return Head{}, err
	}
	return c.head()
}

// search returns the first position whose label is beyond, or the log's length.
func (l *Log) search(ctx context.Context, beyond func(label) bool) (int64, error) {
	high, err := l.backend.Len(ctx)
	low := int64(0)
	for err == nil && low < high {
		middle := (low + high) / 2
		var at label
		at, err = l.label(ctx, middle)
		if beyond(at) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low, err
}

func (l *Log) label(ctx context.Context, position int64) (label, error) {
	data, err := l.backend.Label(ctx, position)
	if err != nil {
		return label{}, err
	}
	return parseLabel(data)
}

// chainAt returns a chain that continues from the first records of the log.
func (l *Log) chainAt(ctx context.Context, records int64) (c *chain, err error) {
	c = &chain{length: records, older: tlog.HashReaderFunc(func(indexes []int64) ([]tlog.Hash, error) {
		hashes := make([]tlog.Hash, len(indexes))
		for i, index := range indexes {
			level, n := tlog.SplitStoredHashIndex(index)
			at, err := l.label(ctx, (n+1)<<level-1)
			if err != nil {
				return nil, err
			}
			if level >= len(at.hashes) {
				return nil, errMalformed()
			}
			hashes[i] = at.hashes[level]
		}
		return hashes, nil
	})}
	if records > 0 {
		c.tip, err = l.label(ctx, records-1)
	}
	return c, err
}

// stored returns the bytes of the record at a position, checked against its hash.
func (l *Log) stored(ctx context.Context, position int64, at label) ([]byte, error) {
	data, err := l.backend.Record(ctx, position)
	if err == nil && tlog.RecordHash(data) != at.hashes[0] {
		return nil, altered(position)
	}
	return data, err
}

func altered(position int64) error {
	return domain.Fail(domain.Damaged, "store.altered", domain.Number("record", position))
}

// Records yields the records that hold the events from first to last, checked
// against their hashes. If wanted is not nil, it picks them by event type.
func (l *Log) Records(ctx context.Context, first, last domain.Seq, wanted func(eventType string) bool) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		position, err := l.search(ctx, func(at label) bool { return at.last >= first })
		for seen := first - 1; err == nil && seen < last; position++ {
			var at label
			at, err = l.label(ctx, position)
			if err != nil {
				break
			}
			seen = at.last
			if wanted != nil && !wanted(at.eventType) {
				continue
			}
			var r Record
			r, err = l.record(ctx, position, at)
			if err == nil && !yield(r, nil) {
				return
			}
		}
		if err != nil {
			yield(Record{}, err)
		}
	}
}

func (l *Log) record(ctx context.Context, position int64, at label) (Record, error) {
	data, err := l.stored(ctx, position, at)
	if err != nil {
		return Record{}, err
	}
	return ParseRecord(data)
}

// pollEvery is how often Wait looks for appends by other processes.
const pollEvery = 250 * time.Millisecond

// Wait returns the log's length once it exceeds the given number of records.
func (l *Log) Wait(ctx context.Context, records int64) (int64, error) {
	for {
		l.mu.Lock()
		grown := l.grown
		l.mu.Unlock()
		if length, err := l.backend.Len(ctx); err != nil || length > records {
			return length, err
		}
		select {
		case <-ctx.Done():
			return 0, ctx.Err()
		case <-grown:
		case <-time.After(pollEvery):
		}
	}
}
