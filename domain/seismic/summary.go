package seismic

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
)

// Table returns the run's event table, with years drawn from it for the annual
// figures. Years of 0 means 20,000, or 100,000 for the far tail if every scenario
// was sampled.
func (r *Result) Table(ctx context.Context, years int64, seed uint64) (*curve.Table, error) {
	if years == 0 {
		years = 20_000
		if r.portfolio.model.Sampling.Samples > 0 {
			years = 100_000
		}
	}
	return curve.SimulateEvenly(ctx, r.events(), years, seed)
}

// outcomes yields the run's events, each with the index of its scenario. A scenario's outcomes
// take equal parts of its rate, and one that has none is a single event, at its expected loss.
func (r *Result) outcomes() iter.Seq2[int, curve.RatedEvent] {
	return func(yield func(int, curve.RatedEvent) bool) {
		sampled := r.sampled
		for i := range r.Scenarios {
			losses := r.Losses[i : i+1]
			if r.drawn != nil && r.drawn[i] > 0 {
				losses, sampled = sampled[:r.drawn[i]], sampled[r.drawn[i]:]
			}
			for _, loss := range losses {
				if !yield(i, curve.RatedEvent{Rate: r.Scenarios[i].Rate / float64(len(losses)), Loss: loss}) {
					return
				}
			}
		}
	}
}

// events returns the outcomes that have a loss and a rate.
func (r *Result) events() []curve.RatedEvent {
	events := make([]curve.RatedEvent, 0, max(len(r.Losses), len(r.sampled)))
	for _, e := range r.outcomes() {
		if e.Loss > 0 && e.Rate > 0 {
			events = append(events, e)
		}
	}
	return events
}

// Outcomes counts the times that a scenario's damage was drawn.
func (r *Result) Outcomes() int { return len(r.sampled) }

// Contribution is a part of the portfolio with its mean annual loss, from
// expected and not from sampled damage.
type Contribution[K any] struct {
	Key K
	Tally
	Mean domain.Yen
}

// Total adds parts together.
func Total[K any](parts []Contribution[K]) (sum Contribution[K]) {
	for _, part := range parts {
		sum.Count += part.Count
		sum.SumInsured += part.SumInsured
		sum.Mean += part.Mean
	}
	return sum
}

// rank returns the parts that hold any facility, the largest mean first.
func rank[K any](parts []Contribution[K]) []Contribution[K] {
	parts = slices.DeleteFunc(parts, func(c Contribution[K]) bool { return c.Count == 0 })
	slices.SortStableFunc(parts, func(a, b Contribution[K]) int { return cmp.Compare(b.Mean, a.Mean) })
	return parts
}

// Prefectures ranks the prefectures that the exposures name. Prefecture 0 holds
// those that name none.
func (r *Result) Prefectures() (parts []Contribution[domain.Prefecture]) {
	for p, tally := range r.portfolio.insured.byPrefecture {
		parts = append(parts, Contribution[domain.Prefecture]{Key: domain.Prefecture(p), Tally: tally})
	}
	for i, mean := range r.means {
		parts[r.portfolio.facilities[i].prefecture].Mean += mean
	}
	return rank(parts)
}

// Categories ranks the categories in use.
func (r *Result) Categories() []Contribution[Category] {
	return rankClasses(r, func(c Class) Category { return c.Category })
}

// Classes ranks the classes in use.
func (r *Result) Classes() []Contribution[Class] {
	return rankClasses(r, func(c Class) Class { return c })
}

// rankClasses ranks the groups of classes that have the same key.
func rankClasses[K comparable](r *Result, key func(Class) K) (parts []Contribution[K]) {
	p, index := r.portfolio, map[K]int{}
	partOf := make([]int, len(p.categories))
	for i, class := range p.model.classes() {
		at, seen := index[key(class)]
		if !seen {
			at = len(parts)
			index[key(class)] = at
			parts = append(parts, Contribution[K]{Key: key(class)})
		}
		partOf[i] = at
		parts[at].Count += p.insured.byCategory[i].Count
		parts[at].SumInsured += p.insured.byCategory[i].SumInsured
	}
	for i, mean := range r.means {
		parts[partOf[p.facilities[i].category]].Mean += mean
	}
	return rank(parts)
}

// Cells ranks the squares of a grid of the given side, in degrees, by their
// centres. It leaves their sums insured out.
func (r *Result) Cells(side float64) (parts []Contribution[Site]) {
	index := map[Site]int{}
	centre := func(angle float64) float64 { return (math.Floor(angle/side) + 0.5) * side }
	for i, mean := range r.means {
		site := r.portfolio.facilities[i].site()
		site = Site{centre(site.Latitude), centre(site.Longitude)}
		at, seen := index[site]
		if !seen {
			at = len(parts)
			index[site] = at
			parts = append(parts, Contribution[Site]{Key: site})
		}
		parts[at].Count++
		parts[at].Mean += mean
	}
	return rank(parts)
}

