// Package reserve rolls the catastrophe loss reserve (異常危険準備金) forward from
// the start of a fiscal year to a base date, under article 70 of the Insurance
// Business Act enforcement regulations and Ministry of Finance notice 232 of 1998:
//
//	closing = opening − draw-down + provision
package reserve

import (
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

// Year is one fiscal year up to a base date, and what its reserve rests on.
type Year struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
	// Limit is the net 70-year wind and flood loss, and Fund the expected annual
	// net loss from large disasters.
	Limit, Fund figure.Term
	// HasBusiness reports whether the books hold cover or claims of a line this year.
	HasBusiness func(domain.Line) bool
	// NetClaimsPaid is a line's total for the year to date. It is missing if
	// the books say nothing of that line's claims.
	NetClaimsPaid func(domain.Line) figure.Term
	// LastClosing returns a closing balance at the end of the year before.
	LastClosing func(figure.Name) figure.Term
	// Reconcile sets an entered opening balance beside last year's closing one.
	Reconcile bool
	// QuakeClaims says what draws on the household earthquake reserve, given its
	// opening balance. If it is nil, NetClaimsPaid alone does.
	QuakeClaims func(opening figure.Term) QuakeClaims
	// Kind is an insurer unless set.
	Kind   items.Company
	Method method.Version
}

// Outcome is the reserve on the base date.
type Outcome struct {
	// Groups are those that the company writes.
	Groups []Group
	// RunOff names the closing balances of the groups that it once wrote, which are nil.
	RunOff []figure.Name
	// InMargin is what counts in the solvency margin: every group, and the
	// household earthquake reserve.
	InMargin figure.Term
	// Plan is nil unless the fire reserve is below the 70-year loss.
	Plan *Plan

	year     *Year
	accounts []*account
}

// account is one group's reserve during the year.
type account struct {
	Group
	opening, premiums, claims, drawdown figure.Term
}

var zero = figure.Int(0)

func (y *Year) rule(id domain.RuleID) figure.Term { return y.Rules.Term(id, y.AsOf) }

// Roll records the reserve's figures on the sheet.
func (y *Year) Roll() Outcome {
	if !y.Kind.Licensed() {
		return y.asEntered()
	}
	var out Outcome
	var accounts []*account
	for _, g := range groups {
		if y.writes(g) {
			out.Groups = append(out.Groups, g)
			accounts = append(accounts, &account{Group: g, opening: y.opening(g), premiums: y.premiums(g), claims: y.claims(g)})
		} else if y.onceWrote(g) {
			out.RunOff = append(out.RunOff, g.name("closing"))
		}
	}
	pool := slices.DeleteFunc(slices.Clone(accounts), func(a *account) bool { return !a.pools() })

	out.year, out.accounts = y, accounts
	y.drawDown(accounts, pool)
	var closings, inMargin []figure.Term
	for _, a := range accounts {
		closing := y.recordClosing(a.Group, a.opening, a.drawdown, y.provision(a, pool))
		closings = append(closings, closing)
		y.checkLargeProvision(a, closing)
		if a.is(domain.Fire) {
			out.Plan = y.progress(a, closing)
		} else if ceiling, capped := y.ceiling(a); capped {
			y.Sheet.Yen(a.name("shortfall"), figure.Max(ceiling.Minus(closing), zero))
		}
	}
	if len(closings) > 0 {
		total := y.Sheet.Yen("reserve.total", figure.Sum(closings...))
		y.Sheet.Require(total)
		inMargin = append(inMargin, total)
	}
	quake := y.householdReserve()
	if quake.Known() {
		inMargin = append(inMargin, quake)
	}
	if len(inMargin) > 0 {
		out.InMargin = figure.Sum(inMargin...)
		y.reconcileTotal(out.InMargin)
	} else if !y.Entered.Has(items.CatastropheReserve) {
		y.Sheet.Warn(domain.Say("calc.no_reserve"))
		out.InMargin = zero
	}
	if y.books(Group{domain.CALI}) {
		y.Sheet.Warn(domain.Say("calc.booked_without_reserve"))
	}
	y.testUnearnedPremium()
	return out
}

