package seismic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Result is what a run found.
type Result struct {
	Intake
	// Scenarios are those run, and Losses the expected loss from each.
	Scenarios []Scenario
	Losses    []domain.Yen
	// TooDeep counts the scenarios left out, and DepthCapped those whose depth
	// term was capped.
	TooDeep, DepthCapped int
	// drawn counts the outcomes of each scenario, if any were asked for, and sampled holds their losses in that order.
	drawn   []int
	sampled []domain.Yen

	portfolio       *Portfolio
	vulnerabilities []vulnerability // by category
	means           []domain.Yen    // annual, by facility
}

// Run finds the loss from each scenario. The result does not depend on the
// runner's number of threads.
func (p *Portfolio) Run(ctx context.Context, runner portable.Runner) (*Result, error) {
	r := &Result{Intake: p.intake, portfolio: p, means: make([]domain.Yen, len(p.facilities))}
	r.Scenarios, r.TooDeep, r.DepthCapped = Shallow(p.model.Scenarios)
	switch {
	case p.refusal != nil:
		return nil, p.refusal
	case len(p.facilities) == 0:
		return nil, domain.Refuse("seismic.no_facilities")
	case len(r.Scenarios) == 0:
		return nil, domain.Refuse("seismic.no_scenarios", domain.Count("depth", MaxDepth))
	case r.largestMean() >= float64(maxSumInsured) || p.intake.Modelled.SumInsured == maxSumInsured:
		return nil, domain.Refuse("domain.overflow")
	}
	if err := r.prepare(ctx, portable.Runner{Threads: runner.Threads}); err != nil {
		return nil, err
	}
	groups, err := r.groups()
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		tile(p.facilities[g.first:g.end])
	}
	r.Losses, err = r.shake(ctx, runner, groups, r.Scenarios, nil)
	if sampling := p.model.Sampling; err == nil && sampling.Draws() {
		r.drawn = sampling.outcomes(r.Scenarios, r.Losses, len(p.facilities))
		draws := newSampler(sampling.Seed, r.Scenarios, r.drawn)
		r.sampled, err = r.shake(ctx, runner, groups, draws.scenarios, draws)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// largestMean bounds the mean annual loss.
func (r *Result) largestMean() float64 {
	rate := 0.0
	for i := range r.Scenarios {
		rate += r.Scenarios[i].Rate
	}
	return rate * float64(r.Modelled.SumInsured)
}

// prepare tabulates the loss function of each category in use.
func (r *Result) prepare(ctx context.Context, runner portable.Runner) error {
	p := r.portfolio
	r.vulnerabilities = make([]vulnerability, len(p.categories))
	return runner.Run(ctx, len(p.categories), func(_, category int) error {
		switch v := &r.vulnerabilities[category]; {
		case p.insured.byCategory[category].Count == 0:
		case len(p.model.Trees) == 0:
			v.given = p.model.Functions[category].index()
		default:
			v.tree = p.model.Trees[category].tabulate()
			if p.model.Sampling.Draws() {
				v.thresholds, v.correlation = v.tree.thresholds(), p.model.Sampling.correlation(&p.model.Trees[category])
			}
		}
		return nil
	})
}

// group is the facilities, from first up to end, that share attenuation coefficients.
// None of them has a loss up to an ln motion of floor.
type group struct {
	coefficients Coefficients
	floor        float64
	first, end   int
}

// groups sorts the facilities into groups.
func (r *Result) groups() ([]group, error) {
	p := r.portfolio
	var groups []group
	groupOf := make([]int, len(p.categories))
	for category, tally := range p.insured.byCategory {
		if tally.Count == 0 {
			continue
		}
		var band Band
		if len(p.model.Trees) > 0 {
			band = p.model.Trees[category].Band
		}
		c, err := p.model.coefficients(band, p.categories[category])
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(groups, func(g group) bool { return g.coefficients == c })
		if i < 0 {
			i = len(groups)
			groups = append(groups, group{coefficients: c, floor: math.Inf(1)})
		}
		groupOf[category] = i
		groups[i].floor = min(groups[i].floor, r.vulnerabilities[category].floor()-float64(p.mostGain))
		groups[i].end += int(tally.Count)
	}
	for i := 1; i < len(groups); i++ {
		groups[i].first = groups[i-1].end
		groups[i].end += groups[i].first
	}
	if len(groups) > 1 {
		slices.SortFunc(p.facilities, func(a, b facility) int { return cmp.Compare(groupOf[a.category], groupOf[b.category]) })
	}
	return groups, nil
}

// shake returns the expected loss from each scenario or, given their sampler, the loss in each outcome.
func (r *Result) shake(
	ctx context.Context, runner portable.Runner, groups []group, scenarios []Scenario, draws *sampler,
) ([]domain.Yen, error) {
	sums := len(scenarios)
	if draws != nil {
		sums = len(draws.shared)
	}
	workers := make([]*worker, runner.Workers())
	for _, g := range groups {
		f, err := newField(ctx, portable.Runner{Threads: runner.Threads}, scenarios, r.portfolio.model.decay(g.coefficients), g.floor)
		if err != nil {
			return nil, err
		}
		byFacility := runner
		if runner.Progress != nil {
			byFacility.Progress = func(done, _ int) { r.report(runner, min(g.first+done*tileSize, g.end), draws != nil) }
		}
		err = byFacility.Run(ctx, (g.end-g.first+tileSize-1)/tileSize, func(thread, block int) error {
			if workers[thread] == nil {
				workers[thread] = newWorker(len(scenarios), sums)
			}
			first := g.first + block*tileSize
			r.shakeTile(workers[thread], f, draws, first, min(first+tileSize, g.end))
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	var losses []domain.Yen
	for _, w := range workers {
		if w != nil {
			losses = addTo(losses, w.losses)
		}
	}
	return losses, nil
}

// report counts each facility once for its expected loss, and again if its damage is drawn.
func (r *Result) report(runner portable.Runner, done int, drawing bool) {
	facilities := len(r.portfolio.facilities)
	runner.Progress(done+facilities*oneIf(drawing), facilities*(1+oneIf(r.portfolio.model.Sampling.Draws())))
}

func (r *Result) shakeTile(w *worker, f *field, draws *sampler, first, end int) {
	facilities := r.portfolio.facilities[first:end]
	var sites [tileSize]vector
	for i := range facilities {
		sites[i] = facilities[i].site().vector()
	}
	w.pickSources(f, sites[:len(facilities)])
	for i := range facilities {
		fac := &facilities[i]
		v, cover := &r.vulnerabilities[fac.category], fac.scaled(r.portfolio.model.DamageScale)
		hit, values := w.shake(sites[i])
		if gain := float64(fac.gain); gain != 0 {
			for k := range values {
				values[k] += gain
			}
		}
		if draws != nil {
			draws.draw(w, fac.key, &cover, v, hit, values)
			continue
		}
		v.payments(&cover, values, &w.scratch)
		r.means[first+i] = wholeYen(w.addPayments(hit, values))
	}
}

func addTo(sums, more []domain.Yen) []domain.Yen {
	if sums == nil {
		return more
	}
	for i, loss := range more {
		sums[i] += loss
	}
	return sums
}

// Loss returns the expected loss from the named scenario, if it was run.
func (r *Result) Loss(scenario string) (domain.Yen, bool) {
	for i := range r.Scenarios {
		if r.Scenarios[i].ID == scenario {
			return r.Losses[i], true
		}
	}
	return 0, false
}
