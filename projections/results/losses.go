package results

import (
	"errors"
	"fmt"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections"
)

// losses is a loss table that remembers what has been read from it, since each
// reading is a pass over the whole table.
type losses struct {
	*curve.Table
	points map[curve.Measure]map[int64]domain.Yen
	charts map[curve.Measure][]Point
}

func remembering(table *curve.Table) *losses {
	return &losses{table, map[curve.Measure]map[int64]domain.Yen{curve.OEP: {}, curve.AEP: {}}, map[curve.Measure][]Point{}}
}

func (l *losses) at(measure curve.Measure, period int64) (domain.Yen, bool) {
	if _, done := l.points[measure][period]; !done {
		point, ok := l.At(measure, period)
		if !ok {
			return 0, false
		}
		l.points[measure][period] = point.Loss
	}
	return l.points[measure][period], true
}

func (l *losses) chart(measure curve.Measure) []Point {
	if l.charts[measure] == nil {
		for _, point := range l.Chart(measure) {
			l.charts[measure] = append(l.charts[measure], Point{point.Period, point.Loss})
		}
	}
	return l.charts[measure]
}

// portfolio is a run's losses at one level of exposure, under one set of
// treaties. Dates that agree in all three share it.
type portfolio struct {
	key        string
	gross, net *losses
	programme  *reinsurance.Programme
	// unusable says why there are no losses.
	unusable *domain.Message
}

func (b *books) portfolio(run projections.Recorded[*event.Run], factor domain.Ratio, treaties []projections.Recorded[*event.Treaty]) *portfolio {
	key := fmt.Sprint(run.Seq, factor)
	var terms []*event.Treaty
	for _, treaty := range treaties {
		key, terms = fmt.Sprint(key, " ", treaty.Seq), append(terms, treaty.Event)
	}
	if last := b.portfolios[run.Event.Peril]; last != nil && last.key == key {
		return last
	}
	p, err := b.newPortfolio(run, factor, terms)
	if fault, refused := errors.AsType[*domain.Fault](err); refused && fault.Kind == domain.Refused {
		p = &portfolio{unusable: &fault.Message}
	} else if err != nil {
		b.fail(err)
		p = &portfolio{unusable: &domain.Message{}}
	}
	p.key, b.portfolios[run.Event.Peril] = key, p
	return p
}

func (b *books) newPortfolio(run projections.Recorded[*event.Run], factor domain.Ratio, treaties []*event.Treaty) (*portfolio, error) {
	if b.tables[run.Seq] == nil {
		table, err := b.view.Losses(run)
		if err != nil {
			return nil, err
		}
		b.tables[run.Seq] = remembering(table)
	}
	p := &portfolio{gross: b.tables[run.Seq]}
	scaled, err := p.gross.Scale(factor)
	if err != nil {
		return nil, err
	}
	if scaled != p.gross.Table {
		p.gross = remembering(scaled)
	}
	if p.programme, err = reinsurance.New(treaties); err != nil {
		return nil, err
	}
	net, err := p.programme.Net(scaled)
	if p.net = p.gross; net != scaled {
		p.net = remembering(net)
	}
	return p, err
}

// peril is the company's losses from one peril on a base date: its run, scaled
// by the exposure since, before and after the treaties in force.
type peril struct {
	projections.Recorded[*event.Run]
	adoption projections.Recorded[*event.Adoption]
	*portfolio
	day *day
	// growth is the sum insured now over that on the run's date. factor is the
	// same, unless the company has turned scaling off.
	growth, factor figure.Term
	treaties       []projections.Recorded[*event.Treaty]
}

