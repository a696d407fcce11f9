package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

var household = Group{domain.HouseholdQuake}

// QuakeClaims is what household earthquakes have cost the company, on the base
// date and at the end of the year before. A missing amount is nil.
type QuakeClaims struct {
	// Share is its treaty B share of the earthquakes for which that is known. It is missing if there are none.
	Share figure.Term
	// ShareBefore is what the same earthquakes had cost by their share, and
	// OwnBefore by the company's own claims, where no share was known then.
	ShareBefore, OwnBefore figure.Term
	// The rest are the company's own claims of all other earthquakes. NetPaid is
	// this year's, and NetPaidBefore that of all earlier years.
	NetPaid, NetPaidBefore, Outstanding, OutstandingBefore figure.Term
	// Settled is set if some earthquake's claims are left out of those, because its share stands as it was drawn in an earlier year.
	Settled bool
	// Carried is set if the opening balance is the one that these books give, and so was drawn by those own claims.
	Carried bool
}

// householdReserve rolls forward the contingency reserve (危険準備金) of article 7
// of the Earthquake Insurance Act regulations. Net pure premium and investment
// income accumulate without a cap, and only earthquake claims and their costs
// draw on it. Without an opening balance it is not assessed.
func (y *Year) householdReserve() (closing figure.Term) {
	entered := y.Entered.Has(items.ReserveOpening, household...) || y.Entered.Ever(items.ReserveOpening, household...) || y.books(household)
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
	provision := y.recordProvision(household, income)
	if y.books(household) && difference(provision, income) > 0 {
		y.Sheet.Warn(departure("calc.household_provision_above", household, provision, income))
	}
	standard := method.Pick(y.Method, method.HouseholdShare, y.householdDrawdown, y.householdDrawdown1)
	return y.recordClosing(household, opening, y.recordDrawdown(household, standard(opening, provision)), provision)
}

// householdDrawdown is the year's claims and their costs. It is negative if claims
// have fallen. What the balance cannot bear comes off this year's provision, and then off later years'.
func (y *Year) householdDrawdown(opening, provision figure.Term) figure.Term {
	due := y.Sheet.Yen(household.name("claims"), y.householdClaims(opening)).Plus(y.Entered.OrNil(items.QuakeClaimsCosts))
	if !opening.Above(zero).Holds() {
		if undrawn := y.LastClosing(household.name("undrawn")); undrawn.Known() {
			due = due.Plus(undrawn)
		}
	}
	available := opening.Plus(provision)
	if due.Above(available).Holds() {
		undrawn := y.Sheet.Yen(household.name("undrawn"), due.Minus(available))
		y.Sheet.Warn(domain.Say("calc.household_exhausted", amount("undrawn", undrawn)))
	}
	return figure.Min(due, available)
}

// householdClaims is the growth this year of the company's treaty B share, paid and
// outstanding, whenever JER repays it. Where no share is known, its own net paid and
// outstanding claims stand in. Those reverse only what they are known to have drawn.
func (y *Year) householdClaims(opening figure.Term) figure.Term {
	var c QuakeClaims
	if y.QuakeClaims != nil {
		c = y.QuakeClaims(opening)
	}
	paid := y.NetClaimsPaid(domain.HouseholdQuake).Or(zero)
	if c.Share.Known() || c.Settled {
		// An entered total includes what has been paid of the share.
		paid = c.NetPaid.Or(zero)
		if entered := y.Entered.OfLine(items.NetClaimsPaid, domain.HouseholdQuake); entered.Known() {
			paid = figure.Max(paid, entered.Minus(c.Share.Or(zero)))
		}
	}
	drawn := zero
	if c.Carried {
		drawn = figure.Max(c.NetPaidBefore.Or(zero).Plus(c.OutstandingBefore.Or(zero)), zero)
	}
	own := figure.Max(paid.Plus(c.Outstanding.Or(zero)).Minus(c.OutstandingBefore.Or(zero)), zero.Minus(drawn))
	if yen, _ := own.Yen(); yen != 0 {
		own = y.Sheet.Yen(household.name("own_claims"), own)
		y.Sheet.Warn(domain.Say("calc.household_drawn_own", domain.Value("amount", yen)))
	} else {
		own = zero
	}
	if !c.Share.Known() {
		return own
	}
	growth := c.Share.Minus(c.ShareBefore.Or(zero))
	if c.OwnBefore.Known() && c.Carried {
		growth = growth.Minus(c.OwnBefore)
	}
	return y.Sheet.Yen(household.name("share"), growth).Plus(own)
}
