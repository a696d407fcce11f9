package catastrophe

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// RunFigures are the figures about one peril's run.
var RunFigures = figure.Declare("run.{peril}.{part}", "figure.run")

// peril is the company's losses from one peril on a base date: its runs, scaled
// by the exposure since and joined, before and after the treaties in force.
type peril struct {
	*Run
	*portfolio
	company *Company
	// label names its figures, as in run.LABEL.factor.
	label string
	// sources are the run, and its Flood if it has one.
	sources []*source
	factor  figure.Term
	// basis is that of the run from which most reinsurance has already been taken.
	basis event.Basis
	// treaties are those that are applied, and needEvents those that cannot be, because a run has only annual totals.
	treaties, needEvents []Treaty
	// annual gives each year's total in place of these runs, or is nil.
	annual *peril
}

// peril returns nil if there is no run.
func (c *Company) peril(of domain.Peril) *peril {
	if c.perils == nil {
		c.perils = map[domain.Peril]*peril{}
	}
	if _, done := c.perils[of]; !done {
		c.perils[of] = c.newPeril(c.RunInUse(of), "")
	}
	return c.perils[of]
}

// newPeril records the factors of a peril's runs. The suffix sets the names of their figures apart.
func (c *Company) newPeril(run *Run, suffix string) *peril {
	if run == nil {
		return nil
	}
	p := &peril{Run: run, company: c, label: run.Peril.String() + suffix, basis: run.Basis}
	if run.Flood != nil && p.basis != event.Net && run.Flood.Basis != event.Gross {
		p.basis = run.Flood.Basis
	}
	if err := p.scale(suffix); err != nil {
		p.portfolio = c.Books.unusable(err)
		return p
	}
	p.treaties = c.withSupposed(p.applicableTreaties(), run.Peril)
	p.portfolio = c.Books.portfolio(p)
	p.annual = c.newPeril(run.Annual, "_annual")
	return p
}

// scale records the factor of each run, and of the peril as a whole.
func (p *peril) scale(suffix string) error {
	c := p.company
	recorded, err := c.Books.table(p.Run)
	if err != nil {
		return err
	}
	if p.Flood == nil {
		p.sources = []*source{c.newSource(p.Run, p.label, recorded, isAny)}
		p.factor = p.sources[0].factor
		return nil
	}
	floods, err := c.Books.table(p.Flood)
	if err != nil {
		return err
	}
	wind := c.newSource(p.Run, domain.Wind.String()+suffix, recorded, isWind)
	flood := c.newSource(p.Flood, domain.Flood.String()+suffix, floods, isFlood)
	p.sources = []*source{wind, flood}
	p.factor = c.Sheet.Factor(p.name("factor"), lossWeighted([]weighted{{wind.factor, wind.mean()}, {flood.factor, flood.mean()}}))
	return nil
}

func (p *peril) sourceOf(segment curve.Segment) *source {
	if isFlood(segment) {
		return p.sources[len(p.sources)-1]
	}
	return p.sources[0]
}

// reader returns the losses from which a curve is read. p may be nil.
func (p *peril) reader(measure curve.Measure) *peril {
	if p != nil && p.annual != nil && measure == curve.AEP {
		return p.annual
	}
	return p
}

func (p *peril) name(part string) figure.Name { return RunFigures.Name(p.label, part) }

// reading returns an amount read from the scaled losses, citing the runs.
func (p *peril) reading(function string, amount domain.Yen, args ...figure.Term) figure.Term {
	term := figure.Call(function, domain.Whole(int64(amount)), append(args, p.factor)...)
	for _, s := range p.sources {
		term = term.From(s.Seq)
		if s.Adoption != 0 {
			term = term.From(s.Adoption)
		}
	}
	return term
}

// afterTreaties cites the treaties too.
func (p *peril) afterTreaties(term figure.Term) figure.Term {
	return p.company.afterUse(term.From(seqsOf(p.treaties)...), p.treaties)
}

// atPeriod reads an amount that depends on a return period of one curve, which the runs must be able to give.
func (p *peril) atPeriod(
	function string, measure curve.Measure, period figure.Term, read func(years int64) (domain.Yen, bool),
) figure.Term {
	years, known := period.Yen()
	switch {
	case p.unusable != nil:
		return figure.Missing(*p.unusable)
	case !known:
		return period
	}
	amount, ok := read(int64(years))
	if !ok {
		return figure.Missing(p.whyNot(measure, int64(years)))
	}
	return p.reading(function, amount, period)
}

// whyNot names the run that cannot give a point of a curve. A period of 0 stands for the curve as a whole.
func (p *peril) whyNot(measure curve.Measure, period int64) (why domain.Message) {
	for _, s := range p.sources {
		peril, run := domain.Word("peril", s.Label()), domain.Number("run", s.Seq)
		switch reach := s.recorded.Reach; {
		case reach.Lacks[measure]:
			return domain.Say(domain.Code("calc.curve_lacks_"+measure.String()), peril, run)
		case reach.Listed() && period > 0 && (period < reach.Shortest || period > reach.Longest):
			return domain.Say("calc.curve_lacks_period", peril, run,
				domain.Count("shortest", reach.Shortest), domain.Count("longest", reach.Longest), domain.Count("period", period))
		case why.Code == "" || s.recorded.Years < period:
			years := cmp.Or(reach.Longest, s.recorded.Years)
			why = domain.Say("calc.run_too_short", peril, run, domain.Count("years", years), domain.Count("period", period))
		}
	}
	return why
}

func (p *peril) hasGross() bool { return p.unusable == nil && p.basis != event.Net }

func (p *peril) grossAt(measure curve.Measure, period figure.Term) figure.Term {
	from := p.reader(measure)
	if from.basis == event.Net {
		net := from.Run
		if net.Basis != event.Net {
			net = net.Flood
		}
		return figure.Missing(domain.Say("calc.run_is_net", domain.Number("run", net.Seq)))
	}
	function := "gross_" + measure.String()
	read := func(years int64) (domain.Yen, bool) { return from.read(function, from.gross, measure, years) }
	return from.atPeriod(function, measure, period, read)
}

func (p *peril) netAt(measure curve.Measure, period figure.Term) figure.Term {
	return p.reader(measure).netPoint("net_", measure, period)
}

// fireNetAt is netAt for the fire line's losses.
func (p *peril) fireNetAt(measure curve.Measure, period figure.Term) figure.Term {
	return p.reader(measure).only(isFire).netPoint("fire_net_", measure, period)
}

func (p *peril) netPoint(function string, measure curve.Measure, period figure.Term) figure.Term {
	function += measure.String()
	read := func(years int64) (domain.Yen, bool) { return p.read(function, p.net, measure, years) }
	return p.afterTreaties(p.atPeriod(function, measure, period, read))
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
	net, _ := p.cover.Split(gross)
	return p.afterTreaties(p.reading(function, net, figure.Int(recorded)))
}

// mean records the expected annual net loss.
func (p *peril) mean() figure.Term {
	if p.unusable != nil {
		return figure.Missing(*p.unusable)
	}
	if p.net.Reach.Lacks[curve.AEP] {
		return p.company.Sheet.Yen(p.name("mean"), figure.Missing(p.whyNot(curve.AEP, 0)))
	}
	if recorded := p.company.Sheet.Term(p.name("mean")); recorded.Known() {
		return recorded
	}
	return p.company.Sheet.Yen(p.name("mean"), p.afterTreaties(p.reading("net_mean", p.net.mean())))
}