// peril returns nil if there is no run.
func (d *day) peril(of domain.Peril) *peril {
	if p, done := d.perils[of]; done {
		return p
	}
	choice, err := d.view.RunInUse(of, d.asOf)
	d.fail(err)
	d.checkAdoption(of, choice)
	if choice.Run.Event == nil {
		d.perils[of] = nil
		return nil
	}
	p := &peril{Recorded: choice.Run, adoption: choice.Adoption, day: d}
	d.perils[of] = p

	// Household earthquake cover is wholly ceded, so it is in none of the company's own curves.
	insured := func(on domain.Date) figure.Term {
		return d.sum(figure.Rows{Measure: figure.SumInsured, To: on, Peril: of, ExceptLine: domain.HouseholdQuake})
	}
	then := d.sheet.Yen(p.name("exposure_then"), insured(p.Event.Effective))
	now := d.sheet.Yen(p.name("exposure_now"), insured(d.asOf))
	p.growth = figure.If(then.Above(figure.Int(0)), now.Over(then), figure.Int(1))
	p.factor = d.sheet.Factor(p.name("factor"), d.entered.Choose(items.UnscaledRuns, figure.Int(1), p.growth).From(p.Seq))

	if p.Event.Basis != event.Net {
		p.treaties = d.treatiesInForce(of)
	}
	exact := p.factor.Rat()
	p.portfolio = d.books.portfolio(p.Recorded, domain.Fraction(exact.Num().Int64(), exact.Denom().Int64()), p.treaties)
	p.check()
	return p
}

func (d *day) treatiesInForce(against domain.Peril) (inForce []projections.Recorded[*event.Treaty]) {
	recorded := map[*event.Treaty]projections.Recorded[*event.Treaty]{}
	var all []*event.Treaty
	for _, treaty := range d.treaties {
		recorded[treaty.Event], all = treaty, append(all, treaty.Event)
	}
	for _, treaty := range reinsurance.InForce(all, against, d.asOf) {
		inForce = append(inForce, recorded[treaty])
	}
	return inForce
}

func (p *peril) name(part string) figure.Name {
	return stem("run", p.Event.Peril.String()).Figure(part)
}

// reading returns an amount read from the scaled losses, citing the run.
func (p *peril) reading(function string, amount domain.Yen, args ...figure.Term) figure.Term {
	term := figure.Call(function, domain.Whole(int64(amount)), append(args, p.factor)...).From(p.Seq)
	if p.adoption.Event != nil {
		term = term.From(p.adoption.Seq)
	}
	return term
}

// afterTreaties cites the treaties too.
func (p *peril) afterTreaties(term figure.Term) figure.Term {
	for _, treaty := range p.treaties {
		term = term.From(treaty.Seq)
	}
	return term
}

// atPeriod reads an amount that depends on a return period, which the run must be long enough for.
func (p *peril) atPeriod(function string, period figure.Term, read func(years int64) (domain.Yen, bool)) figure.Term {
	years, known := period.Yen()
	switch {
	case p.unusable != nil:
		return figure.Missing(*p.unusable)
	case !known:
		return period
	}
	amount, ok := read(int64(years))
	if !ok {
		return figure.Missing(domain.Say("calc.run_too_short", domain.Word("peril", p.Event.Peril.Label()),
			domain.Number("run", p.Seq), domain.Count("years", p.net.Years()), domain.Count("period", years)))
	}
	return p.reading(function, amount, period)
}

func (p *peril) grossAt(measure curve.Measure, period figure.Term) figure.Term {
	if p.Event.Basis == event.Net {
		return figure.Missing(domain.Say("calc.run_is_net", domain.Number("run", p.Seq)))
	}
	return p.atPeriod("gross_"+measure.String(), period, func(years int64) (domain.Yen, bool) { return p.gross.at(measure, years) })
}

func (p *peril) netAt(measure curve.Measure, period figure.Term) figure.Term {
	return p.afterTreaties(p.atPeriod("net_"+measure.String(), period, func(years int64) (domain.Yen, bool) { return p.net.at(measure, years) }))
}

// netOf scales one loss that the run recorded, and nets it as the first event of a year.
func (p *peril) netOf(function string, recorded domain.Yen) figure.Term {
	if p.unusable != nil {
		return figure.Missing(*p.unusable)
	}
	gross, fits := figure.Int(recorded).Times(p.factor).Yen()
	if !fits {
		return figure.Missing(domain.Say("domain.overflow"))
	}
	net, _ := p.programme.Split(gross)
	return p.afterTreaties(p.reading(function, net, figure.Int(recorded)))
}

// mean records the expected annual net loss.
func (p *peril) mean() figure.Term {
	if p.unusable != nil {
		return figure.Missing(*p.unusable)
	}
	if recorded := p.day.sheet.Term(p.name("mean")); recorded.Known() {
		return recorded
	}
	return p.day.sheet.Yen(p.name("mean"), p.afterTreaties(p.reading("net_mean", p.net.Mean())))
}
