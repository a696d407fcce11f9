package feed

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain/event"
)

const (
	// A batch ends at this many messages or bytes.
	batchMessages = 1000
	batchBytes    = 8 << 20
	// lookEvery is how long an idle server waits before it looks for messages that another left.
	lookEvery = 2 * time.Second
)

type inbound struct {
	*session
	name string // of the stream
	// deadRoom is the largest body of a dead letter.
	deadRoom int
}

// Inbound records exposures and claims, in the order of their stream.
//
// The broker shares deliveries among the servers, and repeats them late, so they
// come in any order. Before it records one, a server therefore fetches from the
// stream whatever precedes it and is not yet in the log.
func (f *Feeds) Inbound(ctx context.Context) error {
	return f.connected(ctx, "in", func(ctx context.Context, s *session) error {
		in := &inbound{session: s, name: s.stream("in")}
		if _, err := s.ensureStream(&nats.StreamConfig{Name: in.name, Subjects: []string{s.subject("in.*")}}); err != nil {
			return err
		}
		dead, err := s.ensureStream(&nats.StreamConfig{
			Name: s.stream("dead"), Subjects: []string{s.subject("dead")}, Duplicates: 24 * time.Hour,
		})
		if err != nil {
			return err
		}
		in.deadRoom = s.room(dead)
		deliveries, err := s.subscribe(ctx, in.name, s.subject("in.*"))
		if err != nil {
			return err
		}
		defer deliveries.close()
		for {
			batch, err := deliveries.batch(ctx, max(lookEvery, s.config.Linger), s.config.Linger)
			if err == nil {
				err = in.settle(ctx, batch)
			}
			if err != nil {
				return err
			}
		}
	})
}

// settle records deliveries, sends the refused ones' dead letters, and only then acknowledges them.
func (in *inbound) settle(ctx context.Context, deliveries []delivery) error {
	if len(deliveries) == 0 {
		if _, err := in.js.ConsumerInfo(in.name, consumerName); err != nil { // it was deleted, and must be made again
			return err
		}
		return in.catchUp(ctx, nil)
	}
	slices.SortFunc(deliveries, func(a, b delivery) int { return cmp.Compare(a.Sequence, b.Sequence) })
	messages := make([]imports.FeedMessage, len(deliveries))
	for i := range deliveries {
		messages[i] = in.message(&deliveries[i].RawStreamMsg)
	}
	if err := in.catchUp(ctx, messages); err != nil {
		return err
	}
	outcome, err := in.receive(ctx, imports.FeedBatch{Messages: messages})
	if err != nil {
		return err
	}
	for i, d := range deliveries {
		if reasons := outcome.Refused[d.Sequence]; len(reasons) > 0 {
			if err := in.deadLetter(ctx, d.Subject, messages[i], reasons); err != nil {
				return err
			}
		}
		if err := in.conn.Publish(d.reply, []byte("+ACK")); err != nil {
			return err
		}
	}
	return in.conn.Flush()
}

func (in *inbound) message(m *nats.RawStreamMsg) imports.FeedMessage {
	return imports.FeedMessage{
		Delivery: event.Delivery{Seq: m.Sequence, Stored: m.Time.UTC()},
		Kind:     event.Kind(strings.TrimPrefix(m.Subject, in.subject("in."))), ID: m.Header.Get(nats.MsgIdHdr), Payload: m.Data,
	}
}

// catchUp records the stream up to the last of the messages in hand, or with none, to its end.
func (in *inbound) catchUp(ctx context.Context, inHand []imports.FeedMessage) error {
	through, err := imports.ReceivedThrough(ctx, in.books, in.name)
	if err != nil {
		return err
	}
	stream, err := in.js.StreamInfo(in.name) // after the log, so that it cannot seem to be behind it
	if err != nil {
		return err
	}
	next, rewound, err := in.resume(stream, through)
	last := stream.State.LastSeq
	if len(inHand) > 0 {
		last = min(last, inHand[len(inHand)-1].Seq)
	}
	for err == nil && next <= last {
		batch := imports.FeedBatch{Rewound: rewound}
		batch.Messages, next, err = in.gather(next, last, inHand)
		if err == nil && len(batch.Messages) > 0 {
			_, err = in.receive(ctx, batch)
			rewound = false
		}
	}
	return err
}

// resume returns the first message that may not be in the log. If the stream was
// made again, or lost its end in a crash, that is its first: the books know
// which of its messages they have met.
func (in *inbound) resume(stream *nats.StreamInfo, through event.Delivery) (next uint64, rewound bool, err error) {
	first := max(stream.State.FirstSeq, 1)
	if through.Seq == 0 {
		return first, false, nil
	}
	m, err := in.js.GetMsg(in.name, through.Seq)
	switch {
	case err == nil:
		rewound = !m.Time.Equal(through.Stored)
	case errors.Is(err, nats.ErrMsgNotFound):
		rewound = stream.State.LastSeq < through.Seq || stream.Created.After(through.Stored)
	default:
		return 0, false, err
	}
	if rewound {
		return first, true, nil
	}
	if first > through.Seq+1 && stream.State.Msgs > 0 {
		in.log.Error("messages left the stream unrecorded", "stream", in.name, "first", through.Seq+1, "last", first-1)
	}
	return max(first, through.Seq+1), false, nil
}

// gather returns a batch of consecutive messages from next, and the number after it.
func (in *inbound) gather(next, last uint64, inHand []imports.FeedMessage) (batch []imports.FeedMessage, _ uint64, _ error) {
	for size := 0; next <= last && len(batch) < batchMessages && size < batchBytes; next++ {
		i, held := slices.BinarySearchFunc(inHand, next, func(m imports.FeedMessage, seq uint64) int { return cmp.Compare(m.Seq, seq) })
		if held {
			batch = append(batch, inHand[i])
		} else if m, err := in.js.GetMsg(in.name, next); err == nil {
			batch = append(batch, in.message(m))
		} else if errors.Is(err, nats.ErrMsgNotFound) {
			continue // an operator deleted it, or another server has just had it acknowledged
		} else {
			return nil, next, err
		}
		size += len(batch[len(batch)-1].Payload)
	}
	return batch, next, nil
}

func (in *inbound) receive(ctx context.Context, batch imports.FeedBatch) (imports.FeedOutcome, error) {
	batch.Stream = in.name
	if batch.Rewound {
		in.log.Warn("the stream was made again, or lost messages; reading it from its start", "stream", in.name)
	}
	outcome, err := imports.Receive(ctx, in.books, batch)
	for _, receipt := range outcome.New {
		result := "recorded"
		if len(receipt.Refused) > 0 {
			result = "refused"
		} else if receipt.Repeats != 0 {
			result = "repeated"
		}
		in.messages.WithLabelValues("in", result).Inc()
	}
	for _, warning := range outcome.Warnings {
		in.log.Warn("feed warning", "text", forSender(ctx, warning))
	}
	return outcome, err
}
