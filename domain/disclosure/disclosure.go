// Package disclosure derives those tables of an insurer's annual disclosure that its books can give, under
// article 59-2(1)(3) of the Insurance Business Act enforcement regulations. The regulations name the tables.
// The formulas follow published disclosures.
package disclosure

import (
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reserve"
)

// Year is a fiscal year at its end, on a sheet that already has its reserve.
type Year struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Entered *items.Entries
	// Lines are those that the company writes or has a balance in.
	Lines []domain.Line
	// NetClaimsPaid is missing if the books say nothing of a line's claims.
	NetClaimsPaid func(domain.Line) figure.Term
	Reserve       *reserve.Outcome
	Claims        *Triangle
	Recoveries    Recoveries
	Programme     Programme
}

var (
	totalFigures = figure.Declare("disclosure.{part}", "disclosure")
	lineFigures  = figure.Declare("disclosure.line.{line}.{part}", "disclosure")

	zero, hundred = figure.Int(0), figure.Int(100)
)

// Record records the figures of every table.
func (y *Year) Record() {
	y.uncollected()
	y.cededBusiness()
	if len(y.Lines) == 0 {
		return
	}
	y.reserves()
	y.ratios()
	y.runOff()
	y.development()
	y.onePoint()
}

// nameOf names a line's figure, or for no line that of all together.
func nameOf(line domain.Line, part string) figure.Name {
	if line == 0 {
		return totalFigures.Name(part)
	}
	return lineFigures.Name(line.String(), part)
}

// byLine records an amount for each of the lines, and returns their sum.
func (y *Year) byLine(lines []domain.Line, part string, amount func(domain.Line) figure.Term) figure.Term {
	terms := make([]figure.Term, len(lines))
	for i, line := range lines {
		terms[i] = y.Sheet.Yen(nameOf(line, part), amount(line))
	}
	return figure.Sum(terms...)
}

// column records an amount for each of the lines, and their total.
func (y *Year) column(lines []domain.Line, part string, amount func(domain.Line) figure.Term) figure.Term {
	return y.Sheet.Yen(nameOf(0, part), y.byLine(lines, part, amount))
}

func (y *Year) entered(item domain.Item) func(domain.Line) figure.Term {
	return func(line domain.Line) figure.Term { return y.Entered.OfLine(item, line) }
}

// heldBySome is for a reserve that few lines have. An entry for any line, even of nil, says that the others have none.
func (y *Year) heldBySome(item domain.Item) func(domain.Line) figure.Term {
	if !y.Entered.Has(item, domain.Lines()...) {
		return y.entered(item)
	}
	return func(line domain.Line) figure.Term { return y.Entered.OfLine(item, line).Or(zero) }
}

func (y *Year) sumOf(line domain.Line, parts ...string) figure.Term {
	terms := make([]figure.Term, len(parts))
	for i, part := range parts {
		terms[i] = y.Sheet.Term(nameOf(line, part))
	}
	return figure.Sum(terms...)
}

// reserves records the balances of the underwriting reserves (責任準備金の残高).
func (y *Year) reserves() {
	y.column(y.Lines, "ordinary", y.entered(items.OrdinaryReserve))
	ofLines, ofGroups := y.byLine(y.Lines, "catastrophe", y.catastropheReserve), y.Sheet.Term("reserve.total")
	y.Sheet.Yen(nameOf(0, "catastrophe"), ofLines.Or(ofGroups).Or(ofLines))
	entered, given := ofLines.Yen()
	if total, known := ofGroups.Yen(); given && known && max(entered-total, total-entered) >= domain.Yen(len(y.Lines))*domain.Million {
		y.Sheet.Warn(domain.Say("calc.line_reserves_differ", domain.Text("item", items.LineCatastropheReserve),
			domain.Value("entered", entered), domain.Value("total", total)))
	}
	y.column(y.Lines, "contingency", func(line domain.Line) figure.Term {
		if line == domain.HouseholdQuake {
			entered := y.Entered.OfLine(items.LineContingencyReserve, line)
			return entered.Or(y.Sheet.Term("reserve.household_quake.closing")).Or(entered)
		}
		return y.heldBySome(items.LineContingencyReserve)(line)
	})
	y.column(y.Lines, "refund", y.heldBySome(items.RefundReserve))
	y.column(y.Lines, "dividend", y.heldBySome(items.DividendReserve))
	for _, line := range append(slices.Clone(y.Lines), 0) {
		y.Sheet.Yen(nameOf(line, "reserves"), y.sumOf(line, "ordinary", "catastrophe", "contingency", "refund", "dividend"))
	}
}

