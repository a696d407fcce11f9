package disclosure

import "github.com/isewan/isewan/domain/figure"

// Recoveries is what reinsurers owe on claims that have been paid, without household earthquake claims.
type Recoveries struct {
	// Uncollected is their share of all payments less all their cash. It is missing for a company without treaties.
	Uncollected figure.Term
	// Arisen is their share of this year's payments, and Collected this year's cash.
	Arisen, Collected figure.Term
}

// uncollected records the movement of uncollected recoveries (未収再保険金): closing = opening + arisen − collected.
func (y *Year) uncollected() {
	r := y.Recoveries
	if !r.Uncollected.Known() || !r.Arisen.Known() {
		return
	}
	opening := y.Sheet.Yen(nameOf(0, "uncollected_opening"), r.Uncollected.Minus(r.Arisen).Plus(r.Collected))
	arisen, collected := y.Sheet.Yen(nameOf(0, "recoveries_arisen"), r.Arisen), y.Sheet.Yen(nameOf(0, "recoveries_collected"), r.Collected)
	y.Sheet.Yen(nameOf(0, "uncollected_closing"), opening.Plus(arisen).Minus(collected))
}
