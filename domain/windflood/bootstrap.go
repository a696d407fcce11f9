package windflood

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

const (
	resamples = 1000
	// resampleExceedances sets the precision of each resample's 70-year loss.
	resampleExceedances = 500
)

// A bootstrap is the fits of resampled histories. Those that could not be fitted are left out.
type bootstrap []replicate

type replicate struct {
	fit  Fit
	loss float64 // the 70-year occurrence loss, in yen
}

// bootstrap fits resamples of the history. A resample with an infinite mean stays in, since it has a 70-year loss,
// and leaving it out would hide the worst cases.
func (m *Model) bootstrap(ctx context.Context, progress Progress) (bootstrap, error) {
	if m.resampled != nil {
		return m.resampled, nil
	}
	o, all := m.Inputs.Options, make(bootstrap, resamples)
	runner := portable.Runner{Progress: progress.of("windflood.task.bootstrap")}
	err := runner.Run(ctx, resamples, func(_, i int) error {
		s := m.sample.resample(portable.NewStream(o.Seed, resampleStreams|uint64(i)))
		if len(s.losses[0]) < minEvents {
			return nil
		}
		fit, err := s.fitWith(o.Frequency, func(j int) (Severity, error) { return refit(m.Fit.Lines[j], s.sorted(j), o.Method) })
		if err == nil {
			all[i] = replicate{fit, standardLoss(fit, o, m.Inputs.History.Unit, resampleExceedances)}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	fitted := slices.DeleteFunc(all, func(r replicate) bool { return r.fit.Lines == nil })
	if len(fitted) < resamples/2 {
		return nil, domain.Refuse("windflood.no_bootstrap", domain.Count("fitted", len(fitted)), domain.Count("resamples", resamples))
	}
	m.resampled = fitted
	return fitted, nil
}

// refit fits a resample at the original's threshold, or failing that at the nearest loss that can serve as one.
func refit(original Severity, sorted []float64, method Method) (Severity, error) {
	if !original.HasTail() {
		return fitSeverity(original.Line, sorted, NoTail, method)
	}
	const maxTries = 20
	distance := func(u float64) float64 { return math.Abs(portable.Log(u / original.Threshold)) }
	s, err := fitSeverity(original.Line, sorted, original.Threshold, method)
	if err == nil {
		return s, nil
	}
	thresholds := slices.Compact(slices.Clone(sorted))
	slices.SortStableFunc(thresholds, func(a, b float64) int { return cmp.Compare(distance(a), distance(b)) })
	for _, u := range thresholds[:min(len(thresholds), maxTries)] {
		s, err = fitSeverity(original.Line, sorted, u, method)
		if err == nil {
			break
		}
	}
	return s, err
}

// at returns a percentile of the resamples' 70-year losses.
func (b bootstrap) at(percentile float64) float64 {
	losses := make([]float64, len(b))
	for i, r := range b {
		losses[i] = r.loss
	}
	slices.Sort(losses)
	return losses[int(math.Ceil(percentile*float64(len(b))/100))-1]
}

// loadedTo raises every scale parameter alike, so that the 70-year loss reaches the given one. It never lowers them.
func (m *Model) loadedTo(loss float64) Fit {
	f := m.Fit
	fitted := standardLoss(f, m.Inputs.Options, m.Inputs.History.Unit, resampleExceedances)
	if fitted == 0 || loss <= fitted {
		return f
	}
	f.Lines = slices.Clone(f.Lines)
	for j := range f.Lines {
		for _, scale := range []*float64{&f.Lines[j].Beta, &f.Lines[j].Threshold, &f.Lines[j].Sigma} {
			*scale = portable.Round10(*scale * loss / fitted)
		}
	}
	return f
}

// fitsFor returns the parameters to simulate from under a treatment.
func (m *Model) fitsFor(ctx context.Context, treatment Treatment, progress Progress) ([]Fit, error) {
	if treatment == Certain {
		return []Fit{m.Fit}, nil
	}
	b, err := m.bootstrap(ctx, progress)
	if err != nil {
		return nil, err
	}
	if treatment == Loaded {
		return []Fit{m.loadedTo(b.at(m.Inputs.Options.Percentile))}, nil
	}
	fits := make([]Fit, len(b))
	for i, r := range b {
		fits[i] = r.fit
	}
	return fits, nil
}
