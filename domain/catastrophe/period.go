package catastrophe

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
)

// rarestPeriod bounds the return periods that are searched, since a model says little of rarer losses.
const rarestPeriod = 10_000

// PeriodOf reads a net curve backwards: it returns the first whole return period at which the loss is at least an amount.
// If the loss at the run's longest period is still less, it returns that period, and beyond is set.
func (c *Company) PeriodOf(of domain.Peril, measure curve.Measure, amount figure.Term) (years figure.Term, beyond bool) {
	p := c.peril(of).reader(measure)
	target, known := amount.Yen()
	switch {
	case !known:
		return amount, false
	case p == nil:
		return figure.Missing(domain.Say("calc.no_run_for_period", domain.Word("peril", of.Label()))), false
	case p.unusable != nil:
		return figure.Missing(*p.unusable), false
	}
	reach := p.net.Reach
	shortest, longest := max(reach.Shortest, 1), min(cmp.Or(reach.Longest, p.net.Years), rarestPeriod)
	worst, ok := p.net.at(measure, longest)
	if !ok {
		return figure.Missing(p.whyNot(measure, longest)), false
	}
	if worst < target {
		return p.afterTreaties(p.reading("longest_period_below_"+measure.String(), domain.Yen(longest), amount)), true
	}
	period := reading(p.net, fmt.Sprint(measure, " reaches ", int64(target)), func(net *curve.Table) (int64, error) {
		return firstReaching(net, measure, target, shortest, longest), nil
	})
	if least, _ := p.net.at(measure, period); period == shortest && shortest > 1 && least > target {
		return figure.Missing(p.whyNot(measure, shortest-1)), false // it is commoner than any period listed
	}
	return p.afterTreaties(p.reading("period_of_"+measure.String(), domain.Yen(period), amount)), false
}

// firstReaching searches the periods from low to high, the last of which reaches the target.
// Each pass over the table reads many periods, so two or three are enough.
func firstReaching(losses *curve.Table, measure curve.Measure, target domain.Yen, low, high int64) int64 {
	const eachPass = 100
	for low < high {
		var periods []int64
		for period := low; period < high; period += (high-low-1)/eachPass + 1 {
			periods = append(periods, period)
		}
		for _, point := range slices.Backward(losses.Points(measure, periods...)) {
			if point.Loss < target {
				low = point.Period + 1
				break
			}
			high = point.Period
		}
	}
	return high
}
