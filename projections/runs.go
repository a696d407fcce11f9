package projections

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// Choice is the model run that figures use for one peril on one date.
type Choice struct {
	// Run has a nil Event if there is none.
	Run Recorded[*event.Run]
	// Adoption has a nil Event unless the run was chosen by one.
	Adoption Recorded[*event.Adoption]
}

// RunInUse returns a peril's run on a date. Of the adoptions in effect by then, the
// last in the log decides. Without one, or if its run has been voided, the run with
// the latest effective date is used, and of equals the last in the log. It does
// not tell wind from flood: RunsInUse does.
func (v *View) RunInUse(peril domain.Peril, on domain.Date) (Choice, error) {
	runs, err := All[event.Run](v)
	if err != nil {
		return Choice{}, err
	}
	adoptions, err := All[event.Adoption](v)
	if err != nil {
		return Choice{}, err
	}
	return candidatesOn(runs, adoptions, peril, on).choose(), nil
}

// Losses returns a run's loss table.
func (v *View) Losses(run Recorded[*event.Run]) (*curve.Table, error) {
	stored, err := v.File(run.Seq, run.Event.Files, event.LossesFile)
	if err != nil {
		return nil, err
	}
	losses, err := curve.Decode(stored)
	if err != nil || !run.Event.HasDetail() {
		return losses, err
	}
	detail, err := v.File(run.Seq, run.Event.Files, event.DetailFile)
	if err != nil {
		return nil, err
	}
	return losses.WithDetail(detail)
}
