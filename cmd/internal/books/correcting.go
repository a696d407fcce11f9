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
	// From is the first base date that it can bear on.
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
	foreseen := false
	if c.Protect || progress.HearsWarnings(ctx) {
		done.Overtakes, err = wouldOvertake(view, c)
		if err != nil && c.Protect {
			return Changed{}, err
		}
		foreseen = err == nil
	}
	if foreseen && len(done.Overtakes) > 0 && !AnyLocked(done.Overtakes) { // the commit refuses what is locked
		if c.Protect {
			return Changed{}, domain.Fail(domain.Conflict, Unconfirmed).With(WarnOfOvertaken(done.Overtakes, true)...)
		}
		progress.Warn(ctx, aboutToMove(done.Overtakes))
	}
	done.Head, err = b.CommitRows(ctx, view, c.Batch, c.From)
	if err != nil {
		return Changed{}, err
	}
	if foreseen {
		done.Warnings = WarnOfOvertaken(done.Overtakes, false)
	} else {
		done.Overtakes, done.Warnings = b.Overtook(ctx, view, done.Head, c.From)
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
		moved, err = Overtakes(view, supposed, c.From)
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
