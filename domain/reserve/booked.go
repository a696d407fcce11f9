package reserve

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// books reports whether the company entered a provision or draw-down for a group.
func (y *Year) books(g Group) bool {
	return y.Method.Has(method.BookedReserve) && (y.Entered.Has(items.ReserveProvision, g...) || y.Entered.Has(items.ReserveDrawdown, g...))
}

// booked is the provision or draw-down that the company entered for a group. It is missing if there is none.
func (y *Year) booked(item domain.Item, g Group) figure.Term {
	if !y.Method.Has(method.BookedReserve) {
		return figure.Term{}
	}
	for _, line := range g {
		history := y.Entered.History(item, line)
		if len(history) == 0 || y.Entered.Has(item, line) {
			continue
		}
		if last := history[len(history)-1]; last.Effective.FiscalYear() == y.AsOf.FiscalYear() {
			y.Sheet.Warn(domain.Say("calc.booked_lapsed", domain.Word("label", domain.Code("item."+item)),
				domain.Word("line_label", line.Label()), domain.Value("last", last.Effective), domain.Value("date", y.AsOf)))
		}
	}
	if !y.Entered.Has(item, g...) {
		return figure.Term{}
	}
	return y.total(item, g)
}

// recordDrawdown records the draw-down that was booked, or else the standard one.
func (y *Year) recordDrawdown(g Group, standard figure.Term) figure.Term {
	booked := y.booked(items.ReserveDrawdown, g)
	drawdown := y.Sheet.Prefer(g.name("drawdown"), booked, standard)
	if booked.Known() {
		y.Sheet.Require(standard)
	}
	if difference(booked, standard) != 0 {
		y.Sheet.Warn(departure("calc.drawdown_not_standard", g, booked, standard))
	}
	return drawdown
}

// recordProvision records the provision that was booked, or else the least that is required.
func (y *Year) recordProvision(g Group, required figure.Term) figure.Term {
	booked := y.booked(items.ReserveProvision, g)
	provision := y.Sheet.Prefer(g.name("provision"), booked, required)
	if booked.Known() {
		y.Sheet.Require(required)
	}
	if difference(booked, required) < 0 {
		y.Sheet.Warn(departure("calc.provision_below_minimum", g, booked, required))
	}
	return provision
}

// recordClosing records opening − draw-down + provision. Only booked amounts can take it below nil.
func (y *Year) recordClosing(g Group, opening, drawdown, provision figure.Term) figure.Term {
	closing := y.Sheet.Yen(g.name("closing"), opening.Minus(drawdown).Plus(provision))
	if balance, _ := closing.Yen(); balance < 0 && y.Method.Has(method.BookedReserve) {
		y.Sheet.Warn(domain.Say("calc.reserve_negative", domain.Word("line_label", g[0].Label()), domain.Value("closing", balance)))
	}
	return closing
}

// checkRoom finds a booked provision that takes the balance above its ceiling.
func (y *Year) checkRoom(g Group, provision, room figure.Term) {
	if y.books(g) && difference(provision, room) > 0 {
		y.Sheet.Warn(departure("calc.provision_above_ceiling", g, provision, room))
	}
}

// reconcileTotal sets an entered catastrophe_reserve beside the sum of the reserves that are carried forward.
func (y *Year) reconcileTotal(total figure.Term) {
	if !y.Method.Has(method.BookedReserve) {
		return
	}
	entered := y.Entered.Get(items.CatastropheReserve)
	if difference(entered, total) != 0 {
		y.Sheet.Warn(domain.Say("calc.reserve_total_differs", amount("entered", entered), amount("total", total)))
	}
	history, lastEnd := y.Entered.History(items.CatastropheReserve, 0), y.AsOf.FiscalYear().Start()-1
	i := slices.IndexFunc(history, func(e items.Entry) bool { return e.Effective == lastEnd })
	if i < 0 {
		return
	}
	var openings []figure.Term
	for _, g := range append(slices.Clone(groups), household) {
		openings = append(openings, y.Sheet.Term(g.name("opening")).Or(zero))
	}
	entered, total = figure.Exact(history[i].Value), figure.Sum(openings...)
	if total.Above(zero).Holds() && difference(entered, total) != 0 {
		y.Sheet.Warn(domain.Say("calc.opening_total_differs",
			amount("entered", entered), amount("total", total), domain.Value("date", lastEnd)))
	}
}

// difference is an entered amount less a derived one. It is nil if either is missing, or if
// they agree to the unit in which accounts are written and the entered amount seems to be.
func difference(entered, derived figure.Term) domain.Yen {
	ours, given := entered.Yen()
	theirs, known := derived.Yen()
	if !given || !known {
		return 0
	}
	for _, unit := range []domain.Yen{domain.Million, 1000} {
		if ours%unit == 0 && ours != 0 && max(ours-theirs, theirs-ours) < unit {
			return 0
		}
	}
	return ours - theirs
}

func departure(code domain.Code, g Group, booked, required figure.Term) domain.Message {
	return domain.Say(code, domain.Word("line_label", g[0].Label()), amount("booked", booked), amount("required", required))
}

func amount(name string, t figure.Term) domain.Arg {
	yen, _ := t.Yen()
	return domain.Value(name, yen)
}
