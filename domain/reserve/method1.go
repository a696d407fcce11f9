package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// householdDrawdown1 draws by the cash paid this year, whatever JER has yet to repay, and never reverses.
func (y *Year) householdDrawdown1(opening, provision figure.Term) figure.Term {
	outgo := y.NetClaimsPaid(domain.HouseholdQuake).Or(zero).Plus(y.Entered.OrNil(items.QuakeClaimsCosts))
	return figure.Min(figure.Max(outgo, zero), opening.Plus(provision))
}

// planStart1 starts the plan afresh whenever it is entered.
func (y *Year) planStart1() domain.FiscalYear {
	plan, _ := y.Entered.Entry(items.ReservePlanYears, domain.Fire)
	return plan.Effective.FiscalYear()
}
