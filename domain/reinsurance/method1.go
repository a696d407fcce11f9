package reinsurance

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// Programme is a set of treaties that apply together, as method 1 applies them. [Engine] replaces it.
type Programme struct {
	layers []layer // by priority
}

// layer is any treaty, as a share of the loss between two bounds.
type layer struct {
	treaty            int // its place in the list given to New
	priority          int
	aggregate         bool
	num, den          uint64
	attachment, limit domain.Yen
	annualLimit       domain.Yen // before the share
}

// New returns the programme of treaties that are in force together. It refuses
// terms that cannot be applied, which include all that method 1 did not know.
func New(treaties []*event.Treaty) (*Programme, error) {
	var problems []Problem
	for _, t := range treaties {
		problems = append(problems, checkTerms(t)...)
		problems = append(problems, checkPlain(t)...)
	}
	if len(problems) == 0 {
		problems = checkTogether(treaties, func(t *event.Treaty) rank { return rank{priority: t.Priority} })
	}
	if len(problems) > 0 {
		return nil, &domain.Fault{Kind: domain.Refused, Message: problems[0].Message}
	}
	p := &Programme{}
	for i, t := range treaties {
		p.layers = append(p.layers, layerOf(i, t))
	}
	slices.SortStableFunc(p.layers, func(a, b layer) int { return cmp.Compare(a.priority, b.priority) })
	return p, nil
}

// checkPlain refuses a treaty that method 1 would misread.
func checkPlain(t *event.Treaty) []Problem {
	plain := *t
	plain.Unranked = false
	plain.Currency, plain.ExchangeRate = "", domain.Ratio{}
	if plain.Type() == new(event.Treaty).Type() {
		return nil
	}
	return []Problem{{[]*event.Treaty{t}, "kind", domain.Say("reinsurance.needs_method_2", domain.Text("treaty", t.Treaty))}}
}

func layerOf(i int, t *event.Treaty) layer {
	num, den := t.Share.Terms()
	l := layer{
		treaty: i, priority: t.Priority, aggregate: t.Kind == event.AggregateXL, num: uint64(num), den: uint64(den),
		attachment: t.Attachment, limit: cmp.Or(t.Limit, unlimited), annualLimit: unlimited,
	}
	if n := t.Reinstatements; t.Kind == event.CatXL && n != nil && domain.Yen(*n) < unlimited/l.limit {
		l.annualLimit = l.limit * domain.Yen(1+*n)
	}
	return l
}

func (l *layer) within(loss domain.Yen) domain.Yen { return min(max(loss-l.attachment, 0), l.limit) }

// recovery returns what the layer pays for one event. used carries the year so
// far: an aggregate layer's running total, or what any other has paid.
func (l *layer) recovery(loss domain.Yen, used *domain.Yen) domain.Yen {
	var inLayer domain.Yen
	if l.aggregate {
		inLayer = l.within(*used+loss) - l.within(*used)
		*used += loss
	} else {
		inLayer = min(l.within(loss), l.annualLimit-*used)
		*used += inLayer
	}
	if inLayer == 0 || l.num == l.den {
		return inLayer
	}
	high, low := bits.Mul64(uint64(inLayer), l.num)
	share, _ := bits.Div64(high, low, l.den)
	return domain.Yen(share)
}

// apply returns the net of one event, and tells ceded what each treaty pays.
func (p *Programme) apply(gross domain.Yen, used, ceded []domain.Yen) (net domain.Yen) {
	net, seen := gross, gross
	for i := range p.layers {
		l := &p.layers[i]
		if i > 0 && l.priority != p.layers[i-1].priority {
			seen = net
		}
		ceded[l.treaty] = l.recovery(seen, &used[i])
		net -= ceded[l.treaty]
	}
	return net
}

// Split divides the loss from the first event of a year between the company and
// each treaty, in the order given to New.
func (p *Programme) Split(gross domain.Yen) (net domain.Yen, ceded []domain.Yen) {
	ceded = make([]domain.Yen, len(p.layers))
	return p.apply(gross, make([]domain.Yen, len(p.layers)), ceded), ceded
}

// Net returns the losses that the company keeps.
func (p *Programme) Net(gross *curve.Table) (*curve.Table, error) {
	if len(p.layers) == 0 {
		return gross, nil
	}
	return p.part(gross, func(net domain.Yen, _ []domain.Yen) domain.Yen { return net })
}

// Ceded returns the losses that one treaty pays, by its place in the list given to New.
func (p *Programme) Ceded(gross *curve.Table, treaty int) (*curve.Table, error) {
	return p.part(gross, func(_ domain.Yen, ceded []domain.Yen) domain.Yen { return ceded[treaty] })
}

func (p *Programme) part(gross *curve.Table, pick func(net domain.Yen, ceded []domain.Yen) domain.Yen) (*curve.Table, error) {
	// Where no treaty remembers earlier events, a table of event rates stays exact.
	remembers := func(l layer) bool { return l.aggregate || l.annualLimit != unlimited }
	if gross.FromRates() && !slices.ContainsFunc(p.layers, remembers) {
		return gross.MapEvents(func(loss domain.Yen) domain.Yen { return pick(p.Split(loss)) })
	}
	return gross.MapYears(func() func([]domain.Yen) {
		used, ceded := make([]domain.Yen, len(p.layers)), make([]domain.Yen, len(p.layers))
		return func(losses []domain.Yen) {
			clear(used)
			for i, loss := range losses {
				losses[i] = pick(p.apply(loss, used, ceded), ceded)
			}
		}
	})
}
