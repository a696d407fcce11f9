package plausible

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// movement is an amount on the base date, and on an earlier one.
type movement struct {
	amount
	then figure.Term
	date domain.Date
}

func (m movement) say(code domain.Code) domain.Message {
	return domain.Say(code, domain.Word("label", m.label), inputsOf(m.amount),
		yen("amount", m.Term), yen("then", m.then), domain.Value("date", m.date))
}

// movements sets each amount of an item that was entered this quarter beside its last entry on or before a date, if that is
// no more than a year old.
func (c *Company) movements(item domain.Item, by domain.Date) (all []movement) {
	for _, line := range slots(item) {
		now, entered := c.Entered.Entry(item, line)
		if !entered || now.Effective <= c.AsOf.PriorQuarterEnd() {
			continue
		}
		earlier := slices.DeleteFunc(c.Entered.History(item, line), func(e items.Entry) bool {
			return e.Effective > by || e.Effective < c.AsOf.MonthEnd(-12)
		})
		if len(earlier) > 0 {
			last := earlier[len(earlier)-1]
			all = append(all, movement{c.entry(item, line), figure.Exact(last.Value), last.Effective})
		}
	}
	return all
}

// doubt raises a finding about an amount, unless it already has one.
func (c *Company) doubt(a amount, found domain.Message) {
	if !c.doubted[a.key()] {
		c.doubted[a.key()] = true
		c.Sheet.Warn(found)
	}
}

// alike reports whether the smaller of two amounts is at least check.least.alike of the larger.
func (c *Company) alike(a, b figure.Term) bool {
	return atLeast(figure.Min(a, b), c.threshold("least.alike").Times(figure.Max(a, b)))
}

// isSeasonal reports whether a line's premiums are like those of a year before, when they rose at every entry up to the
// year-end. So a company that renews much of its business in one month is doubted only in its first year.
func (c *Company) isSeasonal(m movement) bool {
	yearAgo := c.AsOf.MonthEnd(-12)
	var then, last items.Entry
	for _, e := range c.Entered.History(items.NetPremiumsWritten, m.line) {
		if e.Effective.FiscalYear() != yearAgo.FiscalYear() {
			continue
		}
		if e.Value.Cmp(last.Value) <= 0 {
			return false
		}
		if e.Effective == yearAgo {
			then = e
		}
		last = e
	}
	return last.Effective == yearAgo.FiscalYear().End() && then.Effective < last.Effective && c.alike(m.Term, figure.Exact(then.Value))
}

// checkJumps finds the amounts that are check.jump times last quarter's, or as many times less.
func (c *Company) checkJumps() {
	jump, last := c.threshold("jump"), c.AsOf.PriorQuarterEnd()
	jumped := func(now, then figure.Term) bool {
		larger, smaller := figure.Max(size(now), size(then)), figure.Min(size(now), size(then))
		return smaller.Above(zero).Holds() && atLeast(larger, jump.Times(smaller)) && c.isMaterial(larger)
	}
	for _, spec := range items.All() {
		if spec.Kind != items.Amount || slices.Contains(sudden, spec.Name) {
			continue
		}
		for _, m := range c.movements(spec.Name, last) {
			paced := slices.Contains(yearToDate, spec.Name) && jumped(atAnnualPace(m.Term, c.AsOf), atAnnualPace(m.then, m.date))
			if paced || jumped(m.Term, m.then) {
				c.doubt(m.amount, m.say("check.jump"))
			}
		}
	}
	for _, m := range []movement{
		c.sincePrior("exposure.sum_insured", "check.sum_insured", "exposures"),
		c.sincePrior("limit70.gross", "check.gross_loss", c.Wind.names()...),
	} {
		if jumped(m.Term, m.then) {
			c.doubt(m.amount, m.say("check.jump"))
		}
	}
}

func (c *Company) sincePrior(name string, label domain.Code, inputs ...string) movement {
	m := movement{amount: c.derived(name, label, inputs...), date: c.AsOf.PriorQuarterEnd()}
	if then, err := domain.ParseRatio(c.Prior[figure.Name(name)].String()); err == nil {
		m.then = figure.Exact(then)
	}
	return m
}

// checkPeriods finds the amounts that seem to be for another period than their item is.
func (c *Company) checkPeriods() {
	last, lastYearEnd := c.AsOf.PriorQuarterEnd(), c.AsOf.FiscalYear().Start()-1
	for _, item := range neverFall {
		for _, m := range c.movements(item, last) {
			if m.date > lastYearEnd && m.Below(m.then.Times(c.threshold("least.year_to_date"))).Holds() && c.isMaterial(m.then) {
				c.doubt(m.amount, m.say("check.fell"))
			}
		}
	}
	for _, m := range c.movements(items.NetPremiumsWritten, last) {
		pace := atAnnualPace(m.Term, c.AsOf).Over(atAnnualPace(m.then, m.date))
		most := c.threshold("most.pace")
		if m.date > lastYearEnd {
			most = c.threshold("most.pace_in_year")
		}
		odd := pace.Below(c.threshold("least.pace")).Holds() || pace.Above(most).Holds()
		if odd && m.then.Above(zero).Holds() && c.isMainLine(m) && !c.isSeasonal(m) {
			c.doubt(m.amount, m.say("check.pace"))
		}
	}
	if c.AsOf == c.AsOf.FiscalYear().End() {
		return // the year to date is twelve months
	}
	for _, item := range twelveMonths {
		for _, m := range c.movements(item, lastYearEnd) {
			if m.Below(m.then.Times(c.threshold("least.twelve_months"))).Holds() && c.isMaterial(m.then) {
				c.doubt(m.amount, m.say("check.part_year"))
			}
		}
	}
	written := linePremiums(c)
	for _, earned := range byLine(items.NetEarnedPremium)(c) {
		atYearEnd := func(e items.Entry) bool { return e.Effective == lastYearEnd && !e.Value.IsZero() }
		if slices.ContainsFunc(c.Entered.History(items.NetEarnedPremium, earned.line), atYearEnd) {
			continue // that is the better guide, since premiums may be seasonal
		}
		against := partner(earned, written)
		short := earned.Below(against.Times(c.threshold("least.earned_in_year"))).Holds()
		if short && c.isMaterial(against.Term) {
			c.doubt(earned, domain.Say("check.earned_part_year", sideBySide(earned, against)...))
		}
	}
}

// isMainLine reports whether a line has, or had, check.main_line of the premiums. A small line's come in lumps.
func (c *Company) isMainLine(m movement) bool {
	larger := figure.Max(atAnnualPace(m.Term, c.AsOf), atAnnualPace(m.then, m.date))
	return atLeast(larger, c.threshold("main_line").Times(partner(amount{}, premiums(c)).Term))
}
