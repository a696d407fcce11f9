package reserve

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
)

// asEntered records the reserve of a small-amount short-term insurer or a co-operative, to which
// notice 232 does not apply. Their own ceilings and draw-downs have not been found, so the balance is entered.
func (y *Year) asEntered() Outcome {
	total := y.Sheet.Yen("reserve.total", y.Entered.Get(items.CatastropheReserve))
	y.Sheet.Require(total)
	if y.Kind.IsShortTerm() && y.Entered.Has(items.NetPremiumsWritten, domain.Fire) {
		y.testShortTermProvision()
	}
	return Outcome{InMargin: total}
}

// testShortTermProvision sets the provision for fire against its least, by article 3 of notice 16 of 2006.
func (y *Year) testShortTermProvision() {
	fire := groups[0]
	least := y.Sheet.Yen(fire.name("minimum"), y.rule("short_term.fire_provision").Times(y.total(items.NetPremiumsWritten, fire)))
	booked := y.booked(items.ReserveProvision, fire)
	if booked.Known() {
		y.Sheet.Yen(fire.name("provision"), booked)
	}
	if difference(booked, least) < 0 {
		y.Sheet.Warn(departure("calc.short_term_provision_low", fire, booked, least))
	}
}
