package filings

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/layout"
)

// CloseRequest asks for the quarter-end run.
type CloseRequest struct {
	// Today is by default the date in Japan.
	Today domain.Date `json:"today,omitzero"`
}

// CloseResult is what this run recorded, and where the quarters then stand.
type CloseResult struct {
	Prepared []event.FilingID `json:"prepared"`
	// Postponed lists the quarters that this run was the first to find lacking inputs.
	Postponed []domain.Date `json:"postponed"`
	DueResult
	Warnings []string `json:"warnings"`
}

// CloseQuarters prepares a draft for each due quarter that has never had one. If
// a finding blocks it, it records that instead, once. It accepts and approves nothing, and
// leaves a rejected quarter to a preparer.
//
// Quarters are taken oldest first, each in a commit of its own that is decided
// from the log under the write lock. So a run may be repeated, raced or cut short.
func CloseQuarters(ctx context.Context, b *books.Books, req CloseRequest) (result CloseResult, err error) {
	today := cmp.Or(req.Today, b.Today())
	if err := books.CheckBaseDate(today); err != nil {
		return result, err
	}
	result = CloseResult{Prepared: []event.FilingID{}, Postponed: []domain.Date{}, Warnings: []string{}}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	latest := latestEnded(b, today)
	if latest < today.PriorQuarterEnd() {
		result.Warnings = append(result.Warnings,
			books.Words(ctx).Say("close.not_ended", domain.Value("today", today), domain.Value("date", latest)))
	}
	quarters, err := openQuarters(view, latest)
	if err != nil {
		return result, err
	}
	for _, q := range quarters {
		// Asked first without the lock, so that a run with nothing to do delays no writer.
		work, err := q.needsClosing(view)
		if err == nil && work {
			err = closeQuarter(ctx, b, q.asOf, &result)
		}
		if err != nil {
			return result, err
		}
	}
	result.DueResult, err = Due(ctx, b, DueRequest{Today: today})
	return result, err
}

func (q quarter) needsClosing(view *projections.View) (bool, error) {
	if len(q.filings) > 0 || q.postponed.IsZero() {
		return len(q.filings) == 0, nil
	}
	missing, err := q.lacks(view)
	return len(missing) == 0, err
}

func closeQuarter(ctx context.Context, b *books.Books, asOf domain.Date, result *CloseResult) error {
	var id event.FilingID
	var events []event.Event
	_, err := writeSigned(books.Closing(ctx), b, func(view *projections.View, by layout.Signature) ([]event.Event, error) {
		mentioned, err := mentionedQuarters(view)
		if err != nil || len(mentioned[asOf].filings) > 0 {
			return nil, err
		}
		derived, err := typesetting.Derive(view, asOf, 0)
		switch {
		case err != nil:
		case len(awaited(derived)) == 0:
			id, events, err = draftFiling(ctx, view, by, derived, draftTerms{scheduled: true})
			if !controls.IsScheduler(by.User) { // whose name says as much
				events = append(events, &event.Scheduled{Filing: id})
			}
		case mentioned[asOf].postponed.IsZero():
			events = []event.Event{&event.Postponed{AsOf: asOf, Missing: awaited(derived)}}
		}
		return events, err
	})
	switch {
	case err != nil:
	case id != "":
		result.Prepared = append(result.Prepared, id)
	case len(events) > 0:
		result.Postponed = append(result.Postponed, asOf)
	}
	return err
}
