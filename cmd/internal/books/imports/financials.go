package imports

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
)

// FinancialsRequest asks for the financial items that hold on a base date.
type FinancialsRequest struct {
	AsOf    domain.Date   `json:"as_of"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// FinancialsResult lists the entries in the order of the catalogue of items, and then by line.
type FinancialsResult struct {
	Entries []FinancialEntry `json:"entries"`
}

// FinancialEntry is one entered value, and the event that holds it.
type FinancialEntry struct {
	Seq       domain.Seq   `json:"seq"`
	Effective domain.Date  `json:"effective"`
	Item      domain.Item  `json:"item"`
	Line      domain.Line  `json:"line,omitzero"`
	Value     domain.Ratio `json:"value"`
}

// Financials returns what has been entered for a base date, or carries forward to it.
func Financials(ctx context.Context, b *books.Books, req FinancialsRequest) (FinancialsResult, error) {
	if err := books.CheckBaseDate(req.AsOf); err != nil {
		return FinancialsResult{}, err
	}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return FinancialsResult{}, err
	}
	recorded, err := projections.All[event.Financial](view)
	all := make([]items.Entry, len(recorded))
	for i, r := range recorded {
		all[i] = items.Entry{Seq: r.Seq, Effective: r.Event.Effective, Item: r.Event.Item, Line: r.Event.Line, Value: r.Event.Value}
	}
	holding := items.On(&figure.Sheet{}, req.AsOf, all)
	result := FinancialsResult{Entries: []FinancialEntry{}}
	for _, spec := range items.All() {
		for _, line := range append([]domain.Line{0}, domain.Lines()...) {
			if entry, ok := holding.Entry(spec.Name, line); ok && entry.Line == line {
				result.Entries = append(result.Entries, FinancialEntry(entry))
			}
		}
	}
	return result, err
}
