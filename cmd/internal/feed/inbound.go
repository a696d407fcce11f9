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
	rewound, err := in.isRewound(stream, through)
	if err != nil {
		return err
	}
	// A stream that was made again, or lost its end in a crash, is read from
	// its start: the books know which of its messages they have met.
	next, last := through.Seq+1, stream.State.LastSeq
	if rewound {
		next = 1
	}
	if len(inHand) > 0 {
		last = min(last, inHand[len(inHand)-1].Seq)
	}
	for err == nil && next <= last {
		var messages []imports.FeedMessage
		gap := imports.FeedGap{Lost: event.Lost{Stream: in.name, First: next}, StreamMade: stream.Created.UTC()}
		messages, next, err = in.gather(stream, next, last, inHand)
		if err != nil {
			return err
		}
		gap.Last = next - 1
		if len(messages) > 0 {
			_, err = in.receive(ctx, imports.FeedBatch{Messages: messages, Rewound: rewound})
			rewound = false
		} else if gap.Last > through.Seq || stream.Created.After(through.Stored) { // the rest were recorded before they left
			err = in.recordLoss(ctx, gap)
		}
	}
	return err
}

// isRewound reports whether the stream's numbering is no longer the one in which the books came as far as through.
func (in *inbound) isRewound(stream *nats.StreamInfo, through event.Delivery) (bool, error) {
	if through.Seq == 0 {
		return false, nil
	}
	m, err := in.js.GetMsg(in.name, through.Seq)
	if errors.Is(err, nats.ErrMsgNotFound) {
		return stream.State.LastSeq < through.Seq || stream.Created.After(through.Stored), nil
	}
	return err == nil && !m.Time.Equal(through.Stored), err
}

// gather returns a batch of consecutive messages from next, and the number after it.
// If next has left the stream, the batch is empty, and the number is that of the first that has not.
func (in *inbound) gather(
	stream *nats.StreamInfo, next, last uint64, inHand []imports.FeedMessage,
) (batch []imports.FeedMessage, _ uint64, _ error) {
	from := next
	for size := 0; next <= last && len(batch) < batchMessages && size < batchBytes; next++ {
		m, found, err := in.fetch(stream, next, inHand)
		if err != nil {
			return nil, next, err
		}
		if next > from && found != (len(batch) > 0) {
			break
		}
		if found {
			batch = append(batch, m)
			size += len(m.Payload)
		} else if next < stream.State.FirstSeq {
			next = min(lastExpired(stream, next, inHand), last)
		}
	}
	return batch, next, nil
}

// lastExpired returns the end of the run of expired messages that begins at seq. The run may be of any length.
func lastExpired(stream *nats.StreamInfo, seq uint64, inHand []imports.FeedMessage) uint64 {
	end := stream.State.FirstSeq
	if i := slices.IndexFunc(inHand, func(m imports.FeedMessage) bool { return m.Seq > seq }); i >= 0 {
		end = min(end, inHand[i].Seq)
	}
	return end - 1
}

// fetch returns a message, unless it has expired, or was deleted, or another server has just had it acknowledged.
func (in *inbound) fetch(stream *nats.StreamInfo, seq uint64, inHand []imports.FeedMessage) (m imports.FeedMessage, found bool, err error) {
	i, held := slices.BinarySearchFunc(inHand, seq, func(m imports.FeedMessage, seq uint64) int { return cmp.Compare(m.Seq, seq) })
	if held {
		return inHand[i], true, nil
	}
	if seq < stream.State.FirstSeq {
		return m, false, nil
	}
	stored, err := in.js.GetMsg(in.name, seq)
	if errors.Is(err, nats.ErrMsgNotFound) {
		return m, false, nil
	}
	if err != nil {
		return m, false, err
	}
	return in.message(stored), true, nil
}

func (in *inbound) recordLoss(ctx context.Context, gap imports.FeedGap) error {
	lost, err := imports.RecordGap(ctx, in.books, gap)
	if lost != nil {
		in.log.Error("messages left the stream unrecorded", "stream", in.name, "first", lost.First, "last", lost.Last)
		in.messages.WithLabelValues("in", "lost").Add(float64(lost.Count()))
	}
	return err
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
