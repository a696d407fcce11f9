package books

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// FilingsRequest asks for the list of filings.
type FilingsRequest struct {
	KnownAt KnownAt `json:"known_at,omitempty"`
}

// FilingsResult lists the filings by base date, and then in the order prepared.
type FilingsResult struct {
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

// Filings lists every filing, and flags those that the books no longer bear out.
func (b *Books) Filings(ctx context.Context, req FilingsRequest) (FilingsResult, error) {
	view, err := b.view(ctx, req.KnownAt)
	if err != nil {
		return FilingsResult{}, err
	}
	register, err := filings.In(view)
	if err != nil {
		return FilingsResult{}, err
	}
	result := FilingsResult{make([]ListedFiling, len(register))}
	var checking errgroup.Group
	checking.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range register {
		checking.Go(func() error {
			filed, _, err := f.Document(view)
			if err != nil {
				return err
			}
			listed, _, err := checkFiling(ctx, view, f, filed)
			for name := range listed.Figures {
				if !slices.Contains(results.Headline(), name) {
					delete(listed.Figures, name)
				}
			}
			result.Filings[i] = listed
			return err
		})
	}
	return result, checking.Wait()
}

// checkFiling holds a draft to all that it prints, and a published filing to its own figures.
func checkFiling(ctx context.Context, view *projections.View, f *filings.Filing, filed *results.Results) (ListedFiling, filings.Drift, error) {
	listed := ListedFiling{FilingSummary: summariseFiling(f), Figures: filed.Values()}
	var drift filings.Drift
	corrected, err := filings.Correct(filed, view)
	if err != nil {
		return listed, drift, err
	}
	listed.noteCorrections(ctx, corrected)
	switch f.Status {
	case filings.Draft:
		drift, err = filings.DriftOf(filed, view)
		listed.Stale = drift.Any()
	case filings.Published:
		drift.Figures, err = filings.Overtaking(filed, view)
		listed.Overtaken = drift.Any()
	}
	return listed, drift, err
}

// Standing reports whether the filing is its base date's draft, or its published one.
func (f ListedFiling) Standing() bool {
	return f.Status == filings.Draft || f.Status == filings.Published
}

// NeedsAnother reports whether a new draft should take the filing's place.
func (f ListedFiling) NeedsAnother() bool {
	return f.Overtaken || f.Stale || f.Standing() && len(f.Corrected) > 0
}

// ShowFilingRequest names one filing.
type ShowFilingRequest struct {
	Filing  event.FilingID `json:"filing"`
	KnownAt KnownAt        `json:"known_at,omitempty"`
	// Detail asks for the Document too.
	Detail bool `json:"detail,omitempty"`
}

// ShowFilingResult is one filing in full.
type ShowFilingResult struct {
	ListedFiling
	Warnings []string `json:"warnings"`
	// Changes are an amendment's figures, before and after.
	Changes []filings.Change `json:"changes,omitempty"`
	// Moved are the figures as filed and as they are now, if it is overtaken or
	// stale. Arisen is whatever else has made a draft stale.
	Moved  []filings.Change `json:"moved,omitempty"`
	Arisen []string         `json:"arisen,omitempty"`
	// Kept lists its files in the log, with their hashes: the figures document, then the PDFs.
	Kept event.Files `json:"kept"`
	// Document is the figures document as filed.
	Document *results.Results `json:"document,omitempty"`
}

// ShowFiling returns a filing's life and figures, and what has moved since.
func (b *Books) ShowFiling(ctx context.Context, req ShowFilingRequest) (result ShowFilingResult, err error) {
	view, err := b.view(ctx, req.KnownAt)
	if err != nil {
		return result, err
	}
	f, err := findFiling(view, req.Filing)
	if err != nil {
		return result, err
	}
	set, err := openFiling(view, f)
	if err != nil {
		return result, err
	}
	listed, drift, err := checkFiling(ctx, view, f, set.Results)
	result = ShowFilingResult{
		ListedFiling: listed, Warnings: words(ctx).Messages(set.Results.Warnings),
		Moved: drift.Figures, Arisen: words(ctx).Messages(besidesFigures(drift, listed.Method)), Kept: f.Prepared.Event.Files,
	}
	if listed.Amends != "" {
		result.Changes = filings.Changes(set.Stamp.Before, set.Results.Figures)
	}
	if f.Approved.Event != nil {
		document := slices.DeleteFunc(slices.Clone(result.Kept), func(file event.File) bool { return file.Name != event.FiguresFile })
		result.Kept = append(document, f.Approved.Event.Files...)
	}
	if req.Detail {
		result.Document = set.Results
	}
	return result, err
}
