package store

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
)

// SubscriberConfig says what each topic of a Subscriber receives.
type SubscriberConfig struct {
	// Start returns the number of records that a topic has already dealt with.
	Start func(topic string) int64
	// Until, if positive, ends each subscription after that many records of the
	// log. Otherwise subscriptions follow the log as it grows.
	Until int64
	// Wants picks a topic's records by event type. Nil picks them all.
	Wants func(topic, eventType string) bool
	// Unmarshal makes the message for a record's stored bytes. By default they
	// are the payload, for ParseRecord, and the position is the UUID.
	Unmarshal func(stored []byte) (*message.Message, error)
	// Acked, if not nil, is told the number of records dealt with, after each ack.
	Acked func(topic string, records int64)
	// Redeliver is the wait before a refused message is sent again. If it is 0, a
	// refusal ends the subscription. A message is never skipped.
	Redeliver time.Duration
}

// Subscriber is a Watermill subscriber over a log. It sends one record per
// message, in order, and waits for each to be acknowledged before the next: the
// Router runs each message in a goroutine of its own, so nothing else keeps order.
type Subscriber struct {
	log    *Log
	config SubscriberConfig

	closing context.Context
	close   context.CancelFunc
	running sync.WaitGroup

	mu  sync.Mutex
	err error
}

// NewSubscriber returns a subscriber to log.
func NewSubscriber(log *Log, config SubscriberConfig) *Subscriber {
	s := &Subscriber{log: log, config: config}
	s.closing, s.close = context.WithCancel(context.Background())
	return s
}

// Subscribe implements message.Subscriber.
func (s *Subscriber) Subscribe(ctx context.Context, topic string) (<-chan *message.Message, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing.Err() != nil {
		return nil, errors.New("store: the subscriber is closed")
	}
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(s.closing, cancel)
	out := make(chan *message.Message)
	s.running.Go(func() {
		defer close(out)
		defer cancel()
		defer stop()
		if err := s.follow(ctx, topic, out); err != nil && ctx.Err() == nil {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.err = errors.Join(s.err, err)
		}
	})
	return out, nil
}

// Err returns why any subscription ended early, other than by being cancelled.
func (s *Subscriber) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Close implements message.Subscriber.
func (s *Subscriber) Close() error {
	s.mu.Lock()
	s.close()
	s.mu.Unlock()
	s.running.Wait()
	return nil
}

func (s *Subscriber) follow(ctx context.Context, topic string, out chan<- *message.Message) (err error) {
	length := s.config.Until
	for position := s.config.Start(topic); ; position++ {
		if position >= length {
			if s.config.Until > 0 {
				return nil
			}
			length, err = s.log.Wait(ctx, position)
			if err != nil {
				return err
			}
		}
		msg, err := s.message(ctx, topic, position)
		if err != nil {
			return err
		}
		if msg == nil {
			continue
		}
		if err := s.deliver(ctx, msg, out); err != nil {
			return err
		}
		if s.config.Acked != nil {
			s.config.Acked(topic, position+1)
		}
	}
}

// message returns the message for a position, or nil if the topic does not want it.
func (s *Subscriber) message(ctx context.Context, topic string, position int64) (*message.Message, error) {
	at, err := s.log.label(ctx, position)
	if err != nil || (s.config.Wants != nil && !s.config.Wants(topic, at.eventType)) {
		return nil, err
	}
	stored, err := s.log.stored(ctx, position, at)
	if err != nil {
		return nil, err
	}
	if s.config.Unmarshal != nil {
		return s.config.Unmarshal(stored)
	}
	return message.NewMessage(strconv.FormatInt(position, 10), stored), nil
}

func (s *Subscriber) deliver(ctx context.Context, msg *message.Message, out chan<- *message.Message) error {
	for {
		acked, err := send(ctx, msg.Copy(), out)
		if acked || err != nil {
			return err
		}
		if s.config.Redeliver == 0 {
			return errors.New("store: record " + msg.UUID + " was refused")
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(s.config.Redeliver):
		}
	}
}

func send(ctx context.Context, msg *message.Message, out chan<- *message.Message) (acked bool, err error) {
	handling, done := context.WithCancel(ctx)
	defer done()
	msg.SetContext(handling)
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case out <- msg:
	}
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case <-msg.Acked():
		return true, nil
	case <-msg.Nacked():
		return false, nil
	}
}
