package seismic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
)

// Table returns the run's event table, with years drawn from it for the annual
// figures. Years of 0 means 20,000, or 100,000 for the far tail that sampling
// is for.
func (r *Result) Table(ctx context.Context, years int64, seed uint64) (*curve.Table, error) {
	if years == 0 {
		years = 20_000
		if len(r.sampled) > 0 {
			years = 100_000
		}
	}
	return curve.SimulateEvenly(ctx, r.events(), years, seed)
}

// events makes each sample, if there are any, an event with an equal part of its
// scenario's rate.
func (r *Result) events() []curve.RatedEvent {
	losses, samples := r.Losses, 1
	if len(r.sampled) > 0 {
		losses, samples = r.sampled, len(r.sampled)/len(r.Scenarios)
	}
	events := make([]curve.RatedEvent, 0, len(losses))
	for i, loss := range losses {
		if rate := r.Scenarios[i/samples].Rate; loss > 0 && rate > 0 {
			events = append(events, curve.RatedEvent{Rate: rate / float64(samples), Loss: loss})
		}
	}
	return events
}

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
func (r *Result) Categories() (parts []Contribution[Category]) {
	for i, tally := range r.portfolio.insured.byCategory {
		parts = append(parts, Contribution[Category]{Key: r.portfolio.categories[i], Tally: tally})
	}
	for i, mean := range r.means {
		parts[r.portfolio.facilities[i].category].Mean += mean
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

// LossRatio returns the loss function of a category in use, before policy
// terms, at a positive median motion.
func (r *Result) LossRatio(c Category, motion float64) float64 {
	values := []float64{portable.Log(motion)}
	r.vulnerabilities[slices.Index(r.portfolio.categories, c)].payments(&terms{value: 1, share: 1, limit: 1}, values, nil)
	return values[0]
}

// LossFunction returns the tree's expected loss ratio from nil motion upward,
// at motions of three significant digits, 32 to the octave.
func (t *Tree) LossFunction() LossFunction {
	table := t.tabulate()
	f := LossFunction{Category: t.Category, Points: []Point{{}}}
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

// Stage is the curve of expected losses from some of the scenarios.
type Stage struct {
	Scenarios int
	Mean      domain.Yen
	// Points are those of the occurrence curve.
	Points []curve.Point
}

// Convergence returns the curve as the number of scenarios doubles up to the
// whole run, in at most the given number of stages. Each smaller set is made by
// pairing scenarios of nearest magnitude and letting one of each pair, drawn by
// rate, stand for both. That keeps the total rate, and on average the mean.
//
// Where under one scenario in a hundred has a plane, those are characteristic
// faults and not a sample of anything, so every set keeps them.
func (r *Result) Convergence(ctx context.Context, stages int, periods ...int64) ([]Stage, error) {
	order, planes := make([]int, len(r.Scenarios)), 0
	for i := range order {
		order[i] = i
		planes += oneIf(r.Scenarios[i].Plane != Plane{})
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Scenarios[a].Magnitude, r.Scenarios[b].Magnitude) })
	var faults, events []curve.RatedEvent
	for _, i := range order {
		e := curve.RatedEvent{Rate: r.Scenarios[i].Rate, Loss: r.Losses[i]}
		if r.Scenarios[i].Plane != (Plane{}) && 100*planes < len(order) {
			faults = append(faults, e)
		} else {
			events = append(events, e)
		}
	}
	var out []Stage
	for stage := 0; stage < stages && (stage == 0 || len(events) >= 8); stage++ {
		// The points come from the rates; the simulated years only admit the periods.
		table, err := curve.Simulate(ctx, slices.Concat(faults, events), slices.Max(periods), 1)
		if err != nil {
			return nil, err
		}
		out = append(out, Stage{len(faults) + len(events), table.Mean(), table.Points(curve.OEP, periods...)})
		events = halve(events, portable.NewStream(1, uint64(stage)))
	}
	slices.Reverse(out)
	return out, nil
}

func halve(events []curve.RatedEvent, stream *portable.Stream) (fewer []curve.RatedEvent) {
	for pair := range slices.Chunk(events, 2) {
		kept := pair[0]
		if len(pair) == 2 {
			kept.Rate += pair[1].Rate
			if stream.Uniform()*kept.Rate < pair[1].Rate {
				kept.Loss = pair[1].Loss
			}
		}
		fewer = append(fewer, kept)
	}
	return fewer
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
	if len(r.portfolio.model.Functions) > 0 {
		sayIfAny(r.withTerms, "seismic.terms_on_mean")
	}
	if r.TooDeep+r.DepthCapped > 0 {
		caveats = append(caveats, domain.Say("seismic.deep", domain.Count("left_out", r.TooDeep), domain.Count("max", MaxDepth),
			domain.Count("capped", r.DepthCapped), domain.Count("cap", DepthCap)))
	}
	return caveats
}