// catastropheReserve is a line's as entered, or its group's if the company writes no other line of that group.
func (y *Year) catastropheReserve(line domain.Line) figure.Term {
	entered := y.Entered.OfLine(items.LineCatastropheReserve, line)
	if isStatutory(line) {
		return entered.Or(zero)
	}
	for _, group := range y.Reserve.Groups {
		hasOthers := slices.ContainsFunc(group, func(other domain.Line) bool { return other != line && slices.Contains(y.Lines, other) })
		if slices.Contains(group, line) && !hasOthers {
			return entered.Or(y.Sheet.Term(figure.Name("reserve." + group.String() + ".closing")))
		}
	}
	return entered
}

// isStatutory reports whether a line is run without profit or loss, and so is left out of some tables.
func isStatutory(line domain.Line) bool { return line == domain.HouseholdQuake || line == domain.CALI }

// ratios records these, of which the first differs from the loss ratio of the reserve's draw-down:
//
//	net loss ratio    = (net claims paid + claims handling costs) ÷ net premiums written
//	net expense ratio = (commissions + underwriting expenses) ÷ net premiums written
//	combined ratio    = their sum
func (y *Year) ratios() {
	y.column(y.Lines, "premiums", y.entered(items.NetPremiumsWritten))
	y.column(y.Lines, "claims", y.NetClaimsPaid)
	y.column(y.Lines, "handling", y.entered(items.ClaimsHandlingCosts))
	y.column(y.Lines, "commissions", y.entered(items.Commissions))
	y.column(y.Lines, "expenses", y.entered(items.UnderwritingExpenses))
	for _, line := range append(slices.Clone(y.Lines), 0) {
		premiums := y.sumOf(line, "premiums")
		y.percent(nameOf(line, "loss_ratio"), y.sumOf(line, "claims", "handling"), premiums)
		y.percent(nameOf(line, "expense_ratio"), y.sumOf(line, "commissions", "expenses"), premiums)
		y.percent(nameOf(line, "combined_ratio"), y.sumOf(line, "claims", "handling", "commissions", "expenses"), premiums)
	}
}

// percent records a share. These tables round it to a tenth of a point, where solvency ratios are cut.
func (y *Year) percent(name figure.Name, part, whole figure.Term) {
	share := part.Over(whole).Times(hundred)
	if exact := share.Rat(); exact != nil {
		tenths, _ := new(big.Int).SetString(exact.Mul(exact, big.NewRat(10, 1)).FloatString(0), 10)
		if tenths.IsInt64() {
			share = figure.Call("round", domain.Fraction(tenths.Int64(), 10), share, figure.Int(1))
		}
	}
	y.Sheet.Percent(name, share)
}

// onePoint records what one more point of incurred loss ratio would take from ordinary profit:
//
//	extra loss = 1% × net earned premium, paid and outstanding as this year's accidents are
//	fall       = extra loss − the extra draw-down on what is paid
func (y *Year) onePoint() {
	lines := slices.DeleteFunc(slices.Clone(y.Lines), isStatutory)
	loss := y.column(lines, "extra_loss", func(line domain.Line) figure.Term {
		return y.Entered.OfLine(items.NetEarnedPremium, line).Over(hundred)
	})
	y.column(lines, "extra_paid", func(line domain.Line) figure.Term {
		year := y.AsOf.FiscalYear()
		at := y.Claims.at([]domain.Line{line}, year, year, year)
		if at.paid == 0 && at.outstanding == 0 && y.Entered.OfLine(items.NetClaimsPaid, line).Above(zero).Holds() {
			return figure.Missing(domain.Say("calc.paid_share_unknown", domain.Text("line", line.String())))
		}
		if at.paid <= 0 || at.outstanding < 0 {
			return y.sumOf(line, "extra_loss").Times(zero)
		}
		return y.sumOf(line, "extra_loss").Times(at.paidTerm()).Over(at.incurredTerm())
	})
	drawdown := y.Sheet.Yen(nameOf(0, "extra_drawdown"), y.Reserve.ExtraDrawdown(func(line domain.Line) figure.Term {
		if !slices.Contains(lines, line) {
			return zero
		}
		return y.sumOf(line, "extra_paid")
	}))
	y.Sheet.Yen(nameOf(0, "profit_fall"), loss.Minus(drawdown))
}
