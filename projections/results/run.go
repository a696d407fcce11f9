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
		if p.adoption.Event != nil {
			run.Adopted = p.adoption.Event.Reason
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
