package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// check warns of what makes a run doubtful on the base date.
func (s *source) check() {
	c := s.company
	if c.isOld(s.Run) {
		s.warn("calc.run_old", domain.Value("date", s.Effective), domain.Count("months", c.freshMonths()))
	}
	s.checkGrowth()
	s.checkMethod()
	if s.Approach == "" || s.AttestedBy == "" {
		s.warn("calc.run_not_attested")
	}
	if s.Illustrative {
		s.warn("calc.run_illustrative")
	}
	for _, caveat := range s.Caveats {
		c.Sheet.Warn(caveat)
	}
}

func (c *Company) freshMonths() int {
	months, _ := c.Entered.Setting(items.RunAgeMonths).Yen()
	return int(months)
}

func (c *Company) isOld(run *Run) bool { return c.AsOf > monthsAfter(run.Effective, c.freshMonths()) }

// monthsAfter is the same day of a later month, or that month's last day if it has no such day.
func monthsAfter(date domain.Date, months int) domain.Date {
	return min(date.MonthEnd(months-1)+domain.Date(date.Time().Day()), date.MonthEnd(months))
}

// Check warns of earthquake cover that has no run, and of treaties that ended
// within the last year and were not renewed.
func (c *Company) Check() {
	quakeCover := c.Books.Sum(figure.Rows{Measure: figure.Locations, To: c.AsOf, Peril: domain.Earthquake, Line: domain.Fire})
	if c.peril(domain.Earthquake) == nil && c.peril(domain.WindFlood) != nil && quakeCover.Above(figure.Int(0)).Holds() {
		c.Sheet.Warn(domain.Say("calc.fund_without_earthquake"))
	}
	for _, against := range domain.Perils() {
		c.peril(against).checkRuns()
	}
	if c.Method.Has(method.CoverAhead) {
		c.checkTreaties()
	}
	for _, against := range domain.Perils() {
		p := c.peril(against)
		if p == nil || p.basis == event.Net || len(c.TreatiesInForce(against)) > 0 {
			continue
		}
		var expired domain.Date
		for _, t := range c.Books.Treaties {
			if t.Perils.Covers(against) && t.Expiry < c.AsOf && t.Expiry >= c.AsOf.MonthEnd(-12) {
				expired = max(expired, t.Expiry)
			}
		}
		if expired != 0 {
			c.Sheet.Warn(domain.Say("calc.treaties_expired", domain.Word("peril", against.Label()), domain.Value("date", expired)))
		}
	}
}
