package results

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

func (d *day) choice(of domain.Peril) projections.Choice {
	choice, err := d.view.RunInUse(of, d.asOf)
	d.fail(err)
	return choice
}

// runInUse returns nil if the peril has no run.
func (d *day) runInUse(of domain.Peril) *catastrophe.Run {
	choice := d.choice(of)
	d.checkAdoption(of, choice)
	if choice.Run.Event == nil {
		return nil
	}
	return &catastrophe.Run{
		Run: choice.Run.Event, Seq: choice.Run.Seq, Adoption: choice.Adoption.Seq,
		Table: func() (*curve.Table, error) { return d.view.Losses(choice.Run) },
	}
}

// checkAdoption warns if the run adopted for a peril has been voided.
func (d *day) checkAdoption(of domain.Peril, choice projections.Choice) {
	adoptions, err := projections.All[event.Adoption](d.view)
	d.fail(err)
	for _, adoption := range slices.Backward(adoptions) {
		if a := adoption.Event; a.Peril == of && a.Effective <= d.asOf {
			if a.Run != 0 && choice.Adoption.Event == nil {
				d.sheet.Warn(domain.Say("calc.adopted_run_unusable", domain.Word("peril", of.Label()), domain.Number("run", a.Run)))
			}
			return
		}
	}
}

// describeRuns lists the runs in use, with or without the points of their curves.
func (d *day) describeRuns(charted bool) (runs []Run) {
	for _, of := range domain.Perils() {
		choice := d.choice(of)
		e := choice.Run.Event
		if e == nil {
			continue
		}
		run := Run{
			Seq: choice.Run.Seq, Peril: of, Effective: e.Effective, Model: e.Model, Name: e.Name, Basis: e.Basis, Years: e.Years,
			Sources: e.Sources, Approach: e.Approach, AttestedBy: e.AttestedBy, Illustrative: e.Illustrative,
			RecordedBy: choice.Run.User, RecordedOn: domain.DateOf(choice.Run.Time),
			Factor: catastrophe.RunFigures.Name(of.String(), "factor"),
		}
		if choice.Adoption.Event != nil {
			run.Adopted = choice.Adoption.Event.Reason
		}
		if charted {
			run.Occurrence, run.Aggregate = d.curves(of, curve.OEP), d.curves(of, curve.AEP)
		}
		runs = append(runs, run)
	}
	return runs
}

func (d *day) curves(of domain.Peril, measure curve.Measure) Curves {
	gross, net := d.losses.Curves(of, measure)
	return Curves{Gross: pointsOf(gross), Net: pointsOf(net)}
}

func pointsOf(chart []curve.Point) (points []Point) {
	for _, p := range chart {
		points = append(points, Point{p.Period, p.Loss})
	}
	return points
}

// describeTreaties lists the treaties in force against any peril, by priority.
func (d *day) describeTreaties() (listed []Treaty) {
	for _, against := range domain.Perils() {
		for _, t := range d.losses.TreatiesInForce(against) {
			listed = append(listed, Treaty{t.Seq, *t.Treaty, Stem(catastrophe.TreatyFigures.Name(t.Treaty.Treaty))})
		}
	}
	slices.SortFunc(listed, func(a, b Treaty) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Attachment, b.Attachment), cmp.Compare(a.Seq, b.Seq))
	})
	return slices.CompactFunc(listed, func(a, b Treaty) bool { return a.Seq == b.Seq })
}
