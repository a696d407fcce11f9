package filings

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/threads"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
)

// ListRequest asks for the list of filings.
type ListRequest struct {
	// AsOf keeps only those of one base date.
	AsOf    domain.Date   `json:"as_of,omitzero"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
	// Unchecked gives only each filing's summary, for a page that merely offers them.
	Unchecked bool `json:"unchecked,omitempty"`
}

// ListResult lists the filings by base date, and then in the order prepared.
type ListResult struct {
	Filings []ListedFiling `json:"filings"`
}

// ListedFiling is a filing, checked against the books as they are now.
type ListedFiling struct {
	FilingSummary
	// Overtaken marks a published filing whose figures later events have changed.
	Overtaken bool `json:"overtaken"`
	// Stale marks a draft that can no longer be approved.
	Stale bool `json:"stale"`
	// Corrected names the figures to which the newest method gives another value
	// than the filing's own does, and Corrections says why. That is not Overtaken.
	Corrected   []figure.Name      `json:"corrected"`
	Corrections []FilingCorrection `json:"corrections,omitempty"`
	// Figures are as filed: in a list, only the headline ones.
	Figures figure.Values `json:"figures"`
}

// List lists every filing, and flags those that the books no longer bear out.
func List(ctx context.Context, b *books.Books, req ListRequest) (ListResult, error) {
	return books.Together(ctx, b, req, list)
}

func list(ctx context.Context, b *books.Books, req ListRequest) (ListResult, error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return ListResult{}, err
	}
	register, err := projected.In(view)
	if err != nil {
		return ListResult{}, err
	}
	if req.AsOf != 0 {
		register = register.Of(req.AsOf)
	}
	result := ListResult{make([]ListedFiling, len(register))}
	var checking errgroup.Group
	checking.SetLimit(threads.ForWork())
	for i, f := range register {
		if req.Unchecked {
			result.Filings[i] = ListedFiling{FilingSummary: summariseFiling(f), Corrected: []figure.Name{}, Figures: figure.Values{}}
			continue
		}
		checking.Go(func() error {
			listed, _, err := checkFiling(ctx, view, f)
			if err == nil {
				listed.Figures, err = typesetting.HeadlineOf(view, f)
			}
			result.Filings[i] = listed
			return err
		})
	}
	return result, checking.Wait()
}

// checkFiling holds a draft to all that it prints, and a published filing to its own figures.
func checkFiling(ctx context.Context, view *projections.View, f *projected.Filing) (ListedFiling, projected.Drift, error) {
	summary, err := summarise(view, f)
	listed := ListedFiling{FilingSummary: summary}
	var drift projected.Drift
	if err != nil {
		return listed, drift, err
	}
	corrected, err := books.Corrected(view, f)
	if err != nil {
		return listed, drift, err
	}
	listed.noteCorrections(ctx, corrected)
	switch f.Status {
	case projected.Draft:
		drift, err = books.Drift(view, f)
		listed.Stale = drift.Any()
	case projected.Published:
		drift.Figures, err = books.Overtaking(view, f)
		listed.Overtaken = drift.Any()
	}
	return listed, drift, err
}

// Standing reports whether the filing is its base date's draft, or its published one.
func (f ListedFiling) Standing() bool {
	return f.Status == projected.Draft || f.Status == projected.Published
}

// NeedsAnother reports whether a new draft should take the filing's place.
func (f ListedFiling) NeedsAnother() bool {
	return f.Overtaken || f.Stale || f.Standing() && len(f.Corrected) > 0
}
