package imports

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// FeedMessage is one message of an inbound stream.
type FeedMessage struct {
	event.Delivery
	// Kind is what its subject says that it holds, which may be anything.
	Kind event.Kind
	// ID is its sender's name for it, or blank.
	ID      string
	Payload []byte
}

// FeedBatch is some messages in the order of their stream. Every earlier message
// of the stream must have been received already.
type FeedBatch struct {
	Stream   string
	Messages []FeedMessage
	// Rewound says that the stream's numbering is no longer that of ReceivedThrough.
	Rewound bool
}

// FeedOutcome is what became of a batch.
type FeedOutcome struct {
	// Refused gives the reasons for each refused message, by its number, whenever that was.
	Refused map[uint64][]domain.Message
	// New lists the messages that the books had not met before.
	New      []event.Receipt
	Warnings []domain.Message
}

// ReceivedThrough returns the message up to which a stream has been received.
func ReceivedThrough(ctx context.Context, b *books.Books, stream string) (event.Delivery, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return event.Delivery{}, err
	}
	return view.ReceivedThrough(stream)
}

// Receive records the rows of the messages that the books have not met, and
// refuses the bad ones singly. A message's identity is checked under the write
// lock and recorded in the commit of its rows, so it counts once, however it is
// delivered. Content is never compared, except for a claim's ref.
//
// A commit holds one kind of row. Exposures go first, since claims may need them.
func Receive(ctx context.Context, b *books.Books, batch FeedBatch) (FeedOutcome, error) {
	outcome := FeedOutcome{Refused: map[uint64][]domain.Message{}}
	for done := len(batch.Messages) == 0; !done; {
		err := b.Exclusively(ctx, func(view *projections.View) (err error) {
			done, err = receiveOneKind(ctx, b, view, batch, &outcome)
			return err
		})
		if err != nil {
			return outcome, err
		}
	}
	return outcome, nil
}

func receiveOneKind(
	ctx context.Context, b *books.Books, view *projections.View, batch FeedBatch, outcome *FeedOutcome,
) (done bool, err error) {
	var exposures, others []FeedMessage
	for i, m := range batch.Messages {
		refused, met, err := view.Delivered(batch.Stream, m.Delivery)
		switch {
		case err != nil:
			return false, err
		case len(refused) > 0:
			outcome.Refused[m.Seq] = refused
		case met || i > 0 && m.Seq == batch.Messages[i-1].Seq:
		case m.Kind == event.Exposures:
			exposures = append(exposures, m)
		default:
			others = append(others, m)
		}
	}
	in := &feedImport{view: view, stream: batch.Stream, kind: event.Exposures, messages: exposures}
	done = len(exposures) == 0 || len(others) == 0
	if len(exposures) == 0 {
		in.kind, in.messages = event.Claims, others
	}
	received := &event.Received{Stream: batch.Stream}
	through, err := view.ReceivedThrough(batch.Stream)
	if last := batch.Messages[len(batch.Messages)-1]; done && (last.Seq > through.Seq || batch.Rewound) {
		received.Through = last.Delivery
	}
	if err != nil || len(in.messages) == 0 && received.Through.Seq == 0 {
		return done, err
	}
	im, err := in.prepare(ctx)
	if err != nil {
		return false, err
	}
	defer im.close()
	received.Messages = in.receipts
	head, err := b.CommitRows(ctx, view, books.Joined(im.batch(), books.BatchOf(received)), im.bearsFrom())
	if err != nil {
		return false, err
	}
	_, overtaken := b.Overtook(ctx, view, head)
	for _, receipt := range in.receipts {
		if len(receipt.Refused) > 0 {
			outcome.Refused[receipt.Seq] = receipt.Refused
		}
	}
	outcome.New = append(outcome.New, in.receipts...)
	// One message replacing another's exposure is what a feed is for.
	warnings := slices.DeleteFunc(im.warnings, func(w domain.Message) bool { return w.Code == "sift.replaced_exposure" })
	outcome.Warnings = slices.Concat(outcome.Warnings, in.warnings, warnings, overtaken)
	return done, nil
}
