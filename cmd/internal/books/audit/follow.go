package audit

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Follow passes use the events after a sequence number, a block at a time and in
// order, with the head of the log as their commit left it. It waits for more
// until ctx ends or use fails. If only is not blank, other types are left out.
func Follow(ctx context.Context, b *books.Books, after domain.Seq, only event.Type, use func([]LoggedEvent, store.Head) error) error {
	start, err := b.Log().HeadAt(ctx, after)
	if err != nil {
		return err
	}
	subscriber := store.NewSubscriber(b.Log(), store.SubscriberConfig{
		Start: func(string) int64 { return start.Records },
		Wants: func(_, eventType string) bool { return only == "" || event.Type(eventType).Name() == only.Name() },
	})
	defer func() { _ = subscriber.Close() }() // it only reads
	records, err := subscriber.Subscribe(ctx, "follow")
	if err != nil {
		return err
	}
	for msg := range records {
		r, err := store.ParseRecord(msg.Payload)
		if err == nil && r.Last() > after {
			err = passOn(ctx, b, r, after, use)
		}
		if err != nil {
			return err
		}
		msg.Ack()
	}
	return cmp.Or(subscriber.Err(), ctx.Err())
}

func passOn(ctx context.Context, b *books.Books, r store.Record, after domain.Seq, use func([]LoggedEvent, store.Head) error) error {
	events := make([]LoggedEvent, 0, r.Count)
	for recorded, err := range projections.Decode(r) {
		if err != nil {
			return err
		}
		e, err := logged(recorded)
		if err != nil {
			return err
		}
		if e.Seq > after {
			events = append(events, e)
		}
	}
	head, err := b.Log().HeadAt(ctx, r.Commit.Last)
	if err != nil {
		return err
	}
	return use(events, head)
}
