package results

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections"
)

func (d *day) choice(of domain.Peril) projections.Choice {
	choice, err := d.view.RunInUse(of, d.asOf)
	d.fail(err)
	return choice
}

// choices returns a peril's runs. Before wind and flood were told apart, it had only one.
func (d *day) choices(of domain.Peril) (choices projections.Choices) {
	if d.withoutRuns {
		return choices
	}
	if d.method.Has(method.RunParts) {
		choices, err := d.view.RunsInUse(of, d.asOf)
		d.fail(err)
		return choices
	}
	if only := d.choice(of); only.Run.Event != nil {
		choices.Events = []projections.Choice{only}
		choices.Annual = choices.Events
	}
	return choices
}

// runInUse returns nil if the peril has no run.
func (d *day) runInUse(of domain.Peril) *catastrophe.Run {
	d.checkAdoption(of, d.choice(of))
	choices := d.choices(of)
	run := d.joinedRun(choices.Events, choices.Replaced)
	if len(choices.All()) > len(choices.Events) {
		run.Annual = d.joinedRun(choices.Annual, nil)
	}
	return run
}

// joinedRun returns the first of the runs, with the second as its flood.
func (d *day) joinedRun(chosen []projections.Choice, replaced map[domain.Seq]projections.Choice) *catastrophe.Run {
	if len(chosen) == 0 || chosen[0].Run.Event == nil {
		return nil
	}
	choice := chosen[0]
	return &catastrophe.Run{
		Run: choice.Run.Event, Seq: choice.Run.Seq, Adoption: choice.Adoption.Seq,
		Table:    func() (*curve.Table, error) { return d.view.Losses(choice.Run) },
		Flood:    d.joinedRun(chosen[1:], replaced),
		Replaced: d.joinedRun([]projections.Choice{replaced[choice.Run.Seq]}, nil),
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
		for i, choice := range d.choices(of).All() {
			e := choice.Run.Event
			run := Run{
				Seq: choice.Run.Seq, Peril: of, Effective: e.Effective, Model: e.Model, Name: e.Name, Basis: e.Basis, Years: e.Years,
				Sources: e.Sources, Approach: e.Approach, AttestedBy: e.AttestedBy, Illustrative: e.Illustrative,
				RecordedBy: choice.Run.User, RecordedOn: domain.DateOf(choice.Run.Time), Factor: d.losses.FactorOf(of, choice.Run.Seq),
				Part: e.Part, Curve: e.Curve, Weights: e.Weights,
			}
			if choice.Adoption.Event != nil {
				run.Adopted = choice.Adoption.Event.Reason
			}
			if charted && i == 0 {
				run.Occurrence, run.Aggregate = d.curves(of, curve.OEP), d.curves(of, curve.AEP)
			}
			runs = append(runs, run)
		}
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
		if d.method.Has(method.TreatyTerms) {
			return cmp.Or(reinsurance.Compare(&a.Treaty, &b.Treaty), cmp.Compare(a.Seq, b.Seq))
		}
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Attachment, b.Attachment), cmp.Compare(a.Seq, b.Seq))
	})
	return slices.CompactFunc(listed, func(a, b Treaty) bool { return a.Seq == b.Seq })
}
