package filings

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/outline"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/explain"
	"github.com/isewan/isewan/reports/layout"
)

// UsualSample is the size that the command and the pages offer.
const UsualSample = 60

// SampleRequest asks for a sample of the rows behind a figure of a filing, or else of a base date as known at some point.
type SampleRequest struct {
	Figure  figure.Name    `json:"figure"`
	Filing  event.FilingID `json:"filing,omitempty"`
	AsOf    domain.Date    `json:"as_of,omitzero"`
	KnownAt books.KnownAt  `json:"known_at,omitempty"`
	// Size is the number of monetary units to draw. Seed is any text, which the auditor chooses.
	Size int    `json:"size"`
	Seed string `json:"seed"`
}

// SampleResult is the sample, and the same as a workbook.
type SampleResult struct {
	AsOf    domain.Date `json:"as_of"`
	KnownAt domain.Seq  `json:"known_at"`
	*explain.Sample
	Workbook *books.Output `json:"workbook,omitempty"`
}

// Sample draws rows for substantive testing, by monetary unit.
func Sample(ctx context.Context, b *books.Books, req SampleRequest) (SampleResult, error) {
	name, err := books.TypedText("explain.figure_name", string(req.Figure))
	if err != nil {
		return SampleResult{}, err
	}
	seed, err := books.TypedText("sampling.basis_seed", req.Seed)
	if err != nil {
		return SampleResult{}, err
	}
	var view *projections.View
	var derived *results.Results
	switch {
	case req.Filing != "" && req.AsOf == 0 && req.KnownAt == "":
		view, derived, err = asFiled(ctx, b, req.Filing)
	case req.Filing == "" && req.AsOf != 0:
		view, derived, err = asDerived(ctx, b, req.AsOf, req.KnownAt, results.Options{Brief: true})
	default:
		err = domain.Fail(domain.Usage, "explain.date_or_filing")
	}
	if err != nil {
		return SampleResult{}, err
	}
	view, err = readAs(view, derived)
	if err != nil {
		return SampleResult{}, err
	}
	w := outline.Writer{Writer: layout.ForTerminal(cmp.Or(books.CallerOf(ctx).Lang, domain.English))}
	sample, err := explain.Draw(view, &derived.Document, figure.Name(name), w.Lang, req.Size, seed)
	if err != nil {
		return SampleResult{}, err
	}
	workbook, err := table.Workbook(
		table.Sheet{Name: w.Say("sampling.sheet_rows"), Rows: w.SampleRows(sample), Numeric: outline.SampleNumbers()},
		table.Sheet{Name: w.Say("sampling.sheet_basis"), Rows: w.SampleBasis(sample, derived, view)})
	file := &books.Output{Name: "sample-" + derived.AsOf.String() + ".xlsx", Bytes: workbook}
	return SampleResult{derived.AsOf, view.KnownAt(), sample, file}, err
}
