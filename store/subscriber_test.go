package store_test

import (
	"context"
	"encoding/json"
	"sync"
	"testing"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/pubsub/tests"

	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/internal/contract"
)

// envelope carries a whole Watermill message as one event, whose type is its topic.
type envelope struct {
	UUID     string
	Metadata message.Metadata
	Payload  []byte
}

// topicLog lets Watermill's tests publish to a log, and remembers how far each topic has been read.
type topicLog struct {
	backend store.Backend
	log     *store.Log

	mu    sync.Mutex
	acked map[string]int64
}

func (l *topicLog) Publish(topic string, messages ...*message.Message) error {
	ctx := context.Background()
	unlock, err := l.backend.Lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	head, err := l.log.Head(ctx)
	if err != nil {
		return err
	}
	_, err = l.log.Append(ctx, head, store.Batch{Count: int64(len(messages)), Blocks: func(yield func(store.Block, error) bool) {
		for _, msg := range messages {
			body, _ := json.Marshal(envelope{msg.UUID, msg.Metadata, msg.Payload})
			if !yield(store.NewBlock(topic, 1, body)) {
				return
			}
		}
	}})
	return err
}

func (*topicLog) Close() error { return nil }

func (l *topicLog) subscriber() *store.Subscriber {
	return store.NewSubscriber(l.log, store.SubscriberConfig{
		Redeliver: time.Millisecond,
		Wants:     func(topic, eventType string) bool { return topic == eventType },
		Start: func(topic string) int64 {
			l.mu.Lock()
			defer l.mu.Unlock()
			return l.acked[topic]
		},
		Acked: func(topic string, records int64) {
			l.mu.Lock()
			defer l.mu.Unlock()
			l.acked[topic] = records
		},
		Unmarshal: func(stored []byte) (*message.Message, error) {
			r, err := store.ParseRecord(stored)
			if err != nil {
				return nil, err
			}
			body, err := r.Body()
			if err != nil {
				return nil, err
			}
			var e envelope
			err = json.Unmarshal(body, &e)
			msg := message.NewMessage(e.UUID, e.Payload)
			msg.Metadata = e.Metadata
			return msg, err
		},
	})
}

// TestWatermillSuite runs Watermill's own tests. Those of consumer groups skip themselves.
func TestWatermillSuite(t *testing.T) {
	var logs sync.Map // each test reconnects to its own log
	features := tests.Features{
		GuaranteedOrder: true, GuaranteedOrderWithSingleSubscriber: true, Persistent: true, ForceShort: true,
	}
	tests.TestPubSub(t, features, func(t *testing.T) (message.Publisher, message.Subscriber) {
		backend, err := store.Temporary()
		if err != nil {
			t.Fatal(err)
		}
		found, _ := logs.LoadOrStore(t.Name(), &topicLog{backend: backend, log: store.NewLog(backend), acked: map[string]int64{}})
		l, _ := found.(*topicLog)
		return l, l.subscriber()
	}, nil)
}

func TestRefusalEndsSubscriptionWithoutSkipping(t *testing.T) {
	backend := inFolder(t)
	defer backend.Close()
	log := store.NewLog(backend)
	if _, err := log.Append(t.Context(), store.Head{}, contract.Batch(time.Now(), []byte("a"), []byte("b"), []byte("c"))); err != nil {
		t.Fatal(err)
	}
	subscriber := store.NewSubscriber(log, store.SubscriberConfig{Start: func(string) int64 { return 0 }, Until: 3})
	defer subscriber.Close()
	messages, err := subscriber.Subscribe(t.Context(), "any")
	if err != nil {
		t.Fatal(err)
	}
	(<-messages).Ack()
	(<-messages).Nack()
	if msg, more := <-messages; more || subscriber.Err() == nil {
		t.Errorf("after a refusal came %v, and the error is %v", msg, subscriber.Err())
	}
}
