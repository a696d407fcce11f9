package disclosure

import (
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
)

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

// Programme is the outward treaties, and who takes them.
type Programme struct {
	Terms  []catastrophe.Treaty
	Panels reinsurance.Panels
	// Ratings are those at the year's end, and Premium names the figure of a reinsurer's premium.
	Ratings map[string]event.CreditRating
	Premium func(reinsurer string) figure.Name
}

// longestYear is the most days by which the expiry of a yearly treaty follows its inception.
const longestYear = 366

// premiums shares out the premiums of the treaties that began in a year, without facultative cover.
// lack says why the books cannot, since a table of only some treaties would mislead.
func (p Programme) premiums(year domain.FiscalYear) (shares map[string][]figure.Term, lack domain.Message) {
	shares = map[string][]figure.Term{}
	for _, t := range p.Terms {
		id, panel := domain.Text("id", t.Treaty.Treaty), p.Panels.Of(t.Treaty)
		switch {
		case t.Kind == event.Facultative || t.Inception > year.End() || t.Expiry <= year.Start():
		case t.Expiry-t.Inception > longestYear:
			return nil, domain.Say("reinsurance.premium_of_years", id)
		case t.Inception < year.Start():
		case t.Premium == 0:
			return nil, domain.Say("reinsurance.premium_lacking", id)
		case panel.Placed() != 0:
			return nil, domain.Say("reinsurance.panel_lacking", id)
		default:
			for _, m := range panel.Members {
				shares[m.Reinsurer] = append(shares[m.Reinsurer], m.Part().Times(figure.Int(t.Premium).From(t.Seq)))
			}
		}
	}
	return shares, domain.Say("reinsurance.no_treaty_began")
}

// cededBusiness records the number of reinsurers, and the shares of ceded premium of the top five and of each band of ratings.
func (y *Year) cededBusiness() {
	p := y.Programme
	if len(p.Panels) == 0 {
		return
	}
	shares, lack := p.premiums(y.AsOf.FiscalYear())
	if len(shares) == 0 {
		y.Sheet.Yen(nameOf(0, "ceded_premium"), figure.Missing(lack))
		return
	}
	var all []figure.Term
	bands := map[string][]figure.Term{}
	for _, name := range slices.Sorted(maps.Keys(shares)) {
		premium, band := y.Sheet.Yen(p.Premium(name), figure.Sum(shares[name]...)), bandOf(p.Ratings[name])
		all, bands[band] = append(all, premium), append(bands[band], premium)
	}
	whole := y.Sheet.Yen(nameOf(0, "ceded_premium"), figure.Sum(all...))
	y.Sheet.Count(nameOf(0, "reinsurers"), figure.Call("count", domain.Whole(int64(len(all))), all...))
	y.Sheet.Percent(nameOf(0, "top_five"), reinsurance.Concentration(5, all, whole))
	for _, band := range []string{"rated_a", "rated_bbb", "rated_other"} {
		y.Sheet.Percent(nameOf(0, band), hundred.Times(figure.Sum(bands[band]...)).Over(whole))
	}
}

func bandOf(rating event.CreditRating) string {
	switch {
	case rating.AtLeast("A3"):
		return "rated_a"
	case rating.AtLeast("Baa3"):
		return "rated_bbb"
	default:
		return "rated_other"
	}
}
