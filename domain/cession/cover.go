package cession

import (
	"cmp"
	"encoding/json"
	"math/big"
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// Span is the part of a loss between two amounts.
type Span struct {
	From domain.Yen `json:"from"`
	To   domain.Yen `json:"to"`
}

func (s Span) of(loss domain.Yen) domain.Yen { return min(max(loss, s.From), s.To) - s.From }

// Cover is a choice of layers, with its price. Amounts are yearly, cut to whole
// yen; percentages are cut to two decimals.
type Cover struct {
	Spans     []Span     `json:"spans"` // adjoining layers are joined
	Limit     domain.Yen `json:"limit"`
	Expected  domain.Yen `json:"expected_loss"`
	Deviation domain.Yen `json:"deviation"`
	Premium   domain.Yen `json:"premium"`
	// Relief is the fall in the TVaR of the retained loss.
	Relief     domain.Yen  `json:"tvar_fall"`
	RateOnLine json.Number `json:"rate_on_line"`
	// Price is Premium over Relief. A cover that relieves nothing has none.
	Price json.Number `json:"price_of_risk,omitempty"`
	// ExpectedCost is the expected retained loss with the premiums.
	ExpectedCost domain.Yen `json:"expected_loss_with_premium"`
	// ReservePeriod is the return period of a retained loss above the reserve. It is 0 if no year has one, or there is no reserve.
	ReservePeriod float64 `json:"reserve_period,omitempty"`

	// Only per-event layers have these. Premium is then paid in advance, and ReinstatementPremium is what is expected on
	// top of it. That counts in the retained loss.
	Layers               []Layer    `json:"layer_premiums,omitempty"`
	ReinstatementPremium domain.Yen `json:"reinstatement_premium,omitzero"`
}

// Layer is one per-event layer, with the premium that is paid for it in advance.
type Layer struct {
	Span
	Premium domain.Yen `json:"premium"`
}

// add adds a layer above those that the cover has.
func (c *Cover) add(layer Span) {
	c.Limit += layer.To - layer.From
	if last := len(c.Spans) - 1; last >= 0 && c.Spans[last].To == layer.From {
		c.Spans[last].To = layer.To
	} else {
		c.Spans = append(c.Spans, layer)
	}
}

// A coverer returns the figures of the chosen layers, which are in rising order.
type coverer func(chosen []int) Cover

// adjoining returns each run of n adjoining layers out of so many, lowest first.
func (cover coverer) adjoining(n, layers int) (covers []Cover) {
	all := make([]int, layers)
	for i := range all {
		all[i] = i
	}
	for first := 0; first+n <= layers; first++ {
		covers = append(covers, cover(all[first:first+n]))
	}
	return covers
}

func percent(part, whole domain.Yen) json.Number {
	if whole == 0 {
		return ""
	}
	hundredths := big.NewInt(int64(part))
	hundredths.Mul(hundredths, big.NewInt(10_000)).Quo(hundredths, big.NewInt(int64(whole)))
	return json.Number(new(big.Rat).SetFrac(hundredths, big.NewInt(100)).FloatString(2))
}

// byPrice orders covers that give relief by their uncut price of risk.
func byPrice(a, b Cover) int {
	highA, lowA := bits.Mul64(uint64(a.Premium), uint64(b.Relief))
	highB, lowB := bits.Mul64(uint64(b.Premium), uint64(a.Relief))
	return cmp.Or(cmp.Compare(highA, highB), cmp.Compare(lowA, lowB))
}

// programme is each layer's sums over the years, from which any cover's figures
// follow without another pass.
type programme struct {
	years  int64
	before exposure
	layers []layer
	// edge holds the two ranks that the TVaR's last term lies between, and
	// larger the sum of the losses ranked above it.
	edge   curve.Point
	larger big.Int
	tvar   domain.Yen
}

type layer struct {
	Span
	sum, squares big.Int
	larger       big.Int // its part of programme.larger
}

// annualLosses returns the loss of each year that has events, largest first.
func annualLosses(table *curve.Table, largest bool) (annual []domain.Yen) {
	for _, losses := range table.All() {
		loss := slices.Max(losses)
		if !largest {
			loss = 0
			for _, l := range losses {
				loss += l
			}
		}
		annual = append(annual, loss)
	}
	slices.Sort(annual)
	slices.Reverse(annual)
	return annual
}

func newProgramme(annual []domain.Yen, years, period int64) *programme {
	p := &programme{years: years, edge: curve.Point{Period: period, Rank: rankOf(years, period)}}
	if p.edge.Rank <= int64(len(annual)) {
		p.edge.AtRank, p.edge.Above = annual[p.edge.Rank-1], annual[max(p.edge.Rank-2, 0)]
	}
	for _, loss := range annual[:min(p.edge.Rank-1, int64(len(annual)))] {
		p.larger.Add(&p.larger, big.NewInt(int64(loss)))
	}
	p.tvar = p.retainedTVaR(nil)
	return p
}

// divide sums each layer over the years.
func (p *programme) divide(annual []domain.Yen, spans []Span) {
	p.layers = make([]layer, len(spans))
	var part, product big.Int
	for i := range p.layers {
		l := &p.layers[i]
		l.Span = spans[i]
		for rank, loss := range annual {
			if loss <= l.From {
				break
			}
			part.SetInt64(int64(l.of(loss)))
			l.sum.Add(&l.sum, &part)
			l.squares.Add(&l.squares, product.Mul(&part, &part))
			if int64(rank) < p.edge.Rank-1 {
				l.larger.Add(&l.larger, &part)
			}
		}
	}
}

// retainedTVaR relies on the retained loss never falling as the gross loss rises,
// so that ceding leaves the years in the same order.
func (p *programme) retainedTVaR(chosen []int) domain.Yen {
	edge, larger := p.edge, new(big.Int).Set(&p.larger)
	for _, i := range chosen {
		l := &p.layers[i]
		edge.AtRank -= l.of(p.edge.AtRank)
		edge.Above -= l.of(p.edge.Above)
		larger.Sub(larger, &l.larger)
	}
	tail := edge.Uncut(p.years)
	tail.Add(tail, new(big.Rat).SetInt(larger))
	return cut(tail.Quo(tail, big.NewRat(edge.Rank, 1)))
}

// cover returns the figures of the chosen layers, which are in rising order.
func (p *programme) cover(chosen []int, prices tariff) Cover {
	c := Cover{Relief: p.tvar - p.retainedTVaR(chosen)}
	var sum, squares, cross big.Int
	for _, i := range chosen {
		l := &p.layers[i]
		// In any year that reaches this layer, the lower ones are exhausted.
		cross.Mul(&l.sum, big.NewInt(2*int64(c.Limit)))
		squares.Add(&squares, &l.squares).Add(&squares, &cross)
		sum.Add(&sum, &l.sum)
		c.add(l.Span)
	}
	c.Expected, c.Deviation = momentsOf(&sum, &squares, p.years)
	c.ReservePeriod = p.before.reservePeriod(func(loss domain.Yen) domain.Yen {
		retained := loss
		for _, span := range c.Spans {
			retained -= span.of(loss)
		}
		return retained
	})
	return p.before.priced(c, prices.premium(c))
}

func (p *programme) at(prices tariff) (coverer, error) {
	return func(chosen []int) Cover { return p.cover(chosen, prices) }, nil
}
