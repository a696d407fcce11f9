package imports

import (
	"context"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// FeedGap is some consecutive messages that a stream no longer has. Every earlier message must have been received already.
type FeedGap struct {
	event.Lost
	// StreamMade tells the stream from an earlier one of its name, whose numbers say nothing of its own.
	StreamMade time.Time
}

// RecordGap records as lost those of the messages that no server has dealt with, and returns them, or nil.
func RecordGap(ctx context.Context, b *books.Books, gap FeedGap) (lost *event.Lost, err error) {
	_, err = b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		through, err := view.ReceivedThrough(gap.Stream)
		if gap.StreamMade.After(through.Stored) {
			through = event.Delivery{Stored: gap.StreamMade}
		}
		if err != nil || through.Seq >= gap.Last {
			return nil, err
		}
		lost = &event.Lost{Stream: gap.Stream, First: max(gap.First, through.Seq+1), Last: gap.Last}
		through.Seq = gap.Last // its time is not known, but it was no earlier than this
		return []event.Event{lost, &event.Received{Stream: gap.Stream, Through: through}}, nil
	})
	if err != nil {
		return nil, err
	}
	return lost, nil
}
