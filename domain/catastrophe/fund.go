package catastrophe

import (
	"fmt"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// Fund records the large natural catastrophe fund (大規模自然災害ファンド): the
// expected annual net loss from large disasters, summed over the perils that have
// a run. Only wind and flood is required, so a run of another peril is left out if
// it has no 30-year point.
func (c *Company) Fund() figure.Term {
	var perils []figure.Term
	for _, of := range domain.Perils() {
		p := c.peril(of)
		if p == nil {
			continue
		}
		if c.Detail >= Means {
			p.mean()
		}
		share := c.Sheet.Yen(p.name("fund"), method.Pick(c.Method, method.RunParts, c.fundOf, c.largeDisasters)(p))
		lacks := share.Lacks()
		switch {
		case of == domain.WindFlood || len(lacks) != 1:
		case lacks[0].Code == "calc.run_too_short":
			c.Sheet.Warn(domain.Say("calc.fund_without_short_run", lacks[0].Args...))
			continue
		case lacks[0].Code == "calc.curve_lacks_oep" || lacks[0].Code == "calc.curve_lacks_period":
			c.Sheet.Warn(domain.Say("calc.fund_without_curve", domain.Word("peril", of.Label()), domain.Number("run", p.Seq)))
			continue
		}
		perils = append(perils, share)
	}
	if len(perils) == 0 {
		return c.Sheet.Yen("reserve.fund", c.noWindRun())
	}
	return c.Sheet.Yen("reserve.fund", figure.Sum(perils...))
}

// fundOf is a peril's share of the fund, from the fire line's losses. Where wind and flood are told apart,
// each has its own 30-year point, since notice 232 of 1998, art. 1-2, names them separately.
func (c *Company) fundOf(p *peril) figure.Term {
	if !p.has(isWind) || !p.has(isFlood) {
		return c.largeDisasters(p.only(isFire))
	}
	ofPart := func(part domain.Part, in func(curve.Segment) bool) figure.Term {
		losses := p.only(func(s curve.Segment) bool { return in(s) && isFire(s) })
		return c.Sheet.Yen(RunFigures.Name(part.String(), "fund"), c.largeDisasters(losses))
	}
	return ofPart(domain.Wind, isWind).Plus(ofPart(domain.Flood, isFlood))
}

// largeDisasters is the expected annual net loss from events at or beyond the 30-year
// point of the gross occurrence curve. Each counts whole, unless the company chose otherwise.
func (c *Company) largeDisasters(p *peril) figure.Term {
	function, read := "net_mean_beyond", p.meanBeyond
	if c.Entered.Is(items.FundExcessOnly) {
		function, read = "net_mean_excess", p.meanExcess
	}
	return c.Entered.Citing(items.FundExcessOnly, p.afterTreaties(p.atPeriod(function, curve.OEP, c.rule("fund.return_period"), read)))
}

func (p *peril) meanBeyond(period int64) (domain.Yen, bool) {
	return p.gross.amount(fmt.Sprint("mean beyond ", period, " of ", p.net.id), func(gross *curve.Table) (domain.Yen, bool, error) {
		net, err := p.net.losses()
		if err != nil {
			return 0, false, err
		}
		mean, ok := gross.MeanBeyond(period, net)
		return mean, ok, nil
	})
}

// meanExcess is the expected annual amount by which net losses pass a point of the net curve.
func (p *peril) meanExcess(period int64) (domain.Yen, bool) {
	point, ok := p.net.at(curve.OEP, period)
	if !ok {
		return 0, false
	}
	return p.net.amount(fmt.Sprint("mean excess of ", int64(point)), func(net *curve.Table) (domain.Yen, bool, error) {
		excess, err := net.MapEvents(func(loss domain.Yen) domain.Yen { return max(loss-point, 0) })
		if err != nil {
			return 0, false, err
		}
		return excess.Mean(), true, nil
	})
}
