// Package projections folds the log into the state of the books at any date, as
// known at any point. Its stored state is disposable. Live update, rebuild,
// replay and dry run all go through the same folds.
//
// The rules by which rows are read are in domain/cover and domain/claims, and the
// way in which they are stored is in the packages under internal.
package projections

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// fold is one projection. All that it writes for readers is keyed by sequence number and
// never changed, so a View stays true while the fold goes on, and folding a
// commit again after a crash writes the same pairs.
type fold interface {
	name() string
	wants(event.Type) bool
	// apply takes the next wanted record.
	apply(store.Record) error
	// settle finishes a commit, once all its wanted records have been applied.
	settle(context.Context, store.Commit) error
}

// Projector keeps projections up with a log. It is safe for concurrent use.
type Projector struct {
	log      *store.Log
	state    *state.File
	readings *readings
	memory   atomic.Pointer[memory]

	folding sync.Mutex
	reached atomic.Pointer[store.Head] // what today's projections are known to cover
}

// Stored returns the projector whose state is in the file at path, which is
// opened, or made, on first use.
func Stored(log *store.Log, path string) *Projector {
	p := &Projector{log: log, state: &state.File{Path: path}, readings: &readings{by: readingBy}}
	p.memory.Store(newMemory(p.state))
	return p
}

// Fresh returns a projector that starts from the log alone and keeps nothing.
func Fresh(log *store.Log) *Projector { return Stored(log, "") }

// Close releases the state. Views cannot be used after it.
func (p *Projector) Close() error {
	p.memory.Load().answers.Close()
	return p.state.Close()
}

// View returns the books as known at head, first folding whatever is new.
func (p *Projector) View(ctx context.Context, head store.Head) (*View, error) {
	var err error
	if reached := p.reached.Load(); reached == nil || reached.Records < head.Records {
		err = p.advance(ctx, head)
	} else if *reached != head {
		err = leadsTo(ctx, p.log, *reached) // a shared log can be put back under a running server
	}
	if err != nil {
		return nil, err
	}
	return p.viewAt(ctx, head)
}

// viewAt needs the state to be folded up to head.
func (p *Projector) viewAt(ctx context.Context, head store.Head) (*View, error) {
	v := &View{ctx: ctx, log: p.log, state: p.state, memory: p.memory.Load(), reading: p.today(), readingBy: p.readings.by}
	v.fold = func(s *subject) error { return p.foldOlder(ctx, s, head) }
	return v.at(head)
}

func (p *Projector) today() reading { return p.readings.by(method.Version{}) }

// foldOlder brings a subject up to head, unless it is one of today's, which View has folded.
func (p *Projector) foldOlder(ctx context.Context, s *subject, head store.Head) error {
	reached, asked := p.readings.older.Load(s)
	if slices.Contains(p.today().subjects(), s) || asked && reached.(store.Head).Records >= head.Records {
		return nil
	}
	p.folding.Lock()
	defer p.folding.Unlock()
	if err := catchUp(ctx, p.log, p.state, head, s); err != nil {
		return err
	}
	p.readings.older.Store(s, head)
	return nil
}

func (p *Projector) advance(ctx context.Context, head store.Head) error {
	p.folding.Lock()
	defer p.folding.Unlock()
	if err := catchUp(ctx, p.log, p.state, head, p.today().subjects()...); err != nil {
		return err
	}
	if reached := p.reached.Load(); reached == nil || reached.Records < head.Records {
		p.reached.Store(&head)
	}
	return nil
}

// Rebuild replaces the state with one folded from the log alone. The old state
// serves until the new one is whole.
func (p *Projector) Rebuild(ctx context.Context) (store.Head, error) {
	p.folding.Lock()
	defer p.folding.Unlock()
	head, err := p.log.Head(ctx)
	if err != nil {
		return store.Head{}, err
	}
	defer p.reached.Store(nil)
	p.memory.Load().answers.Close()
	defer p.memory.Store(newMemory(p.state))
	subjects := p.today().subjects()
	for s := range p.readings.older.Range { // a view may still be reading it
		subjects = append(subjects, s.(*subject))
	}
	return head, p.state.Replace(func(fresh kv.Store) error { return catchUp(ctx, p.log, fresh, head, subjects...) })
}

// catchUp runs the journal and the subjects' folds, where behind head, as Watermill handlers.
func catchUp(ctx context.Context, log *store.Log, in kv.Store, head store.Head, subjects ...*subject) error {
	behind := map[string]*handler{}
	for _, s := range append([]*subject{nil}, subjects...) {
		h, err := newHandler(ctx, log, in, s)
		if err != nil {
			return err
		}
		if h.start.Records < head.Records {
			behind[h.fold.name()] = h
		}
	}
	if len(behind) == 0 {
		return nil
	}
	subscriber := store.NewSubscriber(log, store.SubscriberConfig{
		Start: func(topic string) int64 { return behind[topic].start.Records },
		Until: head.Records,
		Wants: func(topic, eventType string) bool { return behind[topic].fold.wants(event.Type(eventType)) },
	})
	// The router closes when the subscriptions end, and must not abandon a handler at work.
	router, err := message.NewRouter(message.RouterConfig{CloseTimeout: 24 * time.Hour}, watermill.NopLogger{})
	if err != nil {
		return err
	}
	for name, h := range behind {
		router.AddConsumerHandler(name, name, keptOpen{subscriber}, h.handle)
	}
	err = errors.Join(router.Run(ctx), subscriber.Close())
	for _, h := range behind {
		if h.failure != nil {
			return h.failure
		}
	}
	if err := errors.Join(err, subscriber.Err(), ctx.Err()); err != nil {
		return err
	}
	for _, h := range behind {
		if err := h.finish(ctx, head); err != nil {
			return err
		}
	}
	return nil
}

// keptOpen stops a handler that has finished from closing the subscriber that all share.
type keptOpen struct{ message.Subscriber }

func (keptOpen) Close() error { return nil }
