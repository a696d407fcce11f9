package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// AdoptRunRequest chooses the run that figures use. Run 0, with a Peril, returns to the latest.
type AdoptRunRequest struct {
	Run   domain.Seq   `json:"run"`
	Peril domain.Peril `json:"peril,omitzero"`
	// Effective defaults to the run's own date, or for the latest to that of the choice that it undoes.
	Effective domain.Date `json:"effective,omitzero"`
	Reason    string      `json:"reason"`
}

// AdoptRunResult is the choice as recorded.
type AdoptRunResult struct {
	event.Adoption
	Head     domain.Seq       `json:"head"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// AdoptRun records the choice of a model run, which holds until the next choice for its peril.
func AdoptRun(ctx context.Context, b *books.Books, req AdoptRunRequest) (result AdoptRunResult, err error) {
	req.Reason, err = books.TypedText("books.reason", req.Reason)
	if err != nil {
		return result, err
	}
	result.Head, result.Warnings, err = b.WriteInput(ctx, func(view *projections.View) (_ []event.Event, err error) {
		result.Adoption, err = req.adoption(view)
		return []event.Event{&result.Adoption}, err
	})
	return result, err
}

func (req AdoptRunRequest) adoption(view *projections.View) (event.Adoption, error) {
	if req.Run == 0 {
		return req.returnToLatest(view)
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

func (req AdoptRunRequest) returnToLatest(view *projections.View) (event.Adoption, error) {
	if !slices.Contains(domain.Perils(), req.Peril) {
		return event.Adoption{}, domain.Fail(domain.Usage, "model.adopt_peril")
	}
	adoptions, err := projections.All[event.Adoption](view)
	if err != nil {
		return event.Adoption{}, err
	}
	for _, last := range slices.Backward(adoptions) {
		if last.Event.Peril == req.Peril && last.Event.Run != 0 {
			return event.Adoption{Effective: cmp.Or(req.Effective, last.Event.Effective), Peril: req.Peril, Reason: req.Reason}, nil
		}
	}
	return event.Adoption{}, domain.Refuse("model.adopt_nothing", domain.Word("peril", req.Peril.Label()))
}
