package projections

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"iter"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// View is the books as known at one point of the log. It never changes, is safe
// for concurrent use, and works for as long as the context it was made with.
type View struct {
	ctx   context.Context
	log   *store.Log
	state kv.Store
	head  store.Head
	voids voids
	// sums stands in for the ledger in a Blender's view, and cuts are the rows that it leaves out.
	sums   func(*subject, domain.Date) (ledger.Totals, error)
	cuts   cuts
	memory *memory
	read   *viewMemory
	// unrecorded holds the pieces of the files that a supposed view has, and the log has not.
	unrecorded []store.Record

	reading   reading
	readingBy func(method.Version) reading
	// fold brings a subject's state up to the view.
	fold func(*subject) error
	// supposed are the batches that Suppose has laid over the log, in order.
	supposed []supposedBatch
}

type supposedBatch struct {
	store.Batch
	after domain.Seq
}

// at returns a view like v, of another point of the log.
func (v *View) at(head store.Head) (*View, error) {
	other := *v
	other.head = head
	other.sums, other.cuts = nil, nil
	other.read = &viewMemory{lots: new(sync.Map)}
	voids, err := Ever[event.Void](&other)
	other.voids = voids
	return &other, err
}

// KnownAt returns the last event that the view knows.
func (v *View) KnownAt() domain.Seq { return v.head.Size }

// Head returns the log's head at that point.
func (v *View) Head() store.Head { return v.head }

// Earlier returns the books as known after the last commit that ends at or before seq.
func (v *View) Earlier(seq domain.Seq) (*View, error) {
	if seq >= v.KnownAt() {
		return v, nil
	}
	head, err := v.log.HeadAt(v.ctx, seq)
	if err != nil {
		return nil, err
	}
	return v.at(head)
}

// Through returns the books as known once the commit that holds seq had ended.
func (v *View) Through(seq domain.Seq) (*View, error) {
	for r, err := range v.log.Records(v.ctx, seq, seq, nil) {
		if err != nil {
			return nil, err
		}
		seq = r.Commit.Last
	}
	return v.Earlier(seq)
}

// Company returns the event that created the books.
func (v *View) Company() (*event.Created, error) {
	created, err := All[event.Created](v)
	if err != nil {
		return nil, err
	}
	if len(created) == 0 {
		return nil, domain.Refuse("projections.before_books")
	}
	return created[0].Event, nil
}

func (v *View) journal(t event.Type) ([]Recorded[event.Event], error) {
	return once(&v.read.journals, t.Name(), func() ([]Recorded[event.Event], error) {
		all, err := v.memory.journal(t, v.recorded())
		if err != nil || v.recorded() == v.KnownAt() {
			return all, err
		}
		return journalled(all, v.state, t, v.recorded(), v.KnownAt())
	})
}

func (v *View) totals(s *subject, on domain.Date) (ledger.Totals, error) {
	if v.sums != nil {
		return v.sums(s, on)
	}
	return s.ledger(v.state).Totals(0, v.KnownAt(), on)
}

// Events yields the events at the given sequence numbers, which must ascend,
// from the log. An exposure or claim is overwritten by the next.
func (v *View) Events(seqs []domain.Seq) iter.Seq2[Recorded[event.Event], error] {
	return func(yield func(Recorded[event.Event], error) bool) {
		for rest := seqs; len(rest) > 0; {
			r, err := v.record(rest[0])
			if err != nil {
				yield(Recorded[event.Event]{}, err)
				return
			}
			for recorded, err := range Decode(r) {
				wanted := err != nil
				for len(rest) > 0 && rest[0] <= recorded.Seq {
					rest, wanted = rest[1:], true
				}
				if wanted && (!yield(recorded, err) || err != nil) {
					return
				}
			}
		}
	}
}

