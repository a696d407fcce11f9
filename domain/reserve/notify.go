package reserve

import (
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

// checkLargeProvision finds a year's provision of which the agency must be notified, by article 3 of notice 232:
//
//	provision > 150% × max(the filed minimum, the tax limit), while balance ratio ≤ the group's ratio
//	balance ratio = (reserve − tax rate × its taxed part) ÷ net premiums written
//
// The article does not say whether the reserve is taken before or after the provision. The lesser is
// taken, so that no notification is missed. The article's other cases are the departures of booked.go.
// Its text beyond the fourth case has not been found, so an extra provision at a higher ratio is pointed out too.
func (y *Year) checkLargeProvision(a *account, closing figure.Term) {
	limit := y.rule(rules.Of("reserve.balance_ratio", a.Group))
	if y.AsOf != y.AsOf.FiscalYear().End() || !y.books(a.Group) || !limit.Known() || !a.premiums.Above(zero).Holds() {
		return
	}
	provision := y.Sheet.Term(a.name("provision"))
	standard := figure.Max(y.Sheet.Term(a.name("at_filed_rate")), y.Sheet.Term(a.name("tax_deductible")))
	most := y.rule("reserve.notify_multiple").Times(standard)
	if difference(provision, standard) <= 0 {
		return
	}
	balance := figure.Min(a.opening.Minus(a.drawdown), closing)
	if y.Entered.Has(items.ReserveTaxed, a.Group...) {
		balance = balance.Minus(y.Entered.Get(items.TaxRate).Times(y.total(items.ReserveTaxed, a.Group)))
	}
	ratio := y.Sheet.Percent(a.name("balance_ratio"), balance.Over(a.premiums).Times(figure.Int(100)))
	switch {
	case ratio.Above(limit.Times(figure.Int(100))).Holds():
		y.Sheet.Warn(departure("calc.provision_may_be_notified", a.Group, provision, standard))
	case difference(provision, most) > 0:
		y.Sheet.Warn(departure("calc.provision_to_notify", a.Group, provision, y.Sheet.Yen(a.name("notify_above"), most)))
	}
}
