package books

import (
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/store"
)

// Unconfirmed is the code by which CommitChange refuses a protected change.
const Unconfirmed domain.Code = "lock.unconfirmed"

// Change is an import or a void, which may correct what was published.
type Change struct {
	Batch store.Batch
	// From is the first base date that its rows bear on by their own dates.
	From   domain.Date
	Reason string
	// Protect refuses it if it would move a published filing.
	Protect bool
}

// Changed is what a Change did.
type Changed struct {
	Head      domain.Seq
	Overtakes []Overtaken
	Warnings  []domain.Message
}

// CommitChange commits a change, and names the published filings that it moves. A caller who listens hears of them before the write.
func (b *Books) CommitChange(ctx context.Context, view *projections.View, c Change) (done Changed, err error) {
	if c.Protect {
		c.From = EveryDate
	}
	if c.Protect || progress.HearsWarnings(ctx) {
		done.Overtakes, err = wouldOvertake(view, c)
		if err != nil && c.Protect {
			return Changed{}, err
		}
	}
	if err == nil && len(done.Overtakes) > 0 && !AnyLocked(done.Overtakes) { // the commit refuses what is locked
		if c.Protect {
			return Changed{}, domain.Fail(domain.Conflict, Unconfirmed).With(WarnOfOvertaken(done.Overtakes, true)...)
		}
		progress.Warn(ctx, aboutToMove(done.Overtakes))
	}
	// Until the change is acknowledged, readers get the books as they were, and do not wait for it to be folded.
	b.lock.acknowledged.Store(new(view.Head()))
	defer b.lock.acknowledged.Store(nil)
	done.Head, err = b.Commit(ctx, view, c.Batch)
	if err != nil {
		return Changed{}, err
	}
	done.Overtakes, done.Warnings = b.Overtook(ctx, view, done.Head)
	if after, err := b.View(ctx, AtSeq(done.Head)); err == nil {
		_, _ = after.Kept(EveryDate) // which brings the claims' lots up to date, or else leaves that to the next reader
	}
	if len(done.Overtakes) > 0 && !controls.IsReason(c.Reason) {
		done.Warnings = append(done.Warnings, domain.Say("lock.unexplained"))
	}
	return done, nil
}

// wouldOvertake folds nothing unless a published filing is late enough for the change to bear on it.
func wouldOvertake(view *projections.View, c Change) (moved []Overtaken, _ error) {
	register, err := projected.In(view)
	reached := func(f *projected.Filing) bool { return f.Status == projected.Published && f.AsOf >= c.From }
	if err != nil || !slices.ContainsFunc(register, reached) {
		return nil, err
	}
	err = view.Suppose(c.Batch, func(supposed *projections.View) (err error) {
		moved, err = Overtakes(view, supposed)
		return err
	})
	return moved, err
}

func aboutToMove(all []Overtaken) domain.Message {
	var ids []string
	for _, o := range all {
		ids = append(ids, string(o.Filing))
	}
	return domain.Say("lock.about_to_move", domain.Text("filings", strings.Join(ids, ", ")))
}
