// Package cession finds the layers of a loss curve that are cheapest to reinsure
// for the risk that they remove. It follows Oguro, Hiraizumi, Owen and Guo (2017),
// doi:10.15002/00014069: the price of risk is the premium over the fall in the
// TVaR of the retained loss.
package cession

import (
	"cmp"
	"math/big"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// Terms are the programme to choose from, its prices, and the buyer's constraints.
type Terms struct {
	// The programme from From to To is cut into Layers equal layers, of which Pick are ceded.
	From   domain.Yen `json:"from"`
	To     domain.Yen `json:"to"`
	Layers int        `json:"layers"`
	Pick   int        `json:"pick"`
	// Period is the return period of the TVaR: 100 years for 99%.
	Period int64 `json:"period"`
	// Largest applies the layers to each year's largest event, instead of its total.
	Largest bool `json:"largest,omitempty"`
	Pricing
	// Budget bounds the premium, and Cap the amount ceded. 0 is no bound.
	Budget domain.Yen `json:"budget,omitzero"`
	Cap    domain.Yen `json:"cap,omitzero"`
	// BondSpread is a catastrophe bond's yearly cost per yen of principal. 0 is no bond.
	BondSpread domain.Ratio `json:"bond_spread,omitzero"`
	// Reserve is the amount whose return period is wanted. 0 is none.
	Reserve domain.Yen `json:"reserve,omitzero"`

	// PerEvent applies the layers to each event. Each then has Reinstatements (1 if nil), which cost
	// ReinstatementRate (100% if nil) of its premium, in proportion to the limit that they restore.
	PerEvent          bool          `json:"per_event,omitempty"`
	Reinstatements    *int          `json:"reinstatements,omitempty"`
	ReinstatementRate *domain.Ratio `json:"reinstatement_rate,omitempty"`
}

// Measure returns the curve that the layers apply to.
func (t Terms) Measure() curve.Measure {
	if t.Largest || t.PerEvent {
		return curve.OEP
	}
	return curve.AEP
}

// Pricing is how a reinsurer prices a cover.
type Pricing struct {
	Loading        domain.Ratio `json:"loading"` // of the standard deviation
	ReturnOnEquity domain.Ratio `json:"return_on_equity"`
	RiskFree       domain.Ratio `json:"risk_free"`
	Expenses       domain.Ratio `json:"expenses"`
	// Cycle multiplies the premium: above 1 in a hard market, below in a soft one.
	Cycle domain.Ratio `json:"cycle"`
}

// The limits of a study.
const (
	maxLayers         = 100
	maxCombinations   = 200_000
	maxReinstatements = 100
)

// paperWidth is the width of each of the paper's layers.
const paperWidth = 2000 * domain.Oku

// Defaults returns the paper's terms, without its budget and cap. It gives no
// risk-free rate; 2% is our choice. From and To are left for Study to fit to the losses.
func Defaults() Terms {
	return Terms{Layers: 24, Pick: 4, Period: 100, Pricing: Pricing{
		Loading: domain.Fraction(33, 100), ReturnOnEquity: domain.Fraction(10, 100),
		RiskFree: domain.Fraction(2, 100), Expenses: domain.Fraction(13, 100), Cycle: domain.Whole(1),
	}}
}

// widthFor returns the paper's layer width, or for a smaller book the least round
// amount that is as large a part of its TVaR: 200 billion was 8% of the paper's.
func widthFor(tvar domain.Yen) domain.Yen {
	for power := domain.Yen(1); ; power *= 10 {
		for _, width := range []domain.Yen{power, 2 * power, 5 * power} {
			if width == paperWidth || 25*width >= 2*tvar {
				return width
			}
		}
	}
}

func (t Terms) check(years int64) error {
	between := func(r domain.Ratio, least, most int64) bool {
		return r.Cmp(domain.Fraction(least, 100)) >= 0 && r.Cmp(domain.Fraction(most, 100)) <= 0
	}
	for _, r := range []struct {
		term        domain.Code
		value       domain.Ratio
		least, most int64 // percent
	}{
		{"cession.loading", t.Loading, 0, 500}, {"cession.return_on_equity", t.ReturnOnEquity, 0, 100},
		{"cession.risk_free", t.RiskFree, -10, 100}, {"cession.expenses", t.Expenses, 0, 90},
		{"cession.cycle", t.Cycle, 10, 500}, {"cession.bond_spread", t.BondSpread, 0, 100},
		{"cession.reinstatement_rate", *cmp.Or(t.ReinstatementRate, new(domain.Ratio)), 0, 200},
	} {
		if !between(r.value, r.least, r.most) {
			return domain.Refuse("cession.bad_rate", domain.Word("term", r.term), domain.Text("value", r.value.Percent()),
				domain.Number("least", r.least), domain.Number("most", r.most))
		}
	}
	switch {
	case t.ReturnOnEquity.Cmp(t.RiskFree) < 0:
		return domain.Refuse("cession.return_below_risk_free")
	case t.Layers < 1 || t.Layers > maxLayers || t.Pick < 1 || t.Pick > t.Layers:
		return domain.Refuse("cession.bad_layers", domain.Number("max", maxLayers))
	case t.Period < 2 || t.Period > years:
		return domain.Refuse("cession.bad_period", domain.Count("period", t.Period), domain.Count("years", years))
	case t.Budget < 0 || t.Cap < 0 || t.Reserve < 0:
		return domain.Refuse("cession.negative_bound")
	case (t.From != 0 || t.To != 0) && (t.From < 0 || t.To > domain.MaxAmount || t.To < t.From || t.To-t.From < domain.Yen(t.Layers)):
		return domain.Refuse("cession.bad_programme", domain.Value("from", t.From), domain.Value("to", t.To))
	}
	return t.checkBasis()
}

func (t Terms) checkBasis() error {
	switch {
	case !t.PerEvent && (t.Reinstatements != nil || t.ReinstatementRate != nil):
		return domain.Refuse("cession.needs_per_event")
	case !t.PerEvent:
		return nil
	case t.Largest || !t.BondSpread.IsZero():
		return domain.Refuse("cession.not_per_event")
	case *t.Reinstatements < 0 || *t.Reinstatements > maxReinstatements:
		return domain.Refuse("cession.bad_reinstatements", domain.Count("max", maxReinstatements))
	}
	return nil
}

// tariff is a Pricing as the weights of a cover's expected loss, deviation and limit.
type tariff struct{ expected, deviation, limit *big.Rat }

// tariff rearranges the mean of two prices, times the cycle:
//
//	expected loss + loading × deviation
//	(limit × (return on equity − risk-free rate) + expected loss) / (1 − expenses)
func (p Pricing) tariff() tariff {
	one := big.NewRat(1, 1)
	half := new(big.Rat).Quo(p.Cycle.Rat(), big.NewRat(2, 1))
	grossedUp := new(big.Rat).Quo(half, new(big.Rat).Sub(one, p.Expenses.Rat()))
	spread := new(big.Rat).Sub(p.ReturnOnEquity.Rat(), p.RiskFree.Rat())
	return tariff{
		expected:  new(big.Rat).Add(half, grossedUp),
		deviation: new(big.Rat).Mul(half, p.Loading.Rat()),
		limit:     spread.Mul(spread, grossedUp),
	}
}

func (t tariff) premium(c Cover) domain.Yen {
	total := times(t.expected, c.Expected)
	total.Add(total, times(t.deviation, c.Deviation)).Add(total, times(t.limit, c.Limit))
	return max(cut(total), 0)
}

func times(weight *big.Rat, amount domain.Yen) *big.Rat {
	return new(big.Rat).Mul(weight, big.NewRat(int64(amount), 1))
}

func cut(x *big.Rat) domain.Yen { return domain.Yen(new(big.Int).Quo(x.Num(), x.Denom()).Int64()) }
