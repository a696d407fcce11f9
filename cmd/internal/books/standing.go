package books

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Overtaking is projected.Overtaking, from the kept answers where they hold.
func Overtaking(view *projections.View, f *projected.Filing) ([]projected.Change, error) {
	return kept.Ask(view, overtaking{aboutFiling{f.ID, f.AsOf}})
}

// Drift is projected.DriftOf, from the kept answers where they hold. An approval must not rest on it.
func Drift(view *projections.View, f *projected.Filing) (projected.Drift, error) {
	return kept.Ask(view, drifting{aboutFiling{f.ID, f.AsOf}})
}

// Corrected is projected.Correct, from the kept answers where they hold.
func Corrected(view *projections.View, f *projected.Filing) (projected.Corrected, error) {
	if f.Prepared.Event.Method == results.Method {
		return projected.Corrected{}, nil
	}
	return kept.Ask(view, correcting{aboutFiling{f.ID, f.AsOf}})
}

// The questions that set a filing beside the books.
type (
	overtaking struct{ aboutFiling }
	drifting   struct{ aboutFiling }
	correcting struct{ aboutFiling }
)

func init() {
	kept.Declare(overtaking{})
	kept.Declare(drifting{})
	kept.Declare(correcting{})
}

func (q overtaking) Derive(view *projections.View) ([]projected.Change, error) {
	return beside(view, q.Filing, projected.Overtaking)
}

func (q drifting) Derive(view *projections.View) (projected.Drift, error) {
	return beside(view, q.Filing, projected.DriftOf)
}

func (q correcting) Derive(view *projections.View) (projected.Corrected, error) {
	return beside(view, q.Filing, projected.Correct)
}

type aboutFiling struct {
	Filing event.FilingID
	AsOf   domain.Date
}

func (q aboutFiling) Through() domain.Date { return q.AsOf }

func beside[A any](
	view *projections.View, id event.FilingID, compare func(*results.Results, *projections.View) (A, error),
) (none A, _ error) {
	register, err := projected.In(view)
	if err != nil {
		return none, err
	}
	f, err := register.Find(id)
	if err != nil {
		return none, err
	}
	filed, _, err := f.Document(view)
	if err != nil {
		return none, err
	}
	return compare(filed, view)
}
