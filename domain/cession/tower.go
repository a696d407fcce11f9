package cession

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

// maxTowerEvents bounds the memory of a study of per-event layers.
const maxTowerEvents = 10_000_000

// keptYear is what one year leaves the company with, after the treaties in force.
type keptYear struct {
	events  []domain.Yen
	largest domain.Yen
	// cost is the total of the events, and of those treaties' reinstatement premiums.
	cost domain.Yen
}

// keptYears takes a table's years through some treaties, which may be nil. It returns those with events, costliest first.
func keptYears(ctx context.Context, gross *curve.Table, inForce *reinsurance.Modelled) (years []keptYear, err error) {
	if gross.Occurrences() > maxTowerEvents {
		return nil, domain.Refuse("cession.too_many_events", domain.Count("max", maxTowerEvents))
	}
	if inForce == nil {
		inForce = new(reinsurance.Engine).Over(domain.WindFlood, gross.Segments(), nil)
	}
	treaties, all := inForce.NewYear(), make([]domain.Yen, 0, gross.Occurrences())
	for _, events := range gross.AllPieces() {
		treaties.Reset()
		var year keptYear
		for _, pieces := range events {
			premium := treaties.Event(pieces, nil)
			var cost domain.Yen
			for _, piece := range pieces {
				cost += piece.Loss
			}
			all = append(all, cost-premium)
			year.largest, year.cost = max(year.largest, cost-premium), year.cost+cost
		}
		year.events = all[len(all)-len(events):]
		years = append(years, year)
	}
	slices.SortFunc(years, func(a, b keptYear) int { return cmp.Compare(b.cost, a.cost) })
	return years, ctx.Err()
}

// tower is a programme of catastrophe layers on each event. Each layer has its own reinstatements and its own premium.
type tower struct {
	terms  Terms
	peril  domain.Peril
	years  int64
	kept   []keptYear
	before exposure
	layers []storey
}

// storey is one layer of a tower.
type storey struct {
	Span
	// reaching lists the kept years in which an event reaches it, and recovered what it pays in each.
	reaching  []int32
	recovered []domain.Yen
	// restored is the limit that is reinstated in all the years.
	restored big.Int
}

// Treaties returns a cover's per-event layers, as they would be bought.
func (t Terms) Treaties(c Cover, against domain.Peril) (treaties []*event.Treaty) {
	for _, l := range c.Layers {
		treaties = append(treaties, t.treaty(l, *t.ReinstatementRate, against))
	}
	return treaties
}

func (t Terms) treaty(l Layer, reinstatementRate domain.Ratio, against domain.Peril) *event.Treaty {
	treaty := &event.Treaty{
		Treaty: "+" + l.From.String(), Kind: event.CatXL, Perils: domain.PerilSet(0).With(against), Share: domain.Whole(1),
		Attachment: l.From, Limit: l.To - l.From, Reinstatements: t.Reinstatements,
	}
	if l.Premium > 0 {
		treaty.Premium, treaty.ReinstatementRate = l.Premium, reinstatementRate
	}
	return treaty
}

// apply takes each year that reaches a layer through the treaty engine, and tells use what it recovers and pays to reinstate.
func (t *tower) apply(s *storey, treaty *event.Treaty, use func(year int32, recovered, reinstating domain.Yen)) error {
	engine, err := reinsurance.NewEngine([]*event.Treaty{treaty})
	if err != nil {
		return err
	}
	layer := engine.Over(t.peril, []curve.Segment{{Line: domain.Fire}}, nil).NewYear()
	piece, ceded := make([]curve.Piece, 1), make([]domain.Yen, 1)
	for _, year := range s.reaching {
		layer.Reset()
		var recovered, reinstating domain.Yen
		for _, loss := range t.kept[year].events {
			piece[0].Loss = loss
			reinstating += layer.Event(piece, ceded)
			recovered += ceded[0]
		}
		use(year, recovered, reinstating)
	}
	return nil
}

