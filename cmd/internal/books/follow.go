package books

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Follow passes use the events after a sequence number, a block at a time and in
// order, with the head of the log as their commit left it. It waits for more
// until ctx ends or use fails. If only is not blank, other types are left out.
func (b *Books) Follow(ctx context.Context, after domain.Seq, only event.Type, use func([]LoggedEvent, store.Head) error) error {
	start, err := b.log.HeadAt(ctx, after)
	if err != nil {
		return err
	}
	subscriber := store.NewSubscriber(b.log, store.SubscriberConfig{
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
			err = b.passOn(ctx, r, after, use)
		}
		if err != nil {
			return err
		}
		msg.Ack()
	}
	return cmp.Or(subscriber.Err(), ctx.Err())
}

func (b *Books) passOn(ctx context.Context, r store.Record, after domain.Seq, use func([]LoggedEvent, store.Head) error) error {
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
	head, err := b.log.HeadAt(ctx, r.Commit.Last)
	if err != nil {
		return err
	}
	return use(events, head)
}

// Extends checks that the log once had the given size and root.
func (b *Books) Extends(ctx context.Context, size domain.Seq, root store.Root) error {
	return b.log.Extends(ctx, size, root)
}
