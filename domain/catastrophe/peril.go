package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// RunFigures are the figures about one peril's run.
var RunFigures = figure.Declare("run.{peril}.{part}", "figure.run")

// peril is the company's losses from one peril on a base date: its run, scaled
// by the exposure since, before and after the treaties in force.
type peril struct {
	*Run
	*portfolio
	company *Company
	// growth is the sum insured now over that on the run's date. factor is the
	// same, unless the company has turned scaling off.
	growth, factor figure.Term
	treaties       []Treaty
}

// peril returns nil if there is no run.
func (c *Company) peril(of domain.Peril) *peril {
	if c.perils == nil {
		c.perils = map[domain.Peril]*peril{}
	}
	if _, done := c.perils[of]; !done {
		c.perils[of] = c.newPeril(c.RunInUse(of))
	}
	return c.perils[of]
}

func (c *Company) newPeril(run *Run) *peril {
	if run == nil {
		return nil
	}
	p := &peril{Run: run, company: c}
	p.scale()
	if run.Basis != event.Net {
		p.treaties = c.TreatiesInForce(run.Peril)
	}
	exact := p.factor.Rat()
	p.portfolio = c.Books.portfolio(run, domain.Fraction(exact.Num().Int64(), exact.Denom().Int64()), p.treaties)
	p.check()
	return p
}

// scale records the factor by which each loss of the run is multiplied:
//
//	factor = sum insured on the base date / sum insured on the run's date
//
// It is 1 if the books then held none. Household earthquake cover is wholly
// ceded, so it is in neither sum.
func (p *peril) scale() {
	c, one := p.company, figure.Int(1)
	insured := func(on domain.Date) figure.Term {
		return c.Books.Sum(figure.Rows{Measure: figure.SumInsured, To: on, Peril: p.Peril, ExceptLine: domain.HouseholdQuake})
	}
	then := c.Sheet.Yen(p.name("exposure_then"), insured(p.Effective))
	now := c.Sheet.Yen(p.name("exposure_now"), insured(c.AsOf))
	p.growth = figure.If(then.Above(figure.Int(0)), now.Over(then), one)
	p.factor = c.Sheet.Factor(p.name("factor"), c.Entered.Choose(items.UnscaledRuns, one, p.growth).From(p.Seq))
}

func (p *peril) name(part string) figure.Name { return RunFigures.Name(p.Peril.String(), part) }

// reading returns an amount read from the scaled losses, citing the run.
func (p *peril) reading(function string, amount domain.Yen, args ...figure.Term) figure.Term {
	term := figure.Call(function, domain.Whole(int64(amount)), append(args, p.factor)...).From(p.Seq)
	if p.Adoption != 0 {
		term = term.From(p.Adoption)
	}
	return term
}

// afterTreaties cites the treaties too.
func (p *peril) afterTreaties(term figure.Term) figure.Term { return term.From(seqsOf(p.treaties)...) }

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
		return figure.Missing(domain.Say("calc.run_too_short", domain.Word("peril", p.Peril.Label()),
			domain.Number("run", p.Seq), domain.Count("years", p.net.Years()), domain.Count("period", years)))
	}
	return p.reading(function, amount, period)
}

func (p *peril) grossAt(measure curve.Measure, period figure.Term) figure.Term {
	if p.Basis == event.Net {
		return figure.Missing(domain.Say("calc.run_is_net", domain.Number("run", p.Seq)))
	}
	return p.atPeriod("gross_"+measure.String(), period, func(years int64) (domain.Yen, bool) { return p.gross.at(measure, years) })
}

func (p *peril) netAt(measure curve.Measure, period figure.Term) figure.Term {
	read := func(years int64) (domain.Yen, bool) { return p.net.at(measure, years) }
	return p.afterTreaties(p.atPeriod("net_"+measure.String(), period, read))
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
	if recorded := p.company.Sheet.Term(p.name("mean")); recorded.Known() {
		return recorded
	}
	return p.company.Sheet.Yen(p.name("mean"), p.afterTreaties(p.reading("net_mean", p.net.Mean())))
}
