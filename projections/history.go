package projections

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// subject is something of which the books hold millions, each with a history
// that any later row may rewrite from any date: policies, or claims.
type subject struct {
	// name begins the names of its buckets.
	name  string
	wants func(event.Type) bool
	// enter adds the entries for one event, using scratch for their bodies.
	enter func(w *shard.Writer, seq domain.Seq, file codec.File, e event.Event, scratch []byte) error
	// newTimeline returns a timeline for one goroutine.
	newTimeline func() timeline
	// ignores, if set, tells without running the timeline that some added entries move no total.
	ignores func(before, added []shard.Entry) bool
	// recasts, if set, returns the date from which some added entries can change a key's history without moving a total, or never.
	recasts func(before, added []shard.Entry) domain.Date
	// setDates is the rule of a subject that totals cover.
	setDates func([]cover.Row)
}

// timeline passes to emit the moves that one key's entries make in the totals.
type timeline func(entries []shard.Entry, emit func(ledger.Move))

func (s *subject) ledger(in kv.Store) ledger.Ledger { return ledger.Ledger{State: in, Subject: s.name} }

// history is the fold of a subject.
//
// A new row can change its policy's or claim's totals on any later date, and so can
// a void. So history does not work out what a row adds. For each key that a commit
// touches it runs the whole timeline twice, without the commit and with it, and posts
// the difference to the ledger. The rules in domain thus see only whole histories,
// and the accounts up to any commit add up to what they give for the rows then known.
type history struct {
	*subject
	state   kv.Store
	writer  *shard.Writer
	scratch []byte
	// file is the import whose rows are being entered.
	file codec.File
	// from is the first date of the commit's rows so far.
	from domain.Date
}

func newHistory(s *subject, in kv.Store) *history {
	return &history{subject: s, state: in, writer: &shard.Writer{State: in, Bucket: s.name}, scratch: make([]byte, 0, 256), from: never}
}

func (h *history) name() string { return h.subject.name }

func (h *history) wants(t event.Type) bool {
	return h.subject.wants(t) || t.Is(new(event.Void)) || t.Is(new(event.Import))
}

func (h *history) apply(r store.Record) error {
	h.writer.Expected = int64(r.Commit.Last - r.First)
	if h.file.Seq < r.Commit.First {
		h.file = codec.File{Seq: r.Commit.First}
	}
	var dated quarters
	for recorded, err := range Decode(r) {
		if err != nil {
			return err
		}
		dated.note(recorded.Event)
		switch e := recorded.Event.(type) {
		case *event.Void:
			err = h.keepVoid(Recorded[*event.Void]{Seq: recorded.Seq, Event: e})
		case *event.Import:
			h.file = codec.FileOf(recorded.Seq, e)
		default:
			err = h.enter(h.writer, recorded.Seq, h.file, e, h.scratch)
		}
		if err != nil {
			return err
		}
	}
	for _, quarter := range dated {
		h.from = min(h.from, quarter.last)
	}
	return dated.keep(h.state, h.subject, r)
}

// keepVoid stores a void if it withdraws any of this subject's entries.
func (h *history) keepVoid(void Recorded[*event.Void]) error {
	if ours, err := h.ledger(h.state).Posted(void.Event.Target); !ours {
		return err
	}
	return putJSON(h.state, h.name()+state.VoidsSuffix, kv.Number(void.Seq), void)
}

func (h *history) voids() (all voids, err error) {
	for pair, err := range kv.Scan(h.state, h.name()+state.VoidsSuffix, "") {
		if err != nil {
			return nil, err
		}
		var void Recorded[*event.Void]
		if err := json.Unmarshal([]byte(pair.Value), &void); err != nil {
			return nil, state.Damaged(err)
		}
		all = append(all, void)
	}
	return all, nil
}

func (h *history) settle(ctx context.Context, commit store.Commit) error {
	from := h.from
	h.from = never
	all, err := h.voids()
	if err != nil {
		return err
	}
	if err := h.writer.Flush(); err != nil {
		return err
	}
	touched := shard.Query{State: h.state, Bucket: h.name(), Shards: new(h.writer.Touched), Since: commit.First, UpTo: commit.Last}
	h.writer.Touched = shard.Set{}
	voidedBefore, voidedAfter := all.upTo(commit.First-1), all.upTo(commit.Last)
	for _, void := range voidedAfter[len(voidedBefore):] {
		touched.Shards = nil // a void does not say whose rows it withdraws
		touched.Since = min(touched.Since, void.Event.Target)
	}
	if touched.Shards != nil && *touched.Shards == (shard.Set{}) {
		return nil
	}
	var tallies []*tally
	err = touched.EachKey(ctx, func() func([]shard.Entry) {
		mine := &tally{Tally: ledger.NewTally(), recast: never}
		tallies = append(tallies, mine)
		return h.newWorker(mine, commit, voidedBefore, voidedAfter)
	})
	if err != nil {
		return err
	}
	return h.post(commit, tallies, from)
}

// tally is what one worker finds that a commit does: its moves, and the first date from which it recasts any key.
type tally struct {
	*ledger.Tally
	recast domain.Date
}

// newWorker returns the function that adds to a tally the difference that a commit makes to one key.
func (h *history) newWorker(into *tally, commit store.Commit, voidedBefore, voidedAfter voids) func([]shard.Entry) {
	moves, onlyAdds := h.newTimeline(), len(voidedAfter) == len(voidedBefore)
	add, subtract := into.Add, into.Subtract
	var before []shard.Entry
	return func(entries []shard.Entry) {
		before = before[:0]
		if entries[0].Seq < commit.First {
			before = live(append(before, entries...), commit.First-1, voidedBefore)
		}
		after := live(entries, commit.Last, voidedAfter)
		if len(before) > 0 {
			if onlyAdds && h.ignores != nil && h.ignores(before, after[len(before):]) {
				return
			}
			if onlyAdds && h.recasts != nil {
				into.recast = min(into.recast, h.recasts(before, after[len(before):]))
			}
			moves(before, subtract)
		}
		moves(after, add)
	}
}

// post writes a commit's account, and notes that it bears from a date, or from its first move if that is earlier.
func (h *history) post(commit store.Commit, tallies []*tally, from domain.Date) error {
	moves := make([]*ledger.Tally, len(tallies))
	for i, t := range tallies {
		moves[i], from = t.Tally, min(from, t.recast)
	}
	accounts := h.ledger(h.state)
	if err := accounts.Post(commit.First, commit.Last, moves...); err != nil {
		return err
	}
	// A row can move totals before its own date, as when it gives a policy that earlier claims named.
	moved, _, err := accounts.Span(commit.Last)
	if err != nil {
		return err
	}
	return noteBearing(h.state, h.name(), commit.Last, min(from, cmp.Or(moved, never)))
}

// live keeps, in place, the entries up to knownAt that are not voided.
func live(entries []shard.Entry, knownAt domain.Seq, voided voids) []shard.Entry {
	if len(voided) == 0 && entries[len(entries)-1].Seq <= knownAt {
		return entries
	}
	return slices.DeleteFunc(entries, func(e shard.Entry) bool { return e.Seq > knownAt || voided.cover(e.Seq) })
}
