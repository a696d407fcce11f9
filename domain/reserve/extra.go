package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// ExtraDrawdown is how much more the standard draw-down would be if each line had paid more claims.
func (o *Outcome) ExtraDrawdown(extraPaid func(domain.Line) figure.Term) figure.Term {
	var together [][]*account
	var pool []*account
	for _, a := range o.accounts {
		if a.pools() && o.year.Rules.Is("reserve.pooled", o.year.AsOf) {
			pool = append(pool, a)
		} else {
			together = append(together, []*account{a})
		}
	}
	if pool != nil {
		together = append(together, pool)
	}
	var extra []figure.Term
	for _, accounts := range together {
		drawn := func(excess figure.Term) figure.Term {
			return figure.Min(figure.Max(excess, zero), sum(accounts, openingOf))
		}
		excess := sum(accounts, o.year.excessClaims)
		more := excess
		for _, a := range accounts {
			for _, line := range a.Group {
				more = more.Plus(extraPaid(line))
			}
		}
		extra = append(extra, drawn(more).Minus(drawn(excess)))
	}
	return figure.Sum(extra...)
}
