package results

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

func (d *day) noWindRun() figure.Term {
	return figure.Missing(domain.Say("calc.no_wind_run", domain.Value("date", d.asOf)))
}

// limit records the net wind and flood loss with a return period of 70 years.
func (d *day) limit() figure.Term {
	wind := d.peril(domain.WindFlood)
	if wind == nil {
		return d.sheet.Yen("limit70.net", d.noWindRun())
	}
	return d.sheet.Yen("limit70.net", d.onChosenCurve(wind.netAt))
}

// onChosenCurve reads the limit from the occurrence curve, unless the company chose the aggregate one.
func (d *day) onChosenCurve(at func(curve.Measure, figure.Term) figure.Term) figure.Term {
	measure := curve.OEP
	if d.entered.Is(items.LimitOnAggregate) {
		measure = curve.AEP
	}
	loss := at(measure, d.rule("limit.return_period"))
	return d.entered.Choose(items.LimitOnAggregate, loss, loss)
}

// recordLimit records the limit, and how the treaties bring the gross loss down to it.
func (d *day) recordLimit() {
	net, wind := d.limit(), d.peril(domain.WindFlood)
	// JER writes nothing but household earthquake cover, so it has no such run to give.
	if !d.entered.Is(items.IsJER) {
		d.sheet.Require(net)
	}
	if d.filed {
		d.listTreaties()
	}
	if wind == nil {
		d.sheet.Yen("limit70.gross", d.noWindRun())
		return
	}
	gross := d.sheet.Yen("limit70.gross", d.onChosenCurve(wind.grossAt))
	ceded := d.sheet.Yen("limit70.ceded", gross.Minus(net))
	if !d.filed && !d.compared {
		return
	}
	period := d.rule("limit.return_period")
	d.sheet.Yen("limit70.aggregate_gross", wind.grossAt(curve.AEP, period))
	d.sheet.Yen("limit70.aggregate_net", wind.netAt(curve.AEP, period))
	if added := wind.Event.Comonotone70; added != nil {
		d.sheet.Yen("limit70.comonotone", wind.netOf("net_comonotone", *added))
	}
	if loss, known := gross.Yen(); known && len(wind.treaties) > 0 {
		unexplained := ceded.Minus(wind.recordCessions(gross, loss))
		if rest, _ := unexplained.Yen(); rest != 0 {
			d.sheet.Yen("limit70.other_events", unexplained)
		}
	}
}

// recordCessions records what each treaty pays of the gross 70-year loss, and
// in an average year. It returns the total of the former.
func (p *peril) recordCessions(gross figure.Term, loss domain.Yen) figure.Term {
	_, amounts := p.programme.Split(loss)
	var cessions []figure.Term
	for i, treaty := range p.treaties {
		its := stem("limit70.treaty", treaty.Event.Treaty)
		ceded := figure.Call("ceded", domain.Whole(int64(amounts[i])), gross).From(treaty.Seq)
		cessions = append(cessions, p.day.sheet.Yen(its.Figure("ceded"), p.afterTreaties(ceded)))
		if !p.day.filed {
			continue
		}
		recoveries, err := p.programme.Ceded(p.gross.Table, i)
		if p.day.fail(err); err == nil {
			p.day.sheet.Yen(its.Figure("mean_ceded"), p.afterTreaties(p.reading("ceded_mean", recoveries.Mean()).From(treaty.Seq)))
		}
	}
	return figure.Sum(cessions...)
}

func (d *day) listTreaties() {
	listed := &d.results.Treaties
	for _, against := range domain.Perils() {
		for _, treaty := range d.treatiesInForce(against) {
			if !slices.ContainsFunc(*listed, func(t Treaty) bool { return t.Seq == treaty.Seq }) {
				*listed = append(*listed, Treaty{treaty.Seq, *treaty.Event, stem("limit70.treaty", treaty.Event.Treaty)})
			}
		}
	}
	slices.SortFunc(*listed, func(a, b Treaty) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Attachment, b.Attachment), cmp.Compare(a.Seq, b.Seq))
	})
}

// fund records the large natural catastrophe fund: the expected annual net loss
// from disasters at or beyond the 30-year point, over the perils that have a run.
// Only wind and flood is required, so another run that has no such point is left out.
func (d *day) fund() figure.Term {
	var perils []figure.Term
	for _, of := range domain.Perils() {
		if p := d.peril(of); p != nil {
			if d.filed {
				p.mean()
			}
			share := d.sheet.Yen(p.name("fund"), p.largeDisasters())
			if lacks := share.Lacks(); of != domain.WindFlood && len(lacks) == 1 && lacks[0].Code == "calc.run_too_short" {
				d.sheet.Warn(domain.Say("calc.fund_without_short_run", lacks[0].Args...))
				continue
			}
			perils = append(perils, share)
		}
	}
	if len(perils) == 0 {
		return d.sheet.Yen("reserve.fund", d.noWindRun())
	}
	return d.sheet.Yen("reserve.fund", figure.Sum(perils...))
}

func (p *peril) largeDisasters() figure.Term {
	function, read := "net_mean_beyond", func(years int64) (domain.Yen, bool) { return p.gross.MeanBeyond(years, p.net.Table) }
	if p.day.entered.Is(items.FundExcessOnly) {
		function, read = "net_mean_excess", p.meanExcess
	}
	loss := p.afterTreaties(p.atPeriod(function, p.day.rule("fund.return_period"), read))
	return p.day.entered.Choose(items.FundExcessOnly, loss, loss)
}

// meanExcess is the expected annual amount by which net losses pass a point of the net curve.
func (p *peril) meanExcess(period int64) (domain.Yen, bool) {
	point, ok := p.net.at(curve.OEP, period)
	if !ok {
		return 0, false
	}
	excess, err := p.net.MapEvents(func(loss domain.Yen) domain.Yen { return max(loss-point, 0) })
	if p.day.fail(err); err != nil {
		return 0, false
	}
	return excess.Mean(), true
}
