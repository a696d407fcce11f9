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
	// sums stands in for the ledger in a Blender's view.
	sums func(subject, domain.Date) ([]cellTotal, error)

	mu       sync.Mutex
	journals map[event.Type][]Recorded[event.Event]
}

func newView(ctx context.Context, log *store.Log, state kv.Store, head store.Head) (v *View, err error) {
	v = &View{ctx: ctx, log: log, state: state, head: head, journals: map[event.Type][]Recorded[event.Event]{}}
	v.voids, err = Ever[event.Void](v)
	return v, err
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
	return newView(v.ctx, v.log, v.state, head)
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

func (v *View) journal(t event.Type) (all []Recorded[event.Event], err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	all, read := v.journals[t]
	if !read {
		if all, err = journalled(v.state, t, v.KnownAt()); err == nil {
			v.journals[t] = all
		}
	}
	return all, err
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
	for r, err := range v.log.Records(v.ctx, first, last, nil) {
		piece, malformed := r.Body()
		if err != nil {
			return nil, err
		}
		if malformed != nil {
			return nil, malformed
		}
		pieces = append(pieces, piece)
	}
	data := slices.Concat(pieces...)
	if sum := sha256.Sum256(data); hex.EncodeToString(sum[:]) != file.SHA256 {
		return nil, domain.Fail(domain.Damaged, "projections.file_differs", domain.Text("name", name), domain.Number("seq", owner))
	}
	return data, nil
}

// Suppose passes use the books as they would be with batch appended, and
// records nothing. v must be the latest view, and stay so meanwhile.
func (v *View) Suppose(batch store.Batch, use func(*View) error) error {
	scratch := kv.NewScratch(v.state)
	defer scratch.Close()
	for _, newFold := range folds {
		f := newFold(scratch)
		var commit store.Commit
		for r, err := range batch.Records(v.KnownAt()) {
			if commit = r.Commit; err == nil && f.wants(event.Type(r.Type)) {
				err = f.apply(r)
			}
			if err := errors.Join(err, v.ctx.Err()); err != nil {
				return err
			}
		}
		if err := f.settle(v.ctx, commit); err != nil {
			return err
		}
	}
	supposed, err := newView(v.ctx, v.log, scratch, store.Head{Size: v.KnownAt() + domain.Seq(batch.Count)})
	if err != nil {
		return err
	}
	return use(supposed)
}
