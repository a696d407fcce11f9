package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
)

// Choice is the run in use for a peril. Its Event is nil if there is none.
type Choice struct {
	projections.Recorded[*event.Run]
	// Adoption is what chose it. Its Event is nil if the run is simply the latest.
	Adoption projections.Recorded[*event.Adoption]
	// Withdrawn is the id of a run that was adopted but has since been voided.
	Withdrawn domain.Seq
}

// ChooseRun returns the run that stands for a peril on a date: the one adopted
// for that date, or else the one with the latest effective date up to it. Among
// equal dates the last recorded wins.
func ChooseRun(view *projections.View, peril domain.Peril, on domain.Date) (Choice, error) {
	runs, err := projections.All[event.Run](view)
	if err != nil {
		return Choice{}, err
	}
	adoptions, err := projections.All[event.Adoption](view)
	if err != nil {
		return Choice{}, err
	}
	var choice Choice
	for _, run := range runs {
		if run.Event.Peril == peril && run.Event.Effective <= on && (choice.Event == nil || run.Event.Effective >= choice.Event.Effective) {
			choice.Recorded = run
		}
	}
	var last projections.Recorded[*event.Adoption]
	for _, adoption := range adoptions {
		if a := adoption.Event; a.Peril == peril && a.Effective <= on && (last.Event == nil || a.Effective >= last.Event.Effective) {
			last = adoption
		}
	}
	if last.Event == nil || last.Event.Run == 0 {
		return choice, nil
	}
	i := slices.IndexFunc(runs, func(run projections.Recorded[*event.Run]) bool {
		return run.Seq == last.Event.Run && run.Event.Peril == peril
	})
	if i < 0 {
		choice.Withdrawn = last.Event.Run
		return choice, nil
	}
	return Choice{Recorded: runs[i], Adoption: last}, nil
}

// describeRuns lists the runs in use, with or without the points of their curves.
func (d *day) describeRuns(charted bool) (runs []Run) {
	for _, of := range domain.Perils() {
		p := d.peril(of)
		if p == nil {
			continue
		}
		e := p.Event
		run := Run{
			Seq: p.Seq, Peril: of, Effective: e.Effective, Model: e.Model, Name: e.Name, Basis: e.Basis, Years: e.Years,
			Sources: e.Sources, Approach: e.Approach, AttestedBy: e.AttestedBy, Illustrative: e.Illustrative,
			RecordedBy: p.User, RecordedOn: domain.DateOf(p.Time), Factor: p.name("factor"),
		}
		if p.Adoption.Event != nil {
			run.Adopted = p.Adoption.Event.Reason
		}
		if charted && p.unusable == nil {
			run.Occurrence, run.Aggregate = p.curves(curve.OEP), p.curves(curve.AEP)
		}
		runs = append(runs, run)
	}
	return runs
}

func (p *peril) curves(measure curve.Measure) Curves {
	curves := Curves{Net: p.net.chart(measure)}
	if p.Event.Basis != event.Net {
		curves.Gross = p.gross.chart(measure)
	}
	return curves
}

// check warns of what makes a run doubtful on the base date.
func (p *peril) check() {
	d, run := p.day, p.Event
	warn := func(code domain.Code, args ...domain.Arg) {
		d.sheet.Warn(domain.Say(code, append(args, domain.Word("peril", run.Peril.Label()), domain.Number("run", p.Seq))...))
	}
	months, _ := d.entered.Setting(items.RunAgeMonths).Yen()
	_, _, dayOfMonth := run.Effective.Time().Date()
	if last := min(run.Effective.MonthEnd(int(months)-1)+domain.Date(dayOfMonth), run.Effective.MonthEnd(int(months))); d.asOf > last {
		warn("calc.run_old", domain.Value("date", run.Effective), domain.Count("months", months))
	}
	one, tolerance := figure.Int(1), d.entered.Setting(items.ExposureTolerance)
	if p.growth.Above(one.Plus(tolerance)).Holds() || p.growth.Below(one.Minus(tolerance)).Holds() {
		warn("calc.run_exposure_moved", domain.Text("factor", p.growth.Rat().FloatString(3)))
	}
	if run.Approach == "" || run.AttestedBy == "" {
		warn("calc.run_not_attested")
	}
	if run.Illustrative {
		warn("calc.run_illustrative")
	}
	for _, caveat := range run.Caveats {
		d.sheet.Warn(caveat)
	}
}
