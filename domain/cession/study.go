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
	// ReservePeriod is as a Cover's, without any.
	ReservePeriod float64 `json:"reserve_period,omitempty"`
	// Unreached counts the layers that were left out, because they lie above every loss.
	Unreached int `json:"unreached_layers,omitempty"`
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
// Layers on each event need a peril, so they are for StudyPerEvent.
func Study(ctx context.Context, table *curve.Table, terms Terms) (*Result, error) {
	terms.PerEvent = false
	if err := terms.check(table.Years()); err != nil {
		return nil, err
	}
	annual := annualLosses(table, terms.Largest)
	p := newProgramme(annual, table.Years(), terms.Period)
	p.before = exposureOf(annual, p.years, terms)
	r, spans, err := begin(terms, p.before, annual)
	if err != nil {
		return nil, err
	}
	p.divide(annual, spans)
	cover, err := r.choose(ctx, len(spans), p.at)
	if err != nil {
		return nil, err
	}
	if r.Best != nil && !terms.Largest {
		largest := annualLosses(table, true)[0]
		r.warn(largest <= r.Best.Spans[0].From, domain.Say("cession.no_event_reaches", domain.Value("largest", largest)))
	}
	return r, r.combine(ctx, len(spans), cover)
}

// begin returns the result before any cover, and the layers that some loss reaches. subject holds the largest of the
// losses to which layers apply, largest first.
func begin(terms Terms, before exposure, subject []domain.Yen) (r *Result, spans []Span, err error) {
	if before.tvar == 0 {
		return nil, nil, domain.Refuse("cession.no_losses")
	}
	r = &Result{Terms: terms, Expected: before.expected, TVaR: before.tvar}
	r.ReservePeriod = before.reservePeriod(func(loss domain.Yen) domain.Yen { return loss })
	if terms.To == 0 {
		width := widthFor(newProgramme(subject, before.years, terms.Period).tvar)
		r.Terms.From, r.Terms.To = width, width*domain.Yen(1+terms.Layers)
		r.warn(width != paperWidth, domain.Say("cession.narrowed", domain.Value("width", width)))
	}
	from, to := r.Terms.From, r.Terms.To
	if subject[0] <= from {
		return nil, nil, domain.Refuse("cession.out_of_reach", domain.Value("from", from), domain.Value("largest", subject[0]))
	}
	bound := func(i int) domain.Yen { return from + (to-from)*domain.Yen(i)/domain.Yen(terms.Layers) }
	for i := 0; i < terms.Layers && bound(i) < subject[0]; i++ {
		spans = append(spans, Span{bound(i), bound(i + 1)})
	}
	r.Unreached, r.Terms.Pick = terms.Layers-len(spans), min(terms.Pick, len(spans))
	tail := min(rankOf(before.years, terms.Period), int64(len(before.annual)))
	r.warn(tail < thinTail, domain.Say("cession.thin_tail", domain.Count("years", tail)))
	return r, spans, nil
}

// choose finds the best of so many layers that adjoin, and how that depends on the terms. at prices the layers.
func (r *Result) choose(ctx context.Context, layers int, at func(tariff) (coverer, error)) (coverer, error) {
	cover, err := at(r.Terms.tariff())
	if err != nil {
		return nil, err
	}
	r.Adjoining = cover.adjoining(r.Terms.Pick, layers)
	r.Best = cheapest(r.Adjoining, r.Terms.Budget, r.Terms.Cap)
	r.warn(r.Best == nil, domain.Say("cession.none_allowed"))
	r.compareBond()
	r.Sensitivities, r.Cycles = r.Terms.variants()
	for _, variants := range [][]Variant{r.Sensitivities, r.Cycles} {
		for i, v := range variants {
			varied, err := at(r.Terms.with(v).tariff())
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			variants[i].Best = cheapest(varied.adjoining(r.Terms.Pick, layers), r.Terms.Budget, r.Terms.Cap)
		}
	}
	return cover, r.sweep(ctx, layers, cover)
}

func (r *Result) warn(when bool, warning domain.Message) {
	if when {
		r.Warnings = append(r.Warnings, warning)
	}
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

// parameters returns each by its JSON name.
func (p *Pricing) parameters() map[string]*domain.Ratio {
	return map[string]*domain.Ratio{
		"loading": &p.Loading, "return_on_equity": &p.ReturnOnEquity, "risk_free": &p.RiskFree, "expenses": &p.Expenses, "cycle": &p.Cycle,
	}
}

func (p Pricing) with(v Variant) Pricing {
	*p.parameters()[v.Parameter] = v.Value
	return p
}

// variants returns the changes to try, without their best covers.
func (p Pricing) variants() (sensitivities, cycles []Variant) {
	for _, name := range []string{"loading", "return_on_equity", "risk_free", "expenses"} {
		const scale = 1_000_000_000_000 // holds any rate that a user types, and cannot overflow
		higher := domain.Fraction(int64(cut(times(p.parameters()[name].Rat(), scale)))+2*scale/100, scale)
		sensitivities = append(sensitivities, Variant{Parameter: name, Value: higher})
	}
	for _, percent := range []int64{75, 100, 125, 150} {
		cycles = append(cycles, Variant{Parameter: "cycle", Value: domain.Fraction(percent, 100)})
	}
	return sensitivities, cycles
}

// sweep tries a quarter of the budget to twice it (or of the best premium, if there
// is no budget), and from one layer to twice as many as are picked.
func (r *Result) sweep(ctx context.Context, layers int, cover coverer) error {
	var all []Cover
	for n := 1; n <= layers && ctx.Err() == nil; n++ {
		covers := cover.adjoining(n, layers)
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
	return ctx.Err()
}

func (r *Result) compareBond() {
	if r.Best == nil || r.Terms.BondSpread.IsZero() {
		return
	}
	bond := exposure{expected: r.Expected}.priced(*r.Best, cut(times(r.Terms.BondSpread.Rat(), r.Best.Limit)))
	r.Bond = &Bond{Cover: bond, Saving: r.Best.Premium - bond.Premium, BreakEven: r.Best.RateOnLine}
	r.warn(bond.Premium < bond.Expected, domain.Say("cession.spread_below_loss", domain.Text("rate", percent(bond.Expected, bond.Limit))))
}

func (r *Result) combine(ctx context.Context, layers int, cover coverer) error {
	count := new(big.Int).Binomial(int64(layers), int64(r.Terms.Pick))
	if count.Cmp(big.NewInt(maxCombinations)) > 0 {
		r.warn(true, domain.Say("cession.too_many_combinations", domain.Text("count", domain.Grouped(count.String())),
			domain.Count("max", maxCombinations)))
		return nil
	}
	var covers []Cover
	chosen := make([]int, r.Terms.Pick)
	for choices := combin.NewCombinationGenerator(layers, r.Terms.Pick); choices.Next(); {
		if err := ctx.Err(); err != nil {
			return err
		}
		covers = append(covers, cover(choices.Combination(chosen)))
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
