package catastrophe

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// RecordSamplingRange records the range in which the model's own 70-year loss lies, with about 90% confidence, given
// that only so many years were simulated. It says nothing of whether the model is right.
//
// The share of N years that exceed the true loss is binomial, with mean p = 1/70 and standard error √(p(1 − p)/N).
// So the range is the curve's net losses at the return periods 1/(p ± 1.645 standard errors), each taken outward to a whole year.
// A curve that was listed, blended or made from event rates has no such range, and a short run has no upper end.
func (c *Company) RecordSamplingRange() {
	measure := curve.OEP
	if c.Entered.Is(items.LimitOnAggregate) {
		measure = curve.AEP
	}
	wind := c.peril(domain.WindFlood).reader(measure)
	if wind == nil || !c.Loss70().Known() || !wind.sampledYears(measure).Known() {
		return
	}
	one, years := figure.Int(1), c.Sheet.Count("review.sampled_years", wind.sampledYears(measure))
	chance := one.Over(c.rule("limit.return_period"))
	deviations := figure.Int(1645).Over(figure.Int(1000))
	margin := deviations.Times(figure.Sqrt(chance.Times(one.Minus(chance)).Over(years)))

	c.Sheet.Yen("review.limit70_low", wind.netAt(measure, one.Over(chance.Plus(margin))))
	if chance.Above(margin).Holds() {
		c.Sheet.Yen("review.limit70_high", wind.netAt(measure, one.Over(chance.Minus(margin)).Plus(one)))
	}
}

// sampledYears returns the years of the shortest run, or a missing term unless every run is a sample of years.
func (p *peril) sampledYears(measure curve.Measure) (years figure.Term) {
	for _, s := range p.sources {
		reach := s.recorded.Reach
		if reach.Listed() || s.Model == event.Blend || measure == curve.OEP && s.recorded.FromRates {
			return figure.Term{}
		}
		own := figure.Int(cmp.Or(reach.Longest, s.recorded.Years)).From(s.Seq)
		years = figure.Min(years, own).Or(own)
	}
	return years
}
