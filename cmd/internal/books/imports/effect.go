package imports

import (
	"cmp"
	"context"
	"encoding/json"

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
	result.Effect = &Effect{AsOf: asOf, Missing: after.Missing}
	for _, name := range append([]figure.Name{"exposure.count", "exposure.sum_insured", "claims.net_paid"}, results.Headline()...) {
		was, _ := before.Figure(name)
		is, _ := after.Figure(name)
		if unit := cmp.Or(is.Unit, was.Unit); unit != "" {
			result.Effect.Moves = append(result.Effect.Moves, Move{name, unit, was.Value, is.Value})
		}
	}
	screened, err := im.screen(supposed)
	result.raise(ctx, append(brought(before.Warnings, after.Warnings), screened...))
	return err
}
