package filings

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// Change is a figure with two values. A blank one means that it is absent.
type Change struct {
	Name   figure.Name `json:"name"`
	Unit   figure.Unit `json:"unit"`
	Before json.Number `json:"before,omitempty"`
	After  json.Number `json:"after,omitempty"`
}

// Changes returns the figures whose values differ, each after those it uses, and
// then those that only before has.
func Changes(before, after []figure.Figure) (changes []Change) {
	was := (&figure.Document{Figures: before}).Values()
	for _, f := range after {
		if was[f.Name] != f.Value {
			changes = append(changes, Change{f.Name, f.Unit, was[f.Name], f.Value})
		}
		delete(was, f.Name)
	}
	for _, f := range before {
		if _, gone := was[f.Name]; gone {
			changes = append(changes, Change{Name: f.Name, Unit: f.Unit, Before: f.Value})
		}
	}
	return changes
}

// ownChanges leaves out an earlier year's figures that only one side has. Publishing
// that year puts its closing balances in the place of their working, and moves nothing.
func ownChanges(before, after []figure.Figure) []Change {
	return slices.DeleteFunc(Changes(before, after), func(c Change) bool {
		return results.OfEarlierYear(c.Name) && (c.Before == "" || c.After == "")
	})
}

// Drift is how the books have moved away from a filing since it was prepared.
type Drift struct {
	// Figures are the base date's, as filed and as they are now. Those of the review are listed only if no other has moved.
	Figures []Change
	// Comparatives is set if the earlier quarters that the filing shows have changed.
	Comparatives bool
	// Arisen are the missing inputs and warnings that the filing does not list.
	Arisen []domain.Message
	// Outdated is set if the filing's method is not the newest.
	Outdated bool
}

// Any reports whether a reader of the filing would now be misled in any of these ways.
func (d Drift) Any() bool {
	return len(d.Figures) > 0 || d.Comparatives || len(d.Arisen) > 0 || d.Outdated
}

// DriftOf derives a filing's base date from a later view, by the filing's own method.
func DriftOf(filed *results.Results, view *projections.View) (Drift, error) {
	now, err := results.Derive(view, filed.AsOf, results.Options{Method: filed.Method, Filing: filed.Review != nil})
	if err != nil {
		return Drift{}, err
	}
	samePrior := func(a, b results.Prior) bool { return a.AsOf == b.AsOf && maps.Equal(a.Figures, b.Figures) }
	drift := Drift{
		Figures:      ownChanges(filed.Figures, now.Figures),
		Arisen:       arisen(&filed.Document, &now.Document),
		Outdated:     filed.Method != results.Method,
		Comparatives: !samePrior(filed.Prior, now.Prior) || !slices.EqualFunc(filed.History, now.History, samePrior),
	}
	if then, review := filed.Review, now.Review; then != nil && review != nil {
		drift.Comparatives = drift.Comparatives || !samePrior(then.YearEnd, review.YearEnd)
		if len(drift.Figures) == 0 {
			drift.Figures = Changes(then.Figures, review.Figures)
		}
	}
	return drift, nil
}

// arisen returns the missing inputs and warnings that only the later document has.
func arisen(earlier, later *figure.Document) []domain.Message {
	known := slices.Concat(earlier.Missing, earlier.Warnings)
	return slices.DeleteFunc(slices.Concat(later.Missing, later.Warnings), func(m domain.Message) bool {
		return slices.ContainsFunc(known, func(listed domain.Message) bool { return listed.String() == m.String() })
	})
}

// Overtaking returns the figures of a filing's base date that a later view gives
// differently. It costs less than DriftOf.
func Overtaking(filed *results.Results, view *projections.View) ([]Change, error) {
	now, err := results.Derive(view, filed.AsOf, results.Options{Method: filed.Method, Brief: true, ValuesOnly: true})
	if err != nil {
		return nil, err
	}
	return ownChanges(filed.Figures, now.Figures), nil
}
