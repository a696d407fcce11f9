package imports

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// VoidRequest names an import or a model run to withdraw.
type VoidRequest struct {
	Import domain.Seq `json:"import"`
	Reason string     `json:"reason"`
	// DryRun records nothing, and needs no reason.
	DryRun bool `json:"dry_run,omitempty"`
	// ProtectFilings refuses the void if it would move a published filing.
	ProtectFilings bool `json:"protect_filings,omitempty"`
}

// VoidResult says what was withdrawn.
type VoidResult struct {
	Import domain.Seq `json:"import"`
	// Name is that of the file or run.
	Name     string           `json:"name"`
	Rows     int64            `json:"rows"`
	Head     domain.Seq       `json:"head"`
	Warnings []domain.Message `json:"warnings,omitempty"`
	DryRun   bool             `json:"dry_run,omitempty"`
	// Overtakes lists the published filings whose figures it moves.
	Overtakes []books.Overtaken `json:"overtakes,omitempty"`
}

// Void withdraws an import or a model run by a new event. What was known before
// that event, and so every filing, stays as it was.
func Void(ctx context.Context, b *books.Books, req VoidRequest) (result VoidResult, err error) {
	if !req.DryRun {
		req.Reason, err = books.TypedText("books.reason", req.Reason)
		if err != nil {
			return result, err
		}
	}
	err = b.Exclusively(ctx, func(view *projections.View) error {
		result, err = voidable(view, req.Import)
		if err != nil {
			return err
		}
		batch := books.BatchOf(&event.Void{Target: req.Import, Rows: result.Rows, Reason: req.Reason})
		if req.DryRun {
			return result.suppose(view, batch)
		}
		change := books.Change{Batch: batch, From: books.EveryDate, Reason: req.Reason, Protect: req.ProtectFilings}
		done, err := b.CommitChange(ctx, view, change)
		result.Head, result.Overtakes = done.Head, done.Overtakes
		result.Warnings = append(result.Warnings, done.Warnings...)
		return err
	})
	return result, err
}

func (r *VoidResult) suppose(view *projections.View, void store.Batch) error {
	r.DryRun, r.Head = true, view.KnownAt()
	return view.Suppose(void, func(supposed *projections.View) (err error) {
		r.Overtakes, err = books.Overtakes(view, supposed)
		r.Warnings = append(r.Warnings, books.WarnOfOvertaken(r.Overtakes, true)...)
		return err
	})
}

func voidable(view *projections.View, target domain.Seq) (VoidResult, error) {
	id := domain.Number("import", target)
	voids, err := projections.All[event.Void](view)
	if err != nil {
		return VoidResult{}, err
	}
	for _, void := range voids {
		if void.Event.Target == target {
			return VoidResult{}, domain.Fail(domain.Conflict, "books.already_void", id, domain.Number("seq", void.Seq))
		}
	}
	for found, err := range view.Events([]domain.Seq{target}) {
		switch e := found.Event.(type) {
		case *event.Run:
			return VoidResult{Import: target, Name: e.Name}, nil
		case *event.Import:
			if e.BuiltIn {
				return VoidResult{}, domain.Refuse("books.void_built_in", id)
			}
			warnings, err := warnOfDependents(view, target, e.Kind)
			return VoidResult{Import: target, Name: e.Source.Name, Rows: e.Added, Warnings: warnings}, err
		}
		if err != nil && domain.KindOf(err) != domain.NotFound {
			return VoidResult{}, err
		}
	}
	return VoidResult{}, domain.Fail(domain.NotFound, "books.no_import", id)
}

// warnOfDependents warns of later imports that may have skipped rows because target held them.
func warnOfDependents(view *projections.View, target domain.Seq, kind event.Kind) (warnings []domain.Message, err error) {
	recorded, err := projections.All[event.Import](view)
	for _, later := range recorded {
		if later.Seq > target && later.Event.Kind == kind && later.Event.Skipped > 0 {
			warnings = append(warnings, domain.Say("books.void_leaned_on", domain.Number("import", later.Seq),
				domain.Text("file", later.Event.Source.Name), domain.Count("count", later.Event.Skipped)))
		}
	}
	return warnings, err
}
