package books

import (
	"context"
	"sync"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Write records, all or nothing, the events that decide returns. No one else
// writes between the view it is given and the append, so the first event will
// be NextSeq(view). It returns the last sequence number of the log.
func (b *Books) Write(ctx context.Context, decide func(*projections.View) ([]event.Event, error)) (head domain.Seq, err error) {
	err = b.Exclusively(ctx, func(view *projections.View) error {
		events, err := decide(view)
		head = view.KnownAt()
		if err != nil || len(events) == 0 {
			return err
		}
		head, err = b.Commit(ctx, view, BatchOf(events...))
		return err
	})
	return head, err
}

// Exclusively passes use the latest view, and keeps other writers out meanwhile.
func (b *Books) Exclusively(ctx context.Context, use func(*projections.View) error) error {
	unlock, err := b.Lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	head, err := b.log.Head(ctx)
	if err != nil {
		return err
	}
	view, err := b.projector.View(ctx, head)
	if err != nil {
		return err
	}
	return use(view)
}

// Commit appends a batch after view, in the caller's name, and projects it. It refuses one that would move locked figures.
func (b *Books) Commit(ctx context.Context, view *projections.View, batch store.Batch) (domain.Seq, error) {
	var from domain.Date
	if may, err := mayMoveLocked(view, batch); err != nil {
		return 0, err
	} else if may {
		from = EveryDate
	}
	return b.CommitRows(ctx, view, batch, from)
}

// CommitRows is Commit for a feed, whose batches come too often to try each against the locks.
// It tries only one whose first date, from, is a locked one.
func (b *Books) CommitRows(ctx context.Context, view *projections.View, batch store.Batch, from domain.Date) (domain.Seq, error) {
	user, err := author(ctx)
	if err != nil {
		return 0, err
	}
	first, err := upgrade(view)
	if err != nil {
		return 0, err
	}
	batch = Joined(BatchOf(first...), batch)
	if err := CheckLocks(view, batch, from); err != nil {
		return 0, err
	}
	batch.Time = b.now()
	batch.User = user
	head, err := attemptOf(ctx).append(ctx, b.log, view.Head(), batch)
	if err != nil {
		return 0, err
	}
	// The events are recorded, and must be acknowledged whatever happens now. If
	// they cannot be projected, the next reader tries again, and is told why not.
	_, _ = b.projector.View(ctx, head)
	return head.Size, nil
}

// AtOneInstant returns the same books with a clock that stops when it is first read, for a
// document that prints the very time that the log will record. They need no closing of their own.
func (b *Books) AtOneInstant() *Books {
	stopped := *b
	stopped.now = sync.OnceValue(func() time.Time { return b.now().Truncate(time.Microsecond) })
	return &stopped
}
