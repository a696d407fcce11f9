package projections

import (
	"context"
	"iter"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

const journalBucket = "journal"

// Each of these reports whether a type is a known version of one event's.
func isExposure(t event.Type) bool { return t.Is(new(event.Exposure)) }
func isClaim(t event.Type) bool    { return t.Is(new(event.Claim)) }

// journal is the projection of the events that are few: it keeps their records
// by type, to be read whole.
type journal struct{ state kv.Store }

func (*journal) name() string { return journalBucket }

func (*journal) wants(t event.Type) bool {
	return !isExposure(t) && !isClaim(t) && !t.Is(new(event.Content))
}

func (j *journal) apply(r store.Record) error {
	if event.Type(r.Type).Is(new(event.Received)) {
		return indexReceipts(j.state, r)
	}
	from := never
	for recorded, err := range Decode(r) {
		if err != nil { // an event that cannot be read stops the books here
			return err
		}
		from = min(from, bearsFrom(recorded.Event))
	}
	if err := noteBearing(j.state, journalBucket, r.Commit.Last, from); err != nil {
		return err
	}
	key := journalPrefix(event.Type(r.Type)) + kv.Number(r.First)
	return j.state.Put(kv.Pair{Bucket: journalBucket, Key: key, Value: string(r.Bytes())})
}

// journalPrefix is the same for all versions of a type, which are so read together and in order.
func journalPrefix(t event.Type) string { return t.Name() + " " }

func (*journal) settle(context.Context, store.Commit) error { return nil }

// Recorded is an event with its place in the log.
type Recorded[E any] struct {
	Seq   domain.Seq `json:"seq"`
	Time  time.Time  `json:"time"`
	User  string     `json:"user"`
	Event E          `json:"event"`
}

// Decode yields a record's events. An exposure or claim is overwritten by the next.
func Decode(r store.Record) iter.Seq2[Recorded[event.Event], error] {
	return func(yield func(Recorded[event.Event], error) bool) {
		next := Recorded[event.Event]{Seq: r.First, Time: r.Commit.Time, User: r.Commit.User}
		body, err := r.Body()
		if err != nil {
			yield(next, err)
			return
		}
		for next.Event, err = range event.Decode(event.Type(r.Type), r.Count, body) {
			if !yield(next, err) {
				return
			}
			next.Seq++
		}
	}
}

// journalled appends the events of one type that come after one point, up to another, in order.
func journalled(all []Recorded[event.Event], in kv.Store, t event.Type, after, knownAt domain.Seq) ([]Recorded[event.Event], error) {
	for from := after + 1; ; {
		pair, err := in.Next(journalBucket, journalPrefix(t), kv.Number(from))
		if err != nil || pair.Key == "" {
			return all, err
		}
		r, err := store.ParseRecord([]byte(pair.Value))
		if err != nil {
			return nil, state.Damaged(err)
		}
		if r.First > knownAt {
			return all, nil
		}
		for recorded, err := range Decode(r) {
			if err != nil {
				return nil, state.Damaged(err)
			}
			all = append(all, recorded)
		}
		from = r.First + 1
	}
}

// All returns the events of type T that the view knows, in log order, leaving
// out those since voided. T is any event but an Exposure, Claim or Content. The
// events are shared: do not change them.
func All[T any, P event.Pointer[T]](v *View) ([]Recorded[P], error) {
	return typed[T, P](v, v.voids)
}

// Ever is All with the voided events too.
func Ever[T any, P event.Pointer[T]](v *View) ([]Recorded[P], error) { return typed[T, P](v, nil) }

func typed[T any, P event.Pointer[T]](v *View, without voids) ([]Recorded[P], error) {
	all, err := v.journal(P(new(T)).Type())
	live := make([]Recorded[P], 0, len(all))
	for _, r := range all {
		if e, ok := r.Event.(P); ok && !without.cover(r.Seq) {
			live = append(live, Recorded[P]{r.Seq, r.Time, r.User, e})
		}
	}
	return live, err
}

// Current returns the last setting of each slot, in log order.
func Current[S event.Setting](all []Recorded[S]) []Recorded[S] {
	slots := make([]string, len(all))
	last := make(map[string]int, len(all))
	for i, r := range all {
		slots[i] = r.Event.Slot()
		last[slots[i]] = i
	}
	current := make([]Recorded[S], 0, len(last))
	for i, r := range all {
		if last[slots[i]] == i {
			current = append(current, r)
		}
	}
	return current
}

// voids lists withdrawals, in log order.
type voids []Recorded[*event.Void]

func (vs voids) cover(seq domain.Seq) bool {
	for i := range vs {
		if vs[i].Event.Covers(seq) {
			return true
		}
	}
	return false
}

// upTo returns those recorded at or before seq.
func (vs voids) upTo(seq domain.Seq) voids {
	for len(vs) > 0 && vs[len(vs)-1].Seq > seq {
		vs = vs[:len(vs)-1]
	}
	return vs
}
