package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	modelreport "github.com/isewan/isewan/reports/models"
)

// RunsRequest selects model runs. The zero request selects all.
type RunsRequest struct {
	Peril domain.Peril `json:"peril,omitzero"`
	// AsOf is the date on which to mark the runs in use. 0 is today.
	AsOf    domain.Date   `json:"as_of,omitzero"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// RunsResult lists model runs in the order recorded.
type RunsResult struct {
	AsOf domain.Date       `json:"as_of"`
	Runs []modelreport.Run `json:"runs"`
}

// Runs lists the model runs that have not been voided.
func Runs(ctx context.Context, b *books.Books, req RunsRequest) (RunsResult, error) {
	result := RunsResult{AsOf: cmp.Or(req.AsOf, b.Today()), Runs: []modelreport.Run{}}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return result, err
	}
	runs, err := runsOf(view, req.Peril)
	if err != nil {
		return result, err
	}
	for _, run := range runs {
		described, _, err := describeRun(view, run, result.AsOf)
		if err != nil {
			return result, err
		}
		result.Runs = append(result.Runs, described)
	}
	return result, nil
}

type recordedRun = projections.Recorded[*event.Run]

// runsOf returns a peril's runs, or for peril 0 every run.
func runsOf(view *projections.View, peril domain.Peril) ([]recordedRun, error) {
	runs, err := projections.All[event.Run](view)
	return slices.DeleteFunc(runs, func(r recordedRun) bool { return peril != 0 && r.Event.Peril != peril }), err
}

// findRun returns the run with an id, or for id 0 the last recorded.
func findRun(view *projections.View, id domain.Seq) (recordedRun, error) {
	runs, err := projections.All[event.Run](view)
	if err != nil {
		return recordedRun{}, err
	}
	for _, run := range slices.Backward(runs) {
		if id == 0 || run.Seq == id {
			return run, nil
		}
	}
	if id == 0 {
		return recordedRun{}, domain.Fail(domain.NotFound, "model.none")
	}
	return recordedRun{}, domain.Fail(domain.NotFound, "model.no_run", domain.Number("run", id))
}

// describeRun returns a run with its figures and its standing on a date, and its losses.
func describeRun(view *projections.View, run recordedRun, on domain.Date) (modelreport.Run, *curve.Table, error) {
	losses, err := view.Losses(run)
	if err != nil {
		return modelreport.Run{}, nil, err
	}
	current, err := view.RunsInUse(run.Event.Peril, on)
	described := modelreport.Run{ID: run.Seq, Run: *run.Event, RecordedAt: run.Time, RecordedBy: run.User, Figures: losses.Figures()}
	for _, choice := range current.All() {
		described.InUse = described.InUse || choice.Run.Seq == run.Seq
		if choice.Run.Seq == run.Seq && choice.Adoption.Event != nil {
			described.Adopted = choice.Adoption.Event.Reason
		}
	}
	return described, losses, err
}
