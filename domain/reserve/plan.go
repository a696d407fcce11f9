package reserve

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// proposedYears is the length of the schedule shown to a company without a plan.
const proposedYears = 10

// Plan is the path of the fire reserve up to the 70-year loss, if the limit
// stays as it is and there is no further draw-down.
type Plan struct {
	// Proposed is set if the company has entered no plan that is still running.
	Proposed bool       `json:"proposed,omitempty"`
	Years    []PlanYear `json:"years"`
}

// PlanYear is what is still to be provided in one fiscal year, and the balance at its end.
type PlanYear struct {
	End        domain.Date `json:"end"`
	Instalment domain.Yen  `json:"instalment"`
	Balance    domain.Yen  `json:"balance"`
}

// planYearsLeft counts this year and those after it in the company's reserving plan.
func (y *Year) planYearsLeft() (_ figure.Term, running bool) {
	if !y.Entered.Has(items.ReservePlanYears, domain.Fire) {
		return figure.Term{}, false
	}
	start := method.Pick(y.Method, method.PlanRestated, y.planStart, y.planStart1)
	gone := figure.Int(y.AsOf.FiscalYear() - start())
	left := y.Entered.Get(items.ReservePlanYears).Minus(gone)
	if !left.Above(zero).Holds() {
		return figure.Term{}, false
	}
	return y.Sheet.Count("reserve.fire.plan_years_left", left), true
}

// planStart is the first year of the plan in force: that in which it is dated. The same
// length entered again while a plan runs only restates it, as a copied template does.
// That is a finding in its year, and so is a new plan that puts off the last one's end.
func (y *Year) planStart() (start domain.FiscalYear) {
	var end domain.FiscalYear // the first year after the plan
	for _, entry := range y.Entered.History(items.ReservePlanYears, domain.Fire) {
		whole, _ := entry.Value.Terms()
		year, length := entry.Effective.FiscalYear(), domain.FiscalYear(whole)
		args := []domain.Arg{domain.Count("years", whole), domain.Value("date", entry.Effective)}
		current := year == y.AsOf.FiscalYear()
		if length == end-start && year < end {
			if current && year != start {
				y.Sheet.Warn(domain.Say("calc.plan_restated", append(args, domain.Count("left", int(end-year)))...))
			}
			continue
		}
		if current && y.hadPlan() && length > 0 && year+length > end {
			y.Sheet.Warn(domain.Say("calc.plan_restarted", args...))
		}
		start, end = year, year+length
	}
	return start
}

// hadPlan reports whether a plan was entered in an earlier year.
func (y *Year) hadPlan() bool {
	return slices.ContainsFunc(y.Entered.History(items.ReservePlanYears, domain.Fire), func(e items.Entry) bool {
		return !e.Value.IsZero() && e.Effective.FiscalYear() < y.AsOf.FiscalYear()
	})
}

// instalment spreads the opening shortfall evenly over the years left.
func (y *Year) instalment(fire *account, yearsLeft figure.Term) figure.Term {
	return y.Sheet.Yen("reserve.fire.instalment", y.toDate(y.annualInstalment(fire, yearsLeft)))
}

func (y *Year) annualInstalment(fire *account, yearsLeft figure.Term) figure.Term {
	return figure.Max(y.Limit.Minus(fire.opening), zero).Over(yearsLeft)
}

// progress measures the fire reserve against the 70-year loss. A company below
// it must have a reserving plan.
func (y *Year) progress(fire *account, closing figure.Term) *Plan {
	if !y.Limit.Known() || y.Limit.Above(zero).Holds() {
		y.Sheet.Percent("reserve.fire.funded", closing.Over(y.Limit).Times(figure.Int(100)))
	}
	shortfall, known := y.Sheet.Yen("reserve.fire.shortfall", figure.Max(y.Limit.Minus(closing), zero)).Yen()
	if !known || shortfall == 0 {
		return nil
	}
	first := (y.AsOf + 1).FiscalYear() // the first year that still has days to run
	last := first + proposedYears - 1
	yearsLeft, running := y.planYearsLeft()
	if running {
		left, _ := yearsLeft.Yen()
		last = y.AsOf.FiscalYear() + domain.FiscalYear(left) - 1
	}
	plan := &Plan{Proposed: !running || last < first}
	if plan.Proposed {
		last = first + proposedYears - 1
		code := domain.Code("calc.no_plan")
		if y.Entered.Ever(items.ReservePlanYears, domain.Fire) {
			code = "calc.plan_ended"
		}
		y.Sheet.Warn(domain.Say(code, domain.Value("shortfall", shortfall), domain.Count("years", proposedYears)))
	}

	// Each year provides its share of what is then still short, by the time that it has to run.
	balance, _ := closing.Yen()
	for year := first; year <= last; year++ {
		toRun := figure.Int(1)
		if year == y.AsOf.FiscalYear() {
			toRun = toRun.Minus(y.elapsed())
		}
		instalment, _ := figure.Int(shortfall).Times(toRun).Over(toRun.Plus(figure.Int(last - year))).Yen()
		if !plan.Proposed && year == y.AsOf.FiscalYear() {
			// This year's was fixed by the opening balance, so a draw-down since falls on the later years.
			provided := closing.Minus(fire.opening.Minus(fire.drawdown))
			rest, _ := y.annualInstalment(fire, yearsLeft).Minus(provided).Yen()
			instalment = min(max(rest, 0), shortfall)
		}
		balance, shortfall = balance+instalment, shortfall-instalment
		plan.Years = append(plan.Years, PlanYear{year.End(), instalment, balance})
	}
	return plan
}