// ScenarioLoss is a scenario with its expected loss, and that times its rate.
type ScenarioLoss struct {
	*Scenario
	Loss, Mean domain.Yen
}

// Contributors returns the scenarios that cause any loss, the largest part of
// the mean first.
func (r *Result) Contributors() (parts []ScenarioLoss) {
	for i, loss := range r.Losses {
		if s := &r.Scenarios[i]; loss > 0 {
			parts = append(parts, ScenarioLoss{s, loss, wholeYen(float64(s.Rate * float64(loss)))})
		}
	}
	slices.SortStableFunc(parts, func(a, b ScenarioLoss) int { return cmp.Compare(b.Mean, a.Mean) })
	return parts
}

// Largest returns at most n scenarios, the largest loss first.
func (r *Result) Largest(n int) []ScenarioLoss {
	parts := r.Contributors()
	slices.SortStableFunc(parts, func(a, b ScenarioLoss) int { return cmp.Compare(b.Loss, a.Loss) })
	return parts[:min(n, len(parts))]
}

// LossRatio returns the loss function of a category in use, before policy terms, at a
// positive median motion. Of several classes of that category, it takes the first in use.
func (r *Result) LossRatio(c Category, motion float64) float64 {
	p := r.portfolio
	for i, category := range p.categories {
		if category == c && p.insured.byCategory[i].Count > 0 {
			return r.lossRatio(i, motion)
		}
	}
	return 0
}

// ClassLossRatio is LossRatio for a class in use.
func (r *Result) ClassLossRatio(c Class, motion float64) float64 {
	return r.lossRatio(slices.Index(r.portfolio.model.classes(), c), motion)
}

func (r *Result) lossRatio(class int, motion float64) float64 {
	values, whole := []float64{portable.Log(motion)}, terms{value: 1, share: 1, limit: 1}.scaled(r.portfolio.model.DamageScale)
	r.vulnerabilities[class].payments(&whole, values, new(column))
	return values[0]
}

// LossFunction returns the tree's expected loss ratio from nil motion upward,
// at motions of three significant digits, 32 to the octave.
func (t *Tree) LossFunction() LossFunction {
	table := t.tabulate()
	f := LossFunction{Category: t.Category, Measure: t.Measure, BuiltFrom: t.BuiltFrom, Points: []Point{{}}}
	for node := max(0, table.first-2) &^ 1; node <= cells; node += 2 {
		motion, scale := nodeMotions()[node], 1.0
		for motion*scale < 100 {
			scale *= 10
		}
		motion = round(motion, scale)
		ratio := min(1, round(table.mean.at(locate(portable.Log(motion))), 1e10))
		f.Points = append(f.Points, Point{motion, max(ratio, f.Points[len(f.Points)-1].LossRatio)})
	}
	return f
}

// Caveats returns what a reader of the run's figures must be told about how the
// exposures and scenarios were taken.
func (r *Result) Caveats() (caveats []domain.Message) {
	sayIfAny := func(t Tally, code domain.Code, args ...domain.Arg) {
		if t.Count > 0 {
			permille := float64(t.SumInsured) / float64(r.Modelled.SumInsured+r.Unplaced.SumInsured) * 1000
			caveats = append(caveats, domain.Say(code, append(args, domain.Count("count", t.Count),
				domain.Value("sum_insured", t.SumInsured), domain.Value("percent", domain.Fraction(int64(math.Round(permille)), 10)))...))
		}
	}
	sayIfAny(r.ByPrefecture, "seismic.by_prefecture")
	sayIfAny(r.Unplaced, "seismic.left_unplaced")
	for a := range attributes {
		column := domain.Word("attribute", a.Label())
		sayIfAny(r.defaulted[a], "seismic.defaulted", column, domain.Word("value", a.ValueLabel(a.fallback())))
		sayIfAny(r.unrecognised[a], "seismic.unrecognised", column)
	}
	sayIfAny(r.undated, "seismic.undated", domain.Number("year", defaultYearBuilt))
	if len(r.portfolio.model.Functions) > 0 {
		sayIfAny(r.withTerms, "seismic.terms_on_mean")
	}
	if r.TooDeep+r.DepthCapped > 0 {
		caveats = append(caveats, domain.Say("seismic.deep", domain.Count("left_out", r.TooDeep), domain.Count("max", MaxDepth),
			domain.Count("capped", r.DepthCapped), domain.Count("cap", DepthCap)))
	}
	return caveats
}
