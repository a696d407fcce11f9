package imports

import (
	"cmp"
	"context"
	"encoding/json"
	"math"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// Effect is how an import would move the main figures of one base date.
type Effect struct {
	AsOf  domain.Date `json:"as_of"`
	Moves []Move      `json:"moves"`
	// Missing names the inputs without which some main figures cannot be computed yet, so that their moves are not known.
	Missing []domain.Message `json:"missing,omitempty"`
}

// Move is a figure before and after. A side on which it cannot be derived is absent.
type Move struct {
	Name   figure.Name `json:"name"`
	Unit   figure.Unit `json:"unit"`
	Before json.Number `json:"before,omitempty"`
	After  json.Number `json:"after,omitempty"`
}

// preview adds to a result what the import would do at its AsOf or, if that is 0, at the base date most
// likely meant. The figures are derived from the books as they are, and as they are supposed to be.
func (im *importer) preview(ctx context.Context, supposed *projections.View, result *ImportResult) error {
	likely, err := likelyBaseDate(supposed, im.earliest)
	if err != nil {
		return err
	}
	asOf := cmp.Or(im.AsOf, likely)
	before, err := results.Derive(im.view, asOf, results.Options{Brief: true})
	if err != nil {
		return err
	}
	after, err := results.Derive(supposed, asOf, results.Options{Brief: true})
	if err != nil {
		return err
	}
	shown := append([]figure.Name{"exposure.count", "exposure.sum_insured", "claims.net_paid"}, results.Headline()...)
	result.Effect = &Effect{AsOf: asOf, Moves: moves(before, after, shown), Missing: after.Missing}
	overtaken, err := books.Overtakes(im.view, supposed)
	if err != nil {
		return err
	}
	result.overtake(ctx, overtaken, books.WarnOfOvertaken(overtaken, true))
	screened, err := im.screen(supposed)
	result.raise(ctx, append(brought(before.Warnings, after.Warnings), screened...))
	return err
}

// never is later than any base date.
const never domain.Date = math.MaxInt32

// bearsFrom returns the first base date whose figures the import can move.
func (im *importer) bearsFrom() domain.Date {
	from := min(cmp.Or(im.earliest, never), cmp.Or(im.Snapshot, never))
	for _, placed := range im.settings {
		from = min(from, books.BearsFrom(placed.Row))
	}
	return from
}

// overtake adds to a result the published filings that the import moves.
func (r *ImportResult) overtake(ctx context.Context, overtaken []books.Overtaken, warnings []domain.Message) {
	r.Overtakes = overtaken
	r.Warnings = append(r.Warnings, warnings...)
	r.Worded = append(r.Worded, books.Words(ctx).Messages(warnings)...)
}
