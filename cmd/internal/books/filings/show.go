package filings

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
)

// ShowFilingRequest names one filing.
type ShowFilingRequest struct {
	Filing  event.FilingID `json:"filing"`
	KnownAt books.KnownAt  `json:"known_at,omitempty"`
	// Detail asks for the Document too.
	Detail bool `json:"detail,omitempty"`
}

// ShowFilingResult is one filing in full.
type ShowFilingResult struct {
	ListedFiling
	Warnings []string `json:"warnings"`
	// Findings are the warnings, worst first. Since is the last published filing, against which they are new or not.
	Findings []books.Finding   `json:"findings"`
	Since    *layout.Published `json:"since,omitempty"`
	// Changes are an amendment's figures, before and after.
	Changes []projected.Change `json:"changes,omitempty"`
	// Moved are the figures as filed and as they are now, if it is overtaken or
	// stale. Arisen is whatever else has made a draft stale.
	Moved  []projected.Change `json:"moved,omitempty"`
	Arisen []string           `json:"arisen,omitempty"`
	// Controls says who entered its inputs, and what else a reader should know of how it was made.
	Controls FilingControls `json:"controls"`
	// Kept lists its files in the log, with their hashes: the figures document, then the PDFs.
	Kept event.Files `json:"kept"`
	// Document is the figures document as filed.
	Document *results.Results `json:"document,omitempty"`
}

// ShowFiling returns a filing's life and figures, and what has moved since.
func ShowFiling(ctx context.Context, b *books.Books, req ShowFilingRequest) (result ShowFilingResult, err error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return result, err
	}
	f, set, err := typesetting.Reopen(view, req.Filing)
	if err != nil {
		return result, err
	}
	listed, drift, err := checkFiling(ctx, view, f)
	listed.Figures = set.Results.Values()
	result = ShowFilingResult{
		ListedFiling: listed, Warnings: books.Words(ctx).Messages(set.Results.Warnings),
		Findings: filedFindings(ctx, set), Since: set.Stamp.Last,
		Moved: drift.Figures, Arisen: books.Words(ctx).Messages(describeOtherDrift(drift, listed.Method)), Kept: f.Prepared.Event.Files,
	}
	if listed.Amends != "" {
		result.Changes = projected.Changes(set.Stamp.Before, set.Results.Figures)
	}
	if f.Approved.Event != nil {
		document := slices.DeleteFunc(slices.Clone(result.Kept), func(file event.File) bool { return file.Name != event.FiguresFile })
		result.Kept = append(document, f.Approved.Event.Files...)
	}
	if req.Detail {
		result.Document = set.Results
	}
	if err != nil {
		return result, err
	}
	record, err := controls.Of(view, f)
	if err == nil {
		result.Controls, err = wordControls(ctx, record)
	}
	return result, err
}
