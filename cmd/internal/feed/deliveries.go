package feed

import (
	"context"
	"errors"
	"sync"
	"time"

	wmnats "github.com/ThreeDotsLabs/watermill-nats/v2/pkg/nats"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go"
)

const (
	// consumerName is the durable consumer, and the queue group, that all the servers share.
	consumerName = "books"
	// ackMargin is the time that a batch has to be recorded, before the broker delivers it again.
	ackMargin = 10 * time.Second
)

// delivery is a message for which the broker awaits an acknowledgement at reply.
type delivery struct {
	nats.RawStreamMsg
	reply string
}

// deliveries is a Watermill subscription from which messages are taken in batches.
//
// Watermill holds back each message until the last is acknowledged. So Unmarshal
// takes the message's reply subject, which keeps Watermill's acknowledgement
// local. The broker's is sent later, once the batch is durable.
type deliveries struct {
	subscriber *wmnats.Subscriber
	messages   <-chan *message.Message

	mu      sync.Mutex
	offered []delivery // on their way through messages
	closing bool
}

// subscribe binds to the consumer. It is made here, because the NATS client
// deletes a consumer of its own making when it unsubscribes.
func (s *session) subscribe(ctx context.Context, stream, subjects string) (d *deliveries, err error) {
	_, err = s.js.ConsumerInfo(stream, consumerName)
	if errors.Is(err, nats.ErrConsumerNotFound) {
		_, err = s.js.AddConsumer(stream, &nats.ConsumerConfig{
			Durable: consumerName, DeliverGroup: consumerName, DeliverSubject: s.subject("deliver"),
			AckPolicy: nats.AckExplicitPolicy, AckWait: 2*s.config.Linger + ackMargin, MaxAckPending: 2 * batchMessages,
		})
	}
	if err != nil && !errors.Is(err, nats.ErrConsumerNameAlreadyInUse) {
		return nil, err
	}
	d = new(deliveries)
	d.subscriber, err = wmnats.NewSubscriberWithNatsConn(s.conn, wmnats.SubscriberSubscriptionConfig{
		Unmarshaler: d, QueueGroupPrefix: consumerName,
		JetStream: wmnats.JetStreamConfig{
			DurablePrefix: consumerName, SubscribeOptions: []nats.SubOpt{nats.Bind(stream, consumerName), nats.ManualAck()},
		},
	}, nil)
	if err == nil {
		d.messages, err = d.subscriber.Subscribe(context.WithoutCancel(ctx), subjects)
	}
	return d, err
}

// Unmarshal implements Watermill's Unmarshaler. Watermill's own would fail, at
// every delivery, on a message that has a header twice.
func (d *deliveries) Unmarshal(m *nats.Msg) (*message.Message, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	meta, err := m.Metadata()
	if err != nil || d.closing {
		return nil, errors.Join(err, context.Canceled)
	}
	stored := nats.RawStreamMsg{Subject: m.Subject, Sequence: meta.Sequence.Stream, Header: m.Header, Data: m.Data, Time: meta.Timestamp}
	d.offered = append(d.offered, delivery{stored, m.Reply})
	m.Reply = ""
	return message.NewMessage("", m.Data), nil
}

func (d *deliveries) take(msg *message.Message) (taken delivery) {
	d.mu.Lock()
	defer d.mu.Unlock()
	taken, d.offered = d.offered[0], d.offered[1:]
	msg.Ack()
	return taken
}

// batch returns the messages that come within linger of the first, up to the
// size of a batch. It returns none if the first takes longer than patience.
func (d *deliveries) batch(ctx context.Context, patience, linger time.Duration) (batch []delivery, err error) {
	timer := time.NewTimer(patience)
	defer timer.Stop()
	for size := 0; len(batch) < batchMessages && size < batchBytes; {
		select {
		case msg := <-d.messages:
			batch = append(batch, d.take(msg))
			size += len(msg.Payload)
			if len(batch) == 1 {
				timer.Reset(linger)
			}
		case <-timer.C:
			return batch, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return batch, nil
}

// close first lets through any message on its way, since Watermill would panic
// if it sent one after closing the channel. The broker delivers it again.
func (d *deliveries) close() {
	d.mu.Lock()
	d.closing = true
	waiting := len(d.offered)
	d.mu.Unlock()
	for range waiting {
		d.take(<-d.messages)
	}
	_ = d.subscriber.Close() // the connection may be gone already
}
