package imports

import (
	"cmp"
	"encoding/json"
	"math"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

// Effect is how an import would move the main figures of one base date.
type Effect struct {
	AsOf  domain.Date `json:"as_of"`
	Moves []Move      `json:"moves"`
}

// Move is a figure before and after. A side on which it cannot be derived is absent.
type Move struct {
	Name   figure.Name `json:"name"`
	Unit   figure.Unit `json:"unit"`
	Before json.Number `json:"before,omitempty"`
	After  json.Number `json:"after,omitempty"`
}

// effectOf works out what batch would do at asOf or, if that is 0, at the base
// date most likely meant for rows that take effect from earliest. The batch is folded
// into scratch projections, and the figures are derived with and without it.
func effectOf(view *projections.View, batch store.Batch, asOf, earliest domain.Date) (effect *Effect, err error) {
	err = view.Suppose(batch, func(supposed *projections.View) error {
		if asOf == 0 {
			asOf, err = books.LatestBaseDate(supposed, math.MaxInt32)
			if err != nil {
				return err
			}
			asOf = max(asOf, earliest.QuarterEnd())
		}
		before, err := results.Derive(view, asOf, results.Options{Brief: true})
		if err != nil {
			return err
		}
		after, err := results.Derive(supposed, asOf, results.Options{Brief: true})
		if err != nil {
			return err
		}
		effect = &Effect{AsOf: asOf}
		for _, name := range append([]figure.Name{"exposure.count", "exposure.sum_insured", "claims.net_paid"}, results.Headline()...) {
			was, _ := before.Figure(name)
			is, _ := after.Figure(name)
			if unit := cmp.Or(is.Unit, was.Unit); unit != "" {
				effect.Moves = append(effect.Moves, Move{name, unit, was.Value, is.Value})
			}
		}
		return nil
	})
	return effect, err
}
