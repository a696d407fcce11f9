package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// householdReserve rolls forward the contingency reserve (危険準備金) of article 7
// of the Earthquake Insurance Act regulations. Net pure premium and investment
// income accumulate without a cap, and only earthquake claims and their costs
// draw on it. Without an opening balance it is not assessed.
func (y *Year) householdReserve() (closing figure.Term) {
	household := Group{domain.HouseholdQuake}
	entered := y.Entered.Has(items.ReserveOpening, household...) || y.Entered.Ever(items.ReserveOpening, household...)
	var opening figure.Term
	if entered || y.Entered.Ever(items.QuakePurePremium, household...) {
		opening, entered = y.opening(household), true
	}
	if !opening.Known() {
		if (entered || y.HasBusiness(domain.HouseholdQuake)) && !y.Entered.Has(items.CatastropheReserve) {
			y.Sheet.Warn(domain.Say("calc.household_not_assessed", domain.Value("start", y.AsOf.FiscalYear().Start())))
		}
		return figure.Term{}
	}
	income := y.Entered.Assume(items.QuakePurePremium).Plus(y.Entered.OrNil(items.QuakeInvestmentIncome))
	provision := y.Sheet.Yen(household.name("provision"), income)
	outgo := y.NetClaimsPaid(domain.HouseholdQuake).Or(zero).Plus(y.Entered.OrNil(items.QuakeClaimsCosts))
	drawdown := y.Sheet.Yen(household.name("drawdown"), figure.Min(figure.Max(outgo, zero), opening.Plus(provision)))
	return y.Sheet.Yen(household.name("closing"), opening.Minus(drawdown).Plus(provision))
}
