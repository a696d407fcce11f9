package filings

import (
	"context"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/explain"
)

// ExplainRequest names a figure of a filing, or else of a base date as known at some point.
type ExplainRequest struct {
	Figure  figure.Name    `json:"figure"`
	Filing  event.FilingID `json:"filing,omitempty"`
	AsOf    domain.Date    `json:"as_of,omitzero"`
	KnownAt books.KnownAt  `json:"known_at,omitempty"`
	// Method is as for Figures. A filing is always explained by its own.
	Method int `json:"method,omitempty"`
	// StressEarthquake is as for Figures. Only figures of the stress test depend on it.
	StressEarthquake string `json:"stress_earthquake,omitempty"`
	explain.Options
}

// ExplainResult is a figure's derivation. Asking again with its AsOf and KnownAt
// opens more of the same tree, whatever has been recorded meanwhile.
type ExplainResult struct {
	Filing  event.FilingID `json:"filing,omitempty"`
	AsOf    domain.Date    `json:"as_of"`
	KnownAt domain.Seq     `json:"known_at"`
	Method  int            `json:"method"`
	*explain.Node
}

// Explain follows a figure down to the rows behind it. A figure that cannot be
// derived is not an error: the result says what it lacks.
func Explain(ctx context.Context, b *books.Books, req ExplainRequest) (ExplainResult, error) {
	name, err := books.TypedText("explain.figure_name", string(req.Figure))
	if err != nil {
		return ExplainResult{}, err
	}
	var view *projections.View
	var derived *results.Results
	disclosed := strings.HasPrefix(name, "disclosure.")
	switch {
	case req.Filing != "" && req.AsOf == 0 && req.KnownAt == "" && req.Method == 0:
		view, derived, err = asFiled(ctx, b, req.Filing)
		if err == nil && disclosed {
			derived, err = withDisclosure(view, derived.AsOf, derived.Method)
		}
	case req.Filing == "" && req.AsOf != 0:
		stress := strings.HasPrefix(name, "stress.") || strings.HasPrefix(name, "burden.stress.")
		options := stressed(results.Options{Method: req.Method, Brief: true, Stress: stress, Disclosure: disclosed}, req.StressEarthquake)
		options.Filing = strings.HasPrefix(name, "review.")
		view, derived, err = asDerived(ctx, b, req.AsOf, req.KnownAt, options)
	default:
		err = domain.Fail(domain.Usage, "explain.date_or_filing")
	}
	if err != nil {
		return ExplainResult{}, err
	}
	view, err = readAs(view, derived)
	if err != nil {
		return ExplainResult{}, err
	}
	req.FullDates = books.CallerOf(ctx).OnPage
	tree, err := explain.Results(view, derived.WithReview(), figure.Name(name), books.CallerOf(ctx).Lang, req.Options)
	return ExplainResult{req.Filing, derived.AsOf, view.KnownAt(), derived.Method, tree}, err
}

// readAs returns the view with its rows read as they were for some results.
func readAs(view *projections.View, derived *results.Results) (*projections.View, error) {
	version, err := method.Numbered(derived.Method)
	if err != nil {
		return nil, err
	}
	return view.By(version)
}
