package reserve

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// Group is the lines that share one reserve. It is named after the first.
type Group []domain.Line

// groups are the nine of the table of notice 232. Household earthquake and compulsory motor liability belong to none.
var groups = []Group{
	{domain.Fire},
	{domain.Cargo, domain.Construction, domain.Movables},
	{domain.Liability},
	{domain.Hull, domain.Aviation},
	{domain.Motor, domain.Accident, domain.OtherLine},
	{domain.Care},
	{domain.Surety},
	{domain.Nuclear},
	{domain.LifeReinsurance},
}

func (g Group) String() string { return g[0].String() }

func (g Group) is(line domain.Line) bool { return g[0] == line }

// pools reports whether the group is one of the three that the law may take together.
func (g Group) pools() bool { return g.is(domain.Fire) || g.is(domain.Cargo) || g.is(domain.Liability) }

// The household earthquake reserve has names of the same form, but labels of its own.
var groupFigures = figure.Declare("reserve.{group}.{part}", "figure.reserve", groupNames()...)

func groupNames() (names []string) {
	for _, g := range groups {
		names = append(names, g.String())
	}
	return names
}

func (g Group) name(part string) figure.Name { return groupFigures.Name(g.String(), part) }

// say returns a message about the group.
func (g Group) say(code domain.Code, args ...domain.Arg) domain.Message {
	return domain.Say(code, append(args, domain.Word("group", domain.Code("group."+g.String())))...)
}

// writes reports whether the company must account for a group this year: it has
// business in it, or may have brought a balance forward.
func (y *Year) writes(g Group) bool {
	for _, item := range []domain.Item{items.ReserveOpening, items.NetPremiumsWritten, items.NetClaimsPaid} {
		if y.Entered.Has(item, g...) {
			return true
		}
	}
	if slices.ContainsFunc(g, y.HasBusiness) || y.books(g) {
		return true
	}
	if !y.onceWrote(g) {
		return false
	}
	brought, known := y.LastClosing(g.name("closing")).Yen()
	return !known || brought != 0
}

func (y *Year) onceWrote(g Group) bool {
	return y.Entered.Ever(items.ReserveOpening, g...) || y.Entered.Ever(items.NetPremiumsWritten, g...)
}

// total adds up an item over those of the group's lines for which it was entered.
func (y *Year) total(item domain.Item, g Group) figure.Term {
	var entered []figure.Term
	for _, line := range g {
		if y.Entered.Has(item, line) {
			entered = append(entered, y.Entered.OfLine(item, line))
		}
	}
	if len(entered) > 0 {
		return figure.Sum(entered...)
	}
	return y.Entered.OfLine(item, g[max(slices.IndexFunc(g, y.HasBusiness), 0)])
}

// opening is the entered opening balance, or else last year's closing balance.
func (y *Year) opening(g Group) figure.Term {
	name, entered := g.name("opening"), y.total(items.ReserveOpening, g)
	y.checkOpeningDates(g)
	if entered.Known() && !y.Reconcile {
		return y.Sheet.Yen(name, entered)
	}
	brought := y.LastClosing(g.name("closing"))
	switch {
	case !brought.Known() && !entered.Known() && y.Entered.Ever(items.ReserveOpening, g...):
		start := y.AsOf.FiscalYear().Start()
		return y.Sheet.Yen(name, figure.Missing(domain.Say("calc.opening_not_brought", domain.Word("line_label", g[0].Label()),
			domain.Value("line", g[0]), domain.Value("start", start), domain.Value("end", start-1))))
	case !brought.Known():
		return y.Sheet.Yen(name, entered)
	}
	ours, given := entered.Yen()
	last, _ := brought.Yen()
	truncated := y.Method.Has(method.BookedReserve) && difference(entered, brought) == 0
	if given && ours != last && !truncated {
		y.Sheet.Warn(domain.Say("calc.opening_differs", domain.Word("line_label", g[0].Label()),
			domain.Value("entered", ours), domain.Value("closing", last)))
	}
	return y.Sheet.Prefer(name, entered, brought)
}

// checkOpeningDates finds an opening balance dated 31 March that this year rests on. An
// import refuses one, since it may be of either year, but older books can hold it.
func (y *Year) checkOpeningDates(g Group) {
	if !y.Method.Has(method.PublishedOpening) {
		return
	}
	year := y.AsOf.FiscalYear()
	for _, line := range g {
		history := y.Entered.History(items.ReserveOpening, line)
		if len(history) == 0 {
			continue
		}
		if dated := history[len(history)-1].Effective; dated == year.End() || dated == year.Start()-1 {
			y.Sheet.Warn(domain.Say("calc.opening_ambiguous", domain.Word("line_label", line.Label()), domain.Value("date", dated),
				domain.Value("start", dated.FiscalYear().Start()), domain.Value("next", dated+1)))
		}
	}
}

// premiums is the group's net premiums written, year to date.
func (y *Year) premiums(g Group) figure.Term {
	premiums := y.total(items.NetPremiumsWritten, g)
	for _, line := range g {
		if premiums.Known() && y.HasBusiness(line) && !y.Entered.Has(items.NetPremiumsWritten, line) {
			y.Sheet.Warn(domain.Say("calc.line_without_premiums", domain.Word("line_label", line.Label()), domain.Value("line", line)))
		}
	}
	return y.Sheet.Yen(g.name("premiums"), premiums)
}

// claims is the group's net claims paid, year to date.
func (y *Year) claims(g Group) figure.Term {
	var paid []figure.Term
	for _, line := range g {
		if claims := y.NetClaimsPaid(line); claims.Known() {
			paid = append(paid, claims)
		}
	}
	if len(paid) == 0 {
		y.Sheet.Warn(g.say("calc.no_claims"))
	} else if len(paid) < len(g) && y.Method.Has(method.Findings) {
		y.checkLinesHaveClaims(g)
	}
	return y.Sheet.Yen(g.name("claims"), figure.Sum(paid...))
}

// checkLinesHaveClaims finds a line that brings much of its group's premiums and no claims, and so lowers the draw-down.
func (y *Year) checkLinesHaveClaims(g Group) {
	least := y.total(items.NetPremiumsWritten, g).Times(y.Rules.Term("check.main_line", y.AsOf))
	for _, line := range g {
		premiums, entered := y.Entered.Entry(items.NetPremiumsWritten, line)
		if entered && figure.Exact(premiums.Value).Above(least).Holds() && !y.NetClaimsPaid(line).Known() {
			y.Sheet.Warn(domain.Say("calc.line_without_claims", domain.Word("line_label", line.Label()), domain.Value("line", line),
				domain.Text("item", items.NetClaimsPaid)))
		}
	}
}
