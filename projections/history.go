package projections

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// subject is something of which the books hold millions, each with a history
// that any later row may rewrite from any date: policies, or claims.
type subject struct {
	name  string
	wants func(event.Type) bool
	// enter adds the entries for one event, using scratch for their bodies.
	enter func(w *shardWriter, seq domain.Seq, e event.Event, scratch []byte) error
	// newTimeline returns a timeline for one goroutine.
	newTimeline func() timeline
}

// timeline passes to emit the moves that one key's entries make in the totals.
type timeline func(entries []entry, emit func(move))

// move is a change in the totals of one cell from a date, owed to one event.
type move struct {
	seq    domain.Seq
	date   domain.Date
	cell   string
	change measures
}

// The buckets of a subject, besides its shards, which are under its bare name.
const (
	ledgerSuffix  = ".ledger"
	rollUpSuffix  = ".rollups"
	voidsSuffix   = ".voids"
	commitsSuffix = ".commits" // first event of each commit with entries, by its last
)

// history is the projection of a subject. For each commit it works out the
// timelines of the keys touched, before and after, and stores the difference in
// the ledger.
type history struct {
	*subject
	state   kv.Store
	writer  *shardWriter
	scratch []byte
}

func newHistory(s *subject, state kv.Store) *history {
	return &history{s, state, &shardWriter{state: state, bucket: s.name}, make([]byte, 0, 256)}
}

func (h *history) name() string { return h.subject.name }

func (h *history) wants(t event.Type) bool { return isVoid(t) || h.subject.wants(t) }

func (h *history) apply(r store.Record) error {
	h.writer.expected = int64(r.Commit.Last - r.First)
	for recorded, err := range Decode(r) {
		if err != nil {
			return err
		}
		if void, ok := recorded.Event.(*event.Void); ok {
			err = h.keepVoid(Recorded[*event.Void]{Seq: recorded.Seq, Event: void})
		} else {
			err = h.enter(h.writer, recorded.Seq, recorded.Event, h.scratch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// keepVoid stores a void if it withdraws any of this subject's entries.
func (h *history) keepVoid(void Recorded[*event.Void]) error {
	commit, err := h.state.Next(h.name()+commitsSuffix, "", kv.Number(void.Event.Target))
	if commit.Key == "" || domain.Seq(kv.NumberIn(commit.Value)) > void.Event.Target {
		return err
	}
	text, err := json.Marshal(void)
	if err != nil {
		return err
	}
	return h.state.Put(kv.Pair{Bucket: h.name() + voidsSuffix, Key: kv.Number(void.Seq), Value: string(text)})
}

func (h *history) voids() (all voids, err error) {
	for pair, err := range kv.Scan(h.state, h.name()+voidsSuffix, "") {
		if err != nil {
			return nil, err
		}
		all = append(all, Recorded[*event.Void]{})
		if err := json.Unmarshal([]byte(pair.Value), &all[len(all)-1]); err != nil {
			return nil, damagedState(err)
		}
	}
	return all, nil
}

func (h *history) settle(ctx context.Context, commit store.Commit) error {
	all, err := h.voids()
	if err != nil {
		return err
	}
	if err := h.writer.flush(); err != nil {
		return err
	}
	touched := h.writer.touched
	h.writer.touched = shardSet{}
	g := grouping{h.state, h.name(), &touched, commit.First, commit.Last}
	voidedBefore, voidedAfter := all.upTo(commit.First-1), all.upTo(commit.Last)
	for _, void := range voidedAfter[len(voidedBefore):] {
		g.shards, g.since = everyShard(), min(g.since, void.Event.Target)
	}
	if *g.shards == (shardSet{}) {
		return nil
	}
	var tallies []*tally
	err = g.visit(ctx, func() func([]entry) {
		t, moves := newTally(), h.newTimeline()
		tallies = append(tallies, t)
		add, subtract := t.add, t.subtract
		var before []entry
		return func(entries []entry) {
			if entries[0].seq < commit.First {
				before = live(append(before[:0], entries...), commit.First-1, voidedBefore)
				moves(before, subtract)
			}
			moves(live(entries, commit.Last, voidedAfter), add)
		}
	})
	if err != nil {
		return err
	}
	if err := rollUp(h.state, h.name(), commit.Last); err != nil {
		return err
	}
	marker := kv.Pair{Bucket: h.name() + commitsSuffix, Key: kv.Number(commit.Last), Value: kv.Number(commit.First)}
	return h.state.Put(append(commitAccount(h.name(), commit.Last).pairs(tallies), marker)...)
}

// live keeps, in place, the entries up to knownAt that are not voided.
func live(entries []entry, knownAt domain.Seq, voided voids) []entry {
	if len(voided) == 0 && entries[len(entries)-1].seq <= knownAt {
		return entries
	}
	return slices.DeleteFunc(entries, func(e entry) bool { return e.seq > knownAt || voided.cover(e.seq) })
}
