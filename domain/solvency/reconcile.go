package solvency

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// reconcile finds an entered total that is not what its rows give.
func (c *Company) reconcile(item domain.Item, entered, derived figure.Term, rows int) {
	if differs(entered, derived, rows) {
		spec, _ := items.Find(item)
		c.Sheet.Warn(domain.Say("calc.total_differs", domain.Word("label", spec.Label()), domain.Text("item", item),
			amount("entered", entered), amount("derived", derived)))
	}
}

// differs reports whether two known amounts are further apart than cutting explains. Published amounts are cut
// to millions or thousands, so each of the rows may lack almost one of the unit in which the total is written.
func differs(total, derived figure.Term, rows int) bool {
	ours, given := total.Yen()
	theirs, known := derived.Yen()
	if !given || !known {
		return false
	}
	return max(ours-theirs, theirs-ours) >= domain.Yen(rows)*unitOf(total)
}

// unitOf is the unit in which an amount seems to be written.
func unitOf(amount figure.Term) domain.Yen {
	yen, _ := amount.Yen()
	for _, unit := range []domain.Yen{domain.Million, 1000} {
		if yen%unit == 0 && yen != 0 {
			return unit
		}
	}
	return 1
}

func amount(name string, t figure.Term) domain.Arg {
	yen, _ := t.Yen()
	return domain.Value(name, yen)
}
