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
// the latest effective date is used, and of equals the last in the log.
func (v *View) RunInUse(peril domain.Peril, on domain.Date) (Choice, error) {
	runs, err := All[event.Run](v)
	if err != nil {
		return Choice{}, err
	}
	adoptions, err := All[event.Adoption](v)
	if err != nil {
		return Choice{}, err
	}
	var adoption Recorded[*event.Adoption]
	for _, a := range adoptions {
		if a.Event.Peril == peril && a.Event.Effective <= on {
			adoption = a
		}
	}
	var latest Recorded[*event.Run]
	for _, run := range runs {
		switch {
		case run.Event.Peril != peril || run.Event.Effective > on:
		case adoption.Event != nil && adoption.Event.Run == run.Seq:
			return Choice{run, adoption}, nil
		case latest.Event == nil || run.Event.Effective >= latest.Event.Effective:
			latest = run
		}
	}
	return Choice{Run: latest}, nil
}

// Losses returns a run's loss table.
func (v *View) Losses(run Recorded[*event.Run]) (*curve.Table, error) {
	stored, err := v.File(run.Seq, run.Event.Files, event.LossesFile)
	if err != nil {
		return nil, err
	}
	return curve.Decode(stored)
}