func (t *tower) divide(spans []Span) error {
	t.layers = make([]storey, len(spans))
	for i, span := range spans {
		s := &t.layers[i]
		s.Span = span
		for year := range t.kept {
			if t.kept[year].largest > span.From {
				s.reaching = append(s.reaching, int32(year))
			}
		}
		// At a premium of the whole limit, a reinstatement costs just what it restores.
		treaty := t.terms.treaty(Layer{span, span.To - span.From}, domain.Whole(1), t.peril)
		err := t.apply(s, treaty, func(_ int32, recovered, restored domain.Yen) {
			s.recovered = append(s.recovered, recovered)
			s.restored.Add(&s.restored, big.NewInt(int64(restored)))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// deposit returns the premium that is paid in advance. With the reinstatement premiums to be expected, it makes the layer's price:
//
//	deposit × (1 + rate × expected limit restored ÷ limit) = price
func (t *tower) deposit(s *storey, prices tariff) domain.Yen {
	alone := Cover{Limit: s.To - s.From}
	alone.Expected, alone.Deviation = moments(s.recovered, t.years)
	factor := new(big.Rat).SetFrac(&s.restored, big.NewInt(t.years))
	factor.Mul(factor, t.terms.ReinstatementRate.Rat()).Quo(factor, big.NewRat(int64(alone.Limit), 1))
	factor.Add(factor, big.NewRat(1, 1))
	return cut(times(factor.Inv(factor), prices.premium(alone)))
}

// pricedTower is a tower at some prices.
type pricedTower struct {
	*tower
	deposits []domain.Yen
	// reinstating holds, for each layer, the reinstatement premiums of each year that reaches it.
	reinstating [][]domain.Yen
}

func (t *tower) at(prices tariff) (coverer, error) {
	p := &pricedTower{tower: t, reinstating: make([][]domain.Yen, len(t.layers))}
	for i := range t.layers {
		s := &t.layers[i]
		p.deposits = append(p.deposits, t.deposit(s, prices))
		treaty := t.terms.treaty(Layer{s.Span, p.deposits[i]}, *t.terms.ReinstatementRate, t.peril)
		err := t.apply(s, treaty, func(_ int32, _, premium domain.Yen) { p.reinstating[i] = append(p.reinstating[i], premium) })
		if err != nil {
			return nil, err
		}
	}
	return p.cover, nil
}

// cover ranks the years afresh, because layers on each event can change their order.
func (p *pricedTower) cover(chosen []int) Cover {
	var c Cover
	var premium domain.Yen
	// Whatever reaches a layer reaches those below it, so only the years that reach the lowest can change.
	changed := p.layers[chosen[0]].reaching
	recovered, reinstating := make([]domain.Yen, len(changed)), make([]domain.Yen, len(changed))
	for _, i := range chosen {
		s, at := &p.layers[i], 0
		for k, year := range s.reaching {
			for changed[at] != year {
				at++
			}
			recovered[at] += s.recovered[k]
			reinstating[at] += p.reinstating[i][k]
		}
		c.add(s.Span)
		c.Layers = append(c.Layers, Layer{s.Span, p.deposits[i]})
		premium += p.deposits[i]
	}
	c.Expected, c.Deviation = moments(recovered, p.years)
	c.ReinstatementPremium = mean(reinstating, p.years)

	// Of the other years, which are in order, only the costliest can be in the tail or beyond the reserve.
	rank, reserve := int(rankOf(p.years, p.terms.Period)), p.terms.Reserve
	var retained []domain.Yen
	var beyond int64
	var at, others int
	for year := range p.kept {
		cost := p.kept[year].cost
		if at < len(changed) && int(changed[at]) == year {
			cost += reinstating[at] - recovered[at]
			at++
			retained = append(retained, cost)
		} else if others < rank {
			others++
			retained = append(retained, cost)
		}
		if cost > reserve {
			beyond++
		}
	}
	c.Relief = p.before.tvar - newProgramme(largest(retained, rank), p.years, p.terms.Period).tvar
	c.ReservePeriod = p.before.period(beyond)
	return p.before.priced(c, premium)
}

// largest returns at least the n largest of some losses, largest first. It reorders them.
func largest(losses []domain.Yen, n int) []domain.Yen {
	if len(losses) > 2*n {
		// Nothing below the least of any n of them is needed, and the first are likely to be among the largest.
		first := slices.Sorted(slices.Values(losses[:2*n]))
		losses = slices.DeleteFunc(losses, func(loss domain.Yen) bool { return loss < first[n] })
	}
	slices.Sort(losses)
	slices.Reverse(losses)
	return losses
}

// moments returns the mean and the deviation of so many years, of which only those listed are not 0.
func moments(amounts []domain.Yen, years int64) (mean, deviation domain.Yen) {
	var sum, squares, term, square big.Int
	for _, amount := range amounts {
		term.SetInt64(int64(amount))
		sum.Add(&sum, &term)
		squares.Add(&squares, square.Mul(&term, &term))
	}
	return momentsOf(&sum, &squares, years)
}

// StudyPerEvent is Study for catastrophe layers on each event, which see what the treaties in force leave of it.
// Those may be nil. The layers of a cover always adjoin.
func StudyPerEvent(
	ctx context.Context, gross *curve.Table, of domain.Peril, inForce *reinsurance.Modelled, terms Terms,
) (*Result, error) {
	terms.PerEvent = true
	terms.Reinstatements = cmp.Or(terms.Reinstatements, new(1))
	terms.ReinstatementRate = cmp.Or(terms.ReinstatementRate, new(domain.Whole(1)))
	if err := terms.check(gross.Years()); err != nil {
		return nil, err
	}
	kept, err := keptYears(ctx, gross, inForce)
	if err != nil {
		return nil, err
	}
	t := &tower{terms: terms, peril: of, years: gross.Years(), kept: kept}
	costs, events := make([]domain.Yen, len(kept)), make([]domain.Yen, len(kept))
	for i, year := range kept {
		costs[i], events[i] = year.cost, year.largest
	}
	t.before = exposureOf(costs, t.years, terms)
	r, spans, err := begin(terms, t.before, largest(events, int(rankOf(t.years, terms.Period))))
	if err != nil {
		return nil, err
	}
	if err := t.divide(spans); err != nil {
		return nil, err
	}
	_, err = r.choose(ctx, len(spans), t.at)
	return r, err
}
