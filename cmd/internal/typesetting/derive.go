package typesetting

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
)

// Derive returns the figures document of a filing: the results with their review, which says why
// the statutory ratio has moved since the prior quarter-end. A method of 0 is the newest.
func Derive(view *projections.View, asOf domain.Date, method int) (*results.Results, error) {
	now, err := results.Derive(view, asOf, results.Options{Method: method, Filing: true})
	if err != nil || now.Review == nil || len(now.Missing) > 0 {
		return now, err
	}
	ratio := results.Stem(now.Basis).Figure("ratio")
	if now.Prior.Figures[ratio] == "" {
		return now, nil
	}
	wanted := append(diff.Behind(ratio), ratio)
	then := &results.Results{Method: now.Method, AsOf: now.Prior.AsOf}
	for _, f := range now.Figures {
		if value := now.Prior.Figures[f.Name]; value != "" && slices.Contains(wanted, f.Name) {
			then.Figures = append(then.Figures, figure.Figure{Name: f.Name, Unit: f.Unit, Value: value})
		}
	}
	moved, err := diff.Between(diff.Side{View: view, Results: then}, diff.Side{View: view, Results: now},
		diff.Options{ByKind: true, Wanted: func(name figure.Name) bool { return slices.Contains(wanted, name) }})
	bridge, _ := moved.Bridge(ratio)
	now.Review.Moves = bridge.Spans
	return now, err
}
