package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// testUnearnedPremium loads fire unearned premium if premiums do not cover the
// expected cost of large disasters:
//
//	required = unearned premium × max(1, (R + E) / P)
//
// R is the fund, E is expenses and ordinary claims, and P is the year's earned
// premium with assumed interest.
func (y *Year) testUnearnedPremium() {
	unearned := y.Entered.Get(items.UnearnedPremium)
	if !unearned.Known() {
		return
	}
	one := figure.Int(1)
	i := y.Entered.Assume(items.AssumedInterestRate)
	interest := y.Sheet.Yen("reserve.unearned.interest", unearned.Times(i).Over(one.Plus(i)))

	R := y.Fund
	E := y.Entered.Get(items.FireExpenses).Plus(y.Entered.Get(items.FireOrdinaryClaims))
	P := y.Entered.OfLine(items.NetEarnedPremium, domain.Fire).Plus(interest)

	factor := y.Sheet.Factor("reserve.unearned.factor", figure.Max(one, R.Plus(E).Over(P)))
	required := y.Sheet.Yen("reserve.unearned.required", unearned.Times(factor))
	addition, known := y.Sheet.Yen("reserve.unearned.addition", required.Minus(unearned)).Yen()
	switch {
	case !known:
		y.Sheet.Warn(domain.Say("calc.unearned_not_assessed"))
	case addition > 0:
		y.Sheet.Warn(domain.Say("calc.unearned_short", domain.Value("amount", addition)))
	}
}
