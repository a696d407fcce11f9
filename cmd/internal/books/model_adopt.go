package books

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// AdoptRunRequest chooses the run that figures use. Run 0, with a Peril, returns to the latest.
type AdoptRunRequest struct {
	Run   domain.Seq   `json:"run"`
	Peril domain.Peril `json:"peril,omitzero"`
	// Effective defaults to the run's own date, or for the latest to today.
	Effective domain.Date `json:"effective,omitzero"`
	Reason    string      `json:"reason"`
}

// AdoptRunResult is the choice as recorded.
type AdoptRunResult struct {
	event.Adoption
	Head domain.Seq `json:"head"`
}

// AdoptRun records the choice of a model run, which holds until the next choice for its peril.
func (b *Books) AdoptRun(ctx context.Context, req AdoptRunRequest) (result AdoptRunResult, err error) {
	if req.Reason, err = typed("books.reason", req.Reason, maxReasonLength); err != nil {
		return result, err
	}
	result.Head, err = b.write(ctx, func(view *projections.View) (_ []event.Event, err error) {
		result.Adoption, err = req.adoption(view, domain.DateOf(b.now()))
		return []event.Event{&result.Adoption}, err
	})
	return result, err
}

func (req AdoptRunRequest) adoption(view *projections.View, today domain.Date) (event.Adoption, error) {
	if req.Run == 0 {
		if !slices.Contains(domain.Perils(), req.Peril) {
			return event.Adoption{}, domain.Fail(domain.Usage, "model.adopt_peril")
		}
		return event.Adoption{Effective: cmp.Or(req.Effective, today), Peril: req.Peril, Reason: req.Reason}, nil
	}
	found, err := findRun(view, req.Run)
	if err != nil {
		return event.Adoption{}, err
	}
	run, id := found.Event, domain.Number("run", req.Run)
	adoption := event.Adoption{Effective: cmp.Or(req.Effective, run.Effective), Peril: run.Peril, Run: req.Run, Reason: req.Reason}
	switch {
	case req.Peril != 0 && req.Peril != run.Peril:
		return adoption, domain.Refuse("model.adopt_other_peril", id, domain.Word("peril", run.Peril.Label()))
	case adoption.Effective < run.Effective:
		return adoption, domain.Refuse("model.adopt_early", id, domain.Value("effective", run.Effective))
	}
	return adoption, nil
}