// drawDown takes from each reserve the claims beyond the threshold loss ratio:
//
//	draw-down = claims − threshold × premiums, between 0 and the opening balance
func (y *Year) drawDown(accounts, pool []*account) {
	pooled := y.Rules.Is("reserve.pooled", y.AsOf) && len(pool) > 1
	if pooled {
		y.drawDownTogether(pool)
	}
	for _, a := range accounts {
		if !pooled || !a.pools() {
			a.drawdown = y.recordDrawdown(a.Group, figure.Min(figure.Max(y.excessClaims(a), zero), a.opening))
		}
	}
}

func (y *Year) excessClaims(a *account) figure.Term {
	return a.claims.Minus(y.rule(rules.Of("reserve.threshold", a.Group)).Times(a.premiums))
}

// drawDownTogether applies the same formula to the pool, and shares the result
// by opening balances, so that no group gives more than it has.
func (y *Year) drawDownTogether(pool []*account) {
	together := figure.Min(figure.Max(sum(pool, y.excessClaims), zero), sum(pool, openingOf))
	left := y.Sheet.Yen("reserve.pooled_drawdown", together.Because(y.rule("reserve.pooled").Above(zero)))
	for i, a := range pool {
		balances := sum(pool[i:], openingOf)
		a.drawdown = y.recordDrawdown(a.Group, figure.If(balances.Above(zero), left.Times(a.opening).Over(balances), zero))
		left = left.Minus(y.Sheet.Term(a.name("drawdown") + ".derived").Or(a.drawdown))
	}
}

// provision is the largest of the amounts required, as far as the ceiling
// leaves room. A balance already above the ceiling is not released.
func (y *Year) provision(a *account, pool []*account) figure.Term {
	required := []figure.Term{y.atFiledRate(a), y.taxDeductible(a, pool)}
	if a.is(domain.Fire) {
		required = append(required, y.naturalCatastropheMinimum(a))
		yearsLeft, planned := y.planYearsLeft()
		if planned {
			required = append(required, y.instalment(a, yearsLeft))
		}
	}
	provision := figure.Max(zero, required...)
	ceiling, capped := y.ceiling(a)
	if !capped {
		return y.recordProvision(a.Group, provision)
	}
	room := figure.Max(ceiling.Minus(a.opening.Minus(a.drawdown)), zero)
	provision = y.recordProvision(a.Group, figure.Min(provision, room))
	y.checkRoom(a.Group, provision, room)
	return provision
}

// atFiledRate is the company's own rate × premiums. A line without a rate takes
// that of the line which names its group.
func (y *Year) atFiledRate(a *account) figure.Term {
	var byLine []figure.Term
	for _, line := range a.Group {
		premiums := y.Entered.OfLine(items.NetPremiumsWritten, line)
		if !premiums.Known() {
			continue
		}
		rate := y.Entered.OfLine(items.ReserveRate, line)
		if !rate.Known() {
			rate = y.Entered.OfLine(items.ReserveRate, a.Group[0])
		}
		if !rate.Known() && premiums.Above(zero).Holds() {
			y.Sheet.Warn(domain.Say("calc.no_filed_rate", domain.Word("line_label", line.Label()), domain.Value("line", line)))
		}
		byLine = append(byLine, rate.Or(zero).Times(premiums))
	}
	if !a.premiums.Known() {
		return y.Sheet.Yen(a.name("at_filed_rate"), a.premiums)
	}
	return y.Sheet.Yen(a.name("at_filed_rate"), figure.Sum(byLine...))
}

