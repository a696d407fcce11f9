package filings

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
)

// FiguresRequest asks for the figures of a base date.
type FiguresRequest struct {
	AsOf    domain.Date   `json:"as_of"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
	// Method is the number of an earlier method by which to derive. 0 is the newest.
	Method int `json:"method,omitempty"`
	// Stress adds solvency after a 70-year and a 200-year typhoon, and after
	// StressEarthquake: a disaster's id, or the market's claims in yen.
	Stress           bool   `json:"stress,omitempty"`
	StressEarthquake string `json:"stress_earthquake,omitempty"`
	// Detail asks for the Document too.
	Detail bool `json:"detail,omitempty"`
}

// FiguresResult holds what could be derived, and names what is missing.
type FiguresResult struct {
	AsOf     domain.Date   `json:"as_of"`
	KnownAt  domain.Seq    `json:"known_at"`
	Method   int           `json:"method"`
	Figures  figure.Values `json:"figures"`
	Missing  []string      `json:"missing"`
	Warnings []string      `json:"warnings"`
	// Findings are the missing inputs and warnings, worst first. Since is the last published filing, against which they are new or not.
	Findings []books.Finding   `json:"findings"`
	Since    *layout.Published `json:"since,omitempty"`
	// Document has each figure's derivation, and the codes of the messages.
	Document *results.Results `json:"document,omitempty"`
}

// Figures derives the four results. Missing inputs are not an error.
func Figures(ctx context.Context, b *books.Books, req FiguresRequest) (FiguresResult, error) {
	return books.Together(ctx, b, req, figures)
}

func figures(ctx context.Context, b *books.Books, req FiguresRequest) (FiguresResult, error) {
	options := stressed(results.Options{Method: req.Method, Brief: !req.Detail, Stress: req.Stress}, req.StressEarthquake)
	view, derived, err := asDerived(ctx, b, req.AsOf, req.KnownAt, options)
	if err != nil {
		return FiguresResult{}, err
	}
	result := FiguresResult{
		AsOf: req.AsOf, KnownAt: view.KnownAt(), Method: derived.Method, Figures: derived.Values(),
		Missing: books.Words(ctx).Messages(derived.Missing), Warnings: books.Words(ctx).Messages(derived.Warnings),
	}
	if req.Detail {
		result.Document = derived
	}
	result.Since, err = typesetting.LastPublished(view, req.AsOf, view.KnownAt())
	result.Findings = books.WordFindings(ctx, derived.Findings(), result.Since.Known())
	return result, err
}

// stressed adds the earthquake of a stress test: a disaster's id, or an amount written as in a file.
func stressed(options results.Options, earthquake string) results.Options {
	options.StressEarthquake = earthquake
	if amount, err := table.ParseYen(earthquake); earthquake != "" && err == nil {
		options.StressClaims = &amount
	}
	return options
}

// asDerived returns the results of a base date, and the view that they were derived from.
func asDerived(
	ctx context.Context, b *books.Books, asOf domain.Date, at books.KnownAt, options results.Options,
) (*projections.View, *results.Results, error) {
	if err := books.CheckBaseDate(asOf); err != nil {
		return nil, nil, err
	}
	view, err := b.View(ctx, at)
	if err != nil {
		return nil, nil, err
	}
	derived, err := results.Derive(view, asOf, options)
	return view, derived, err
}

// asFiled returns a filing's figures document, and the view that it was derived from.
func asFiled(ctx context.Context, b *books.Books, id event.FilingID) (*projections.View, *results.Results, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return nil, nil, err
	}
	f, err := Find(view, id)
	if err != nil {
		return nil, nil, err
	}
	filed, _, err := f.Document(view)
	if err != nil {
		return nil, nil, err
	}
	view, err = view.Earlier(f.Prepared.Event.KnownAt)
	return view, filed, err
}
