package store

import (
	"context"
	"iter"
	"time"

	"github.com/isewan/isewan/domain"
)

// Batch is the events of one commit.
type Batch struct {
	Time time.Time
	User string
	// Count is the number of events in all the Blocks.
	Count  int64
	Blocks iter.Seq2[Block, error]
}

// Records yields the batch as the records that follow the event at after.
func (b Batch) Records(after domain.Seq) iter.Seq2[Record, error] {
	commit := Commit{First: after + 1, Last: after + domain.Seq(b.Count), Time: b.Time, User: b.User}
	return func(yield func(Record, error) bool) {
		next := commit.First
		for block, err := range b.Blocks {
			if !yield(Record{Block: block, First: next, Commit: commit}, err) || err != nil {
				return
			}
			next += domain.Seq(block.Count)
		}
	}
}

// Append adds the batch durably, or none of it. It fails with a Conflict fault
// if the log has grown beyond after.
func (l *Log) Append(ctx context.Context, after Head, batch Batch) (Head, error) {
	return l.extend(ctx, after.Records, func(yield func([]byte, error) bool) {
		for r, err := range batch.Records(after.Size) {
			if !yield(r.Bytes(), err) {
				return
			}
		}
	})
}

// extend appends stored records, which must make up whole commits. It takes them over, with their spare capacity.
func (l *Log) extend(ctx context.Context, at int64, records iter.Seq2[[]byte, error]) (Head, error) {
	c, err := l.chainAt(ctx, at)
	if err != nil {
		return Head{}, err
	}
	var head Head
	add := l.backend.Append
	if own, ok := l.backend.(*bolt); ok {
		add = own.adopt
	}
	err = add(ctx, at, func(yield func(Entry, error) bool) {
		for next, err := range leaves(records) {
			var entry Entry
			if err == nil {
				entry, err = c.extend(next)
			}
			if !yield(entry, err) || err != nil {
				return
			}
		}
		// The head is worked out first, so that nothing can fail once the commit is made.
		var err error
		head, err = c.head()
		if err == nil && !c.whole() {
			err = c.gap()
		}
		if err != nil {
			yield(Entry{}, err)
		}
	})
	if err != nil {
		return Head{}, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	close(l.grown)
	l.grown = make(chan struct{})
	return head, nil
}
