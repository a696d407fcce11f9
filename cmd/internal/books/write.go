package books

import (
	"context"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// A block is closed at this many events or bytes, whichever comes first.
const (
	blockEvents = 4096
	blockBytes  = 512 << 10
)

// write records, all or nothing, the events that decide returns. No one else
// writes between the view it is given and the append, so the first event will
// be nextSeq(view). It returns the last sequence number of the log.
func (b *Books) write(ctx context.Context, decide func(*projections.View) ([]event.Event, error)) (head domain.Seq, err error) {
	err = b.exclusively(ctx, func(view *projections.View) error {
		events, err := decide(view)
		if head = view.KnownAt(); err != nil || len(events) == 0 {
			return err
		}
		head, err = b.commit(ctx, view, batchOf(events))
		return err
	})
	return head, err
}

// exclusively passes use the latest view, and keeps other writers out meanwhile.
func (b *Books) exclusively(ctx context.Context, use func(*projections.View) error) error {
	unlock, err := b.backend.Lock(ctx)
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

// commit appends a batch after view, in the caller's name, and projects it.
func (b *Books) commit(ctx context.Context, view *projections.View, batch store.Batch) (domain.Seq, error) {
	user, err := typed("books.user_name", CallerOf(ctx).User, maxNameLength)
	if err != nil {
		return 0, err
	}
	first, err := upgrade(view)
	if err != nil {
		return 0, err
	}
	batch = joined(batchOf(first), batch)
	batch.Time = b.now()
	batch.User = user
	head, err := b.log.Append(ctx, view.Head(), batch)
	if err != nil {
		return 0, err
	}
	// The events are recorded, and must be acknowledged whatever happens now. If
	// they cannot be projected, the next reader tries again, and is told why not.
	_, _ = b.projector.View(ctx, head)
	return head.Size, nil
}

func batchOf(events []event.Event) store.Batch {
	return store.Batch{Count: int64(len(events)), Blocks: func(yield func(store.Block, error) bool) { encodeAll(events, yield) }}
}

// joined returns one batch with the events of two.
func joined(first, second store.Batch) store.Batch {
	return store.Batch{Count: first.Count + second.Count, Blocks: func(yield func(store.Block, error) bool) {
		for _, batch := range []store.Batch{first, second} {
			for block, err := range batch.Blocks {
				if !yield(block, err) {
					return
				}
			}
		}
	}}
}

// encodeAll yields events as blocks, and reports whether to go on.
func encodeAll(events []event.Event, yield func(store.Block, error) bool) bool {
	var encoder event.Encoder
	for i, e := range events {
		if content, ok := e.(*event.Content); ok { // a block by itself, and too large to copy needlessly
			if !yield(store.NewBlock(string(e.Type()), 1, content.Bytes)) {
				return false
			}
			continue
		}
		if err := encoder.Add(e); err != nil {
			yield(store.Block{}, err)
			return false
		}
		if full(&encoder) || i+1 == len(events) || !events[i+1].Type().Is(e) {
			if !yield(store.NewBlock(string(encoder.Type()), encoder.Count(), encoder.Body())) {
				return false
			}
			encoder.Reset()
		}
	}
	return true
}

func full(encoder *event.Encoder) bool {
	return encoder.Count() >= blockEvents || len(encoder.Body()) >= blockBytes
}
