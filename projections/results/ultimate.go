package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
)

// ultimateEstimates returns the estimate that holds for each disaster and line. One of 0 withdraws those before it.
func (d *day) ultimateEstimates() (holding []projections.Recorded[*event.Estimate]) {
	for _, e := range d.ultimates {
		if e.Event.Effective > d.asOf {
			continue
		}
		i := slices.IndexFunc(holding, func(h projections.Recorded[*event.Estimate]) bool {
			return h.Event.Disaster == e.Event.Disaster && h.Event.Line == e.Event.Line
		})
		if i < 0 {
			holding = append(holding, e)
		} else if holding[i].Event.Effective <= e.Event.Effective {
			holding[i] = e
		}
	}
	return slices.DeleteFunc(holding, func(e projections.Recorded[*event.Estimate]) bool { return e.Event.Amount == 0 })
}

// ultimateEstimate has no Event if there is none.
func (d *day) ultimateEstimate(disaster string, line domain.Line) projections.Recorded[*event.Estimate] {
	for _, e := range d.ultimateEstimates() {
		if e.Event.Disaster == disaster && e.Event.Line == line {
			return e
		}
	}
	return projections.Recorded[*event.Estimate]{}
}

func (d *day) isEstimated(disaster string) bool {
	return slices.ContainsFunc(d.ultimateEstimates(), func(e projections.Recorded[*event.Estimate]) bool {
		return e.Event.Disaster == disaster
	})
}

// reported is what a disaster's claims on a line have cost so far: paid, before any recovery, and outstanding.
func (d *day) reported(disaster string, line domain.Line) figure.Term {
	rows := figure.Rows{Disaster: disaster, Line: line}
	return d.sum(upTo(d.asOf, figure.Paid, rows)).Plus(d.sum(upTo(d.asOf, figure.Outstanding, rows)))
}

// unreported is what a disaster's estimate on a line adds to its reported claims. It is nil without an estimate.
func (d *day) unreported(disaster string, line domain.Line) figure.Term {
	e := d.ultimateEstimate(disaster, line)
	if e.Event == nil {
		return figure.Int(0)
	}
	return figure.Max(figure.Int(0), figure.Entered(domain.Whole(int64(e.Event.Amount)), e.Seq).Minus(d.reported(disaster, line)))
}

// hasUnreported reports whether a disaster has an estimate above its reported claims on a line or, for line 0, on any.
func (d *day) hasUnreported(disaster string, line domain.Line) bool {
	return slices.ContainsFunc(d.ultimateEstimates(), func(e projections.Recorded[*event.Estimate]) bool {
		return e.Event.Disaster == disaster && (line == 0 || e.Event.Line == line) &&
			d.unreported(disaster, e.Event.Line).Above(figure.Int(0)).Holds()
	})
}

// recordUltimates records the unreported and ultimate claims of each disaster shown that has an estimate.
func (d *day) recordUltimates() {
	var inAll []figure.Term
	for _, disaster := range d.results.Disasters {
		if !d.isEstimated(disaster.ID) {
			continue
		}
		var unreported, ultimate []figure.Term
		for _, part := range disaster.Lines {
			ofLine := d.sheet.Yen(part.Stem.Figure("unreported"), d.unreported(disaster.ID, part.Line))
			unreported = append(unreported, ofLine)
			ultimate = append(ultimate, d.sheet.Yen(part.Stem.Figure("ultimate"), d.reported(disaster.ID, part.Line).Plus(ofLine)))
			d.checkEstimate(disaster.ID, part.Line)
		}
		inAll = append(inAll, d.sheet.Yen(disaster.Stem.Figure("unreported"), figure.Sum(unreported...)))
		d.sheet.Yen(disaster.Stem.Figure("ultimate"), figure.Sum(ultimate...))
	}
	if len(inAll) > 0 {
		d.sheet.Yen("claims.unreported", figure.Sum(inAll...))
	}
}

// checkEstimate finds an estimate that the claims have overtaken, and one that is a year old and still adds to them.
func (d *day) checkEstimate(disaster string, line domain.Line) {
	e := d.ultimateEstimate(disaster, line).Event
	if e == nil {
		return
	}
	reported, _ := d.reported(disaster, line).Yen()
	args := []domain.Arg{
		domain.Text("disaster", disaster), domain.Word("line_label", line.Label()), domain.Value("date", e.Effective),
		domain.Value("estimate", e.Amount), domain.Value("reported", reported),
	}
	if reported > e.Amount {
		d.sheet.Warn(domain.Say("input_estimates.overtaken", args...))
	} else if reported < e.Amount && e.Effective <= d.asOf.MonthEnd(-12) {
		d.sheet.Warn(domain.Say("input_estimates.old", args...))
	}
}
