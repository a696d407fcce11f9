package cession

import (
	"cmp"
	"context"
	"encoding/json"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// Result is what Study finds. A best cover is nil where none meets the budget and cap.
type Result struct {
	Terms Terms `json:"terms"`
	// Expected and TVaR are those of the loss before any cover.
	Expected domain.Yen `json:"expected_loss"`
	TVaR     domain.Yen `json:"tvar"`
	// Adjoining is each run of Pick adjoining layers, and Best the one of lowest price.
	Adjoining []Cover `json:"adjoining"`
	Best      *Cover  `json:"best"`
	// Sensitivities repeat the choice with each pricing parameter 2 points higher,
	// and Cycles in softer and harder markets.
	Sensitivities []Variant `json:"sensitivities"`
	Cycles        []Variant `json:"cycles"`
	// Combinations counts the choices of any Pick layers that were priced. Frontier
	// is those that no other beats on both premium and relief, cheapest first.
	Combinations    int     `json:"combinations"`
	BestCombination *Cover  `json:"best_combination"`
	Frontier        []Cover `json:"frontier"`
	// Budgets gives the adjoining layers, of any number within the cap, that
	// relieve most for each premium. Caps gives the adjoining layers of lowest
	// price, within the budget, for each amount ceded.
	Budgets  []Step           `json:"budgets"`
	Caps     []Step           `json:"caps"`
	Bond     *Bond            `json:"bond,omitempty"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// Variant is the best adjoining layers with one pricing parameter changed.
type Variant struct {
	Parameter string       `json:"parameter"` // its JSON name in Pricing
	Value     domain.Ratio `json:"value"`
	Best      *Cover       `json:"best"`
}

// Label returns the code of the parameter's name in each language.
func (v Variant) Label() domain.Code { return domain.Code("cession." + v.Parameter) }

// Step is one value in a sweep of the budget or the cap.
type Step struct {
	Bound domain.Yen `json:"bound"`
	Best  *Cover     `json:"best"`
}

// Bond is a catastrophe bond on the same layers as the best reinsurance. Its
// Premium is the spread on its principal.
type Bond struct {
	Cover
	// Saving is the reinsurance premium less the bond's. It is 0 at the spread BreakEven.
	Saving    domain.Yen  `json:"saving"`
	BreakEven json.Number `json:"break_even_spread"`
}

// thinTail is the number of years in the tail below which a choice rests on too few.
const thinTail = 50

// Study prices every choice of layers on a table's years. It stops when ctx ends.
func Study(ctx context.Context, table *curve.Table, terms Terms) (*Result, error) {
	if err := terms.check(table.Years()); err != nil {
		return nil, err
	}
	annual := annualLosses(table, terms.Largest)
	p := newProgramme(annual, table.Years(), terms.Period)
	if p.tvar == 0 {
		return nil, domain.Refuse("cession.no_losses")
	}
	r := &Result{Terms: terms, Expected: mean(annual, p.years), TVaR: p.tvar}
	if terms.To == 0 {
		width := widthFor(p.tvar)
		r.Terms.From, r.Terms.To = width, width*domain.Yen(1+terms.Layers)
		r.warn(width != paperWidth, domain.Say("cession.narrowed", domain.Value("width", width)))
	}
	if annual[0] <= r.Terms.From {
		return nil, domain.Refuse("cession.out_of_reach", domain.Value("from", r.Terms.From), domain.Value("largest", annual[0]))
	}
	p.divide(annual, r.Terms.From, r.Terms.To, terms.Layers)

	r.Adjoining = p.adjoining(terms.Pick, terms.tariff())
	r.Best = cheapest(r.Adjoining, terms.Budget, terms.Cap)
	r.warn(r.Best == nil, domain.Say("cession.none_allowed"))
	tail := min(p.edge.Rank, int64(len(annual)))
	r.warn(tail < thinTail, domain.Say("cession.thin_tail", domain.Count("years", tail)))
	r.vary()
	r.sweep(p)
	r.compareBond()
	return r, r.combine(ctx, p)
}

func (r *Result) warn(when bool, warning domain.Message) {
	if when {
		r.Warnings = append(r.Warnings, warning)
	}
}

func mean(annual []domain.Yen, years int64) domain.Yen {
	var sum, term big.Int
	for _, loss := range annual {
		sum.Add(&sum, term.SetInt64(int64(loss)))
	}
	return domain.Yen(sum.Quo(&sum, big.NewInt(years)).Int64())
}

// bestBy returns the allowed cover that comes first in order, the lowest layers on a tie.
func bestBy(covers []Cover, budget, limit domain.Yen, order func(a, b Cover) int) (best *Cover) {
	for _, c := range covers {
		allowed := c.Relief > 0 && (budget == 0 || c.Premium <= budget) && (limit == 0 || c.Limit <= limit)
		if allowed && (best == nil || order(c, *best) < 0) {
			best = &c
		}
	}
	return best
}

func cheapest(covers []Cover, budget, limit domain.Yen) *Cover {
	return bestBy(covers, budget, limit, byPrice)
}

func byRelief(a, b Cover) int {
	return cmp.Or(cmp.Compare(b.Relief, a.Relief), cmp.Compare(a.Premium, b.Premium))
}

func (r *Result) vary() {
	variant := func(name string, value domain.Ratio, pricing Pricing) Variant {
		covers, prices := slices.Clone(r.Adjoining), pricing.tariff()
		for i, c := range covers {
			covers[i] = c.pricedAt(prices.premium(c))
		}
		return Variant{name, value, cheapest(covers, r.Terms.Budget, r.Terms.Cap)}
	}
	for i, name := range []string{"loading", "return_on_equity", "risk_free", "expenses"} {
		p := r.Terms.Pricing
		value := []*domain.Ratio{&p.Loading, &p.ReturnOnEquity, &p.RiskFree, &p.Expenses}[i]
		const scale = 1_000_000_000_000 // holds any rate that a user types, and cannot overflow
		*value = domain.Fraction(int64(cut(times(value.Rat(), scale)))+2*scale/100, scale)
		r.Sensitivities = append(r.Sensitivities, variant(name, *value, p))
	}
	for _, percent := range []int64{75, 100, 125, 150} {
		p := r.Terms.Pricing
		p.Cycle = domain.Fraction(percent, 100)
		r.Cycles = append(r.Cycles, variant("cycle", p.Cycle, p))
	}
}

// sweep tries a quarter of the budget to twice it (or of the best premium, if there
// is no budget), and from one layer to twice as many as are picked.
func (r *Result) sweep(p *programme) {
	var all []Cover
	for n := 1; n <= len(p.layers); n++ {
		covers := p.adjoining(n, r.Terms.tariff())
		all = append(all, covers...)
		if n <= 2*r.Terms.Pick {
			widest := slices.MaxFunc(covers, func(a, b Cover) int { return cmp.Compare(a.Limit, b.Limit) })
			r.Caps = append(r.Caps, Step{widest.Limit, cheapest(covers, r.Terms.Budget, 0)})
		}
	}
	budget := r.Terms.Budget
	if best := cheapest(r.Adjoining, 0, 0); budget == 0 && best != nil {
		budget = best.Premium
	}
	for _, quarters := range []int64{1, 2, 3, 4, 5, 6, 8} {
		if bound := cut(times(big.NewRat(quarters, 4), budget)); bound > 0 {
			r.Budgets = append(r.Budgets, Step{bound, bestBy(all, bound, r.Terms.Cap, byRelief)})
		}
	}
}

func (r *Result) compareBond() {
	if r.Best == nil || r.Terms.BondSpread.IsZero() {
		return
	}
	bond := r.Best.pricedAt(cut(times(r.Terms.BondSpread.Rat(), r.Best.Limit)))
	r.Bond = &Bond{Cover: bond, Saving: r.Best.Premium - bond.Premium, BreakEven: r.Best.RateOnLine}
	r.warn(bond.Premium < bond.Expected, domain.Say("cession.spread_below_loss", domain.Text("rate", percent(bond.Expected, bond.Limit))))
}

func (r *Result) combine(ctx context.Context, p *programme) error {
	count := new(big.Int).Binomial(int64(r.Terms.Layers), int64(r.Terms.Pick))
	if count.Cmp(big.NewInt(maxCombinations)) > 0 {
		r.warn(true, domain.Say("cession.too_many_combinations", domain.Text("count", domain.Grouped(count.String())),
			domain.Count("max", maxCombinations)))
		return nil
	}
	var covers []Cover
	prices, chosen := r.Terms.tariff(), make([]int, r.Terms.Pick)
	for choices := combin.NewCombinationGenerator(r.Terms.Layers, r.Terms.Pick); choices.Next(); {
		if err := ctx.Err(); err != nil {
			return err
		}
		covers = append(covers, p.cover(choices.Combination(chosen), prices))
	}
	r.Combinations, r.BestCombination = len(covers), cheapest(covers, r.Terms.Budget, r.Terms.Cap)
	slices.SortStableFunc(covers, func(a, b Cover) int { return cmp.Or(cmp.Compare(a.Premium, b.Premium), byRelief(a, b)) })
	most := domain.Yen(0)
	for _, c := range covers {
		if c.Relief > most {
			r.Frontier, most = append(r.Frontier, c), c.Relief
		}
	}
	return nil
}