// taxDeductible is the rate of the Special Taxation Measures order × premiums.
// A special rate applies while the balance is within a ratio of annual premiums.
func (y *Year) taxDeductible(a *account, pool []*account) figure.Term {
	rate := y.rule(rules.Of("tax.rate", a.Group))
	if !rate.Known() && a.is(domain.Nuclear) {
		return y.withoutTaxRate(a)
	}
	if special := y.rule(rules.Of("tax.special_rate", a.Group)); special.Known() {
		tested, limit := []*account{a}, y.rule("tax.balance_limit")
		if a.pools() && len(pool) > 1 && y.Rules.Is("tax.pooled", y.AsOf) {
			tested = pool
			limit = limit.Because(y.rule("tax.pooled").Above(zero))
		}
		opening := sum(tested, openingOf)
		balance := y.Entered.Choose(items.TaxTestAfterDrawdown, opening.Minus(sum(tested, drawdownOf)), opening)
		rate = figure.If(balance.Above(limit.Times(y.annualised(sum(tested, premiumsOf)))), rate, special)
	}
	return y.Sheet.Yen(a.name("tax_deductible"), rate.Times(a.premiums))
}

// withoutTaxRate stands for a tax limit whose rate has not been found. The provision is then an input.
func (y *Year) withoutTaxRate(a *account) figure.Term {
	if !a.premiums.Above(zero).Holds() {
		return y.Sheet.Yen(a.name("tax_deductible"), zero)
	}
	if !y.Entered.Has(items.ReserveProvision, a.Group...) {
		return y.Entered.OfLine(items.ReserveProvision, a.Group[0])
	}
	y.Sheet.Warn(domain.Say("calc.no_nuclear_tax_rate", domain.Text("rule", rules.Of("tax.rate", a.Group))))
	return zero
}

// naturalCatastropheMinimum is the annual premium for large natural catastrophe
// risk or, if that is not entered, a share of the fund.
func (y *Year) naturalCatastropheMinimum(a *account) figure.Term {
	annual := y.Entered.Get(items.NatCatPremium).Or(y.rule("reserve.minimum_share").Times(y.Fund))
	return y.Sheet.Yen(a.name("minimum"), y.toDate(annual))
}

// ceiling is the company's cap ratio × annual premiums, and for fire at least
// the 70-year loss. Another group without a cap ratio has no ceiling.
func (y *Year) ceiling(a *account) (_ figure.Term, capped bool) {
	var bounds []figure.Term
	if a.is(domain.Fire) {
		bounds = append(bounds, y.Limit)
	}
	if i := slices.IndexFunc(a.Group, func(line domain.Line) bool { return y.Entered.Has(items.ReserveCapRatio, line) }); i >= 0 {
		bounds = append(bounds, y.Entered.OfLine(items.ReserveCapRatio, a.Group[i]).Times(y.annualised(a.premiums)))
	}
	if len(bounds) == 0 {
		return figure.Term{}, false
	}
	return y.Sheet.Yen(a.name("ceiling"), figure.Max(bounds[0], bounds[1:]...)), true
}

// toDate is the part of an annual amount that has accrued by the base date.
func (y *Year) toDate(annual figure.Term) figure.Term {
	if y.AsOf == y.AsOf.FiscalYear().End() {
		return annual
	}
	return annual.Times(y.elapsed())
}

// annualised is a year-to-date amount at the same pace for the whole year.
func (y *Year) annualised(toDate figure.Term) figure.Term {
	if y.AsOf == y.AsOf.FiscalYear().End() {
		return toDate
	}
	return toDate.Over(y.elapsed())
}

// elapsed is the months since 1 April over twelve. Part of a month counts by its days.
func (y *Year) elapsed() figure.Term {
	_, month, day := y.AsOf.Time().Date()
	whole, days := int(month+12-time.April)%12, y.AsOf.MonthEnd(0).Time().Day()
	months := figure.Int(whole + 1)
	if day < days {
		months = figure.Int(whole).Plus(figure.Int(day).Over(figure.Int(days)))
	}
	return y.Sheet.Factor("reserve.year_elapsed", months.Over(figure.Int(12)))
}

func openingOf(a *account) figure.Term  { return a.opening }
func premiumsOf(a *account) figure.Term { return a.premiums }
func drawdownOf(a *account) figure.Term { return a.drawdown }

func sum(accounts []*account, of func(*account) figure.Term) figure.Term {
	terms := make([]figure.Term, len(accounts))
	for i, a := range accounts {
		terms[i] = of(a)
	}
	return figure.Sum(terms...)
}