func (v *View) record(seq domain.Seq) (store.Record, error) {
	for _, batch := range v.supposed {
		if seq <= batch.after || seq > batch.after+domain.Seq(batch.Count) {
			continue
		}
		for r, err := range batch.Records(batch.after) {
			if err != nil || seq < r.First+domain.Seq(r.Count) {
				return r, err
			}
		}
	}
	if seq >= 1 && seq <= v.KnownAt() {
		for r, err := range v.log.Records(v.ctx, seq, seq, nil) {
			return r, err
		}
	}
	return store.Record{}, domain.Fail(domain.NotFound, "projections.no_event", domain.Number("seq", seq))
}

// File returns the named file of the event at owner, from the log.
func (v *View) File(owner domain.Seq, files event.Files, name string) ([]byte, error) {
	file, first, last, ok := files.Locate(owner, name)
	if !ok {
		return nil, domain.Fail(domain.NotFound, "projections.no_file", domain.Text("name", name), domain.Number("seq", owner))
	}
	var pieces [][]byte
	for r, err := range v.pieces(first, last) {
		if err != nil {
			return nil, err
		}
		piece, err := r.Body()
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece)
	}
	data := slices.Concat(pieces...)
	if sum := sha256.Sum256(data); hex.EncodeToString(sum[:]) != file.SHA256 {
		return nil, domain.Fail(domain.Damaged, "projections.file_differs", domain.Text("name", name), domain.Number("seq", owner))
	}
	return data, nil
}

// pieces yields the records of one file.
func (v *View) pieces(first, last domain.Seq) iter.Seq2[store.Record, error] {
	if len(v.unrecorded) == 0 || first < v.unrecorded[0].First {
		return v.log.Records(v.ctx, first, last, nil)
	}
	return func(yield func(store.Record, error) bool) {
		for _, r := range v.unrecorded {
			if first <= r.First && r.First <= last && !yield(r, nil) {
				return
			}
		}
	}
}

// supposedJournal is the journal's fold, which also keeps the pieces of files in the view.
type supposedJournal struct {
	journal
	view *View
}

func (j *supposedJournal) wants(t event.Type) bool {
	return j.journal.wants(t) || t.Is(new(event.Content))
}

func (j *supposedJournal) apply(r store.Record) error {
	if !event.Type(r.Type).Is(new(event.Content)) {
		return j.journal.apply(r)
	}
	j.view.unrecorded = append(j.view.unrecorded, r)
	return nil
}

// Suppose passes use the books as they would be with batch appended, and
// records nothing. v must be the latest view, and stay so meanwhile, or else one that is itself supposed.
func (v *View) Suppose(batch store.Batch, use func(*View) error) error {
	scratch := kv.NewScratch(v.state)
	defer scratch.Close()
	supposed := *v
	if err := v.foldBatch(&supposedJournal{journal{scratch}, &supposed}, batch); err != nil {
		return err
	}
	supposed.state = scratch
	supposed.supposed = append(slices.Clone(v.supposed), supposedBatch{batch, v.KnownAt()})
	var folded sync.Map // from *subject to a func() error that folds it once
	supposed.fold = func(s *subject) error {
		foldOnce, _ := folded.LoadOrStore(s, sync.OnceValue(func() error {
			if err := v.fold(s); err != nil {
				return err
			}
			return v.foldBatch(newHistory(s, scratch), batch)
		}))
		return foldOnce.(func() error)()
	}
	for _, s := range v.reading.subjects() {
		if err := supposed.fold(s); err != nil {
			return err
		}
	}
	after, err := supposed.at(store.Head{Size: v.KnownAt() + domain.Seq(batch.Count)})
	if err != nil {
		return err
	}
	return use(after)
}

// foldBatch gives a fold a batch as if it followed the view.
func (v *View) foldBatch(f fold, batch store.Batch) error {
	var commit store.Commit
	for r, err := range batch.Records(v.KnownAt()) {
		commit = r.Commit
		if err == nil && f.wants(event.Type(r.Type)) {
			err = f.apply(r)
		}
		if err := errors.Join(err, v.ctx.Err()); err != nil {
			return err
		}
	}
	return f.settle(v.ctx, commit)
}
