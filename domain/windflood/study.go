package windflood

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/portable"
)

const (
	// Each comparison simulates no more than this many events.
	comparisonEvents = 1_000_000
	// sensitivityExceedances sets the precision of each sensitivity.
	sensitivityExceedances = 4000
	// illustrativeCV shows what the treatments of vulnerability do, in a model that has no deviation of its own.
	illustrativeCV = 0.3
	// IntervalPercent is the bootstrap interval's confidence.
	IntervalPercent = 90
)

// Study is what a model's report needs beyond the fit. Runs store it. Amounts are the company's, before treaties.
type Study struct {
	Run Outcome `json:"run"`
	// Error70 is the standard error of simulation in the run's 70-year occurrence loss.
	Error70 domain.Yen `json:"error70"`
	// Interval is nil if too few resamples could be fitted.
	Interval *Interval `json:"interval,omitempty"`

	// Each of these changes one choice of the run's, and is simulated for ComparisonYears.
	ComparisonYears int64                  `json:"comparison_years"`
	Dependence      map[Dependence]Outcome `json:"dependence,omitempty"`
	Parameters      map[Treatment]Outcome  `json:"parameters"`
	// These take the parameters as certain, and lack any choice that cannot be fitted.
	Vulnerability   map[Treatment]Outcome `json:"vulnerability"`
	VulnerabilityCV float64               `json:"vulnerability_cv"`
	Methods         map[Method]Outcome    `json:"methods"`
	Frequencies     map[Frequency]Outcome `json:"frequencies"`

	Sensitivities []Sensitivity `json:"sensitivities"`
	BackTest      *BackTest     `json:"back_test,omitempty"`

	// Lines divides the run's own years, if it has several lines.
	Lines     []LineOutcome `json:"by_line,omitempty"`
	Estimates []Estimate    `json:"estimates,omitempty"`
	Goodness  []Goodness    `json:"goodness_of_fit,omitempty"`
}

// Outcome is the result of one simulation. The curves are keyed by return period.
type Outcome struct {
	Mean domain.Yen           `json:"mean"`
	OEP  map[int64]domain.Yen `json:"oep"`
	AEP  map[int64]domain.Yen `json:"aep"`
}

// Interval is the bootstrap's spread of the 70-year occurrence loss.
type Interval struct {
	Low       domain.Yen `json:"low"`
	Median    domain.Yen `json:"median"`
	High      domain.Yen `json:"high"`
	Resamples int        `json:"resamples"`
	Fitted    int        `json:"fitted"`
}

// Sensitivity is the relative change in the 70-year occurrence loss when one parameter falls or rises by a tenth
// of itself (ξ, by 0.1). A threshold is fitted again, and a change is nil if that fails.
type Sensitivity struct {
	Line      Line     `json:"line,omitempty"`
	Parameter string   `json:"parameter"` // as in the names of the fit.* figures
	Down      *float64 `json:"down"`
	Up        *float64 `json:"up"`
}

func outcomeOf(table *curve.Table) Outcome {
	losses := func(measure curve.Measure) map[int64]domain.Yen {
		byPeriod := map[int64]domain.Yen{}
		for _, p := range table.Points(measure, curve.StandardPeriods()...) {
			byPeriod[p.Period] = p.Loss
		}
		return byPeriod
	}
	return Outcome{Mean: table.Mean(), OEP: losses(curve.OEP), AEP: losses(curve.AEP)}
}

// Study examines the model, given the table that Simulate made.
func (m *Model) Study(ctx context.Context, table *curve.Table, progress Progress) (*Study, error) {
	o := m.Inputs.Options
	s := &Study{
		Run:             outcomeOf(table),
		ComparisonYears: min(o.Years, int64(comparisonEvents/m.Fit.Rate/minYears)*minYears),
		VulnerabilityCV: cmp.Or(o.VulnerabilityCV, illustrativeCV),
		BackTest:        m.backTest(),
	}
	s.Error70 = simulationError(s.Run.OEP[50], s.Run.OEP[100], o.Years)
	b, err := m.bootstrap(ctx, progress)
	if err == nil {
		const outside = (100 - IntervalPercent) / 2
		at := func(percentile float64) domain.Yen { return domain.Yen(b.at(percentile)) }
		s.Interval = &Interval{at(outside), at(50), at(100 - outside), resamples, len(b)}
	} else if domain.CodeOf(err) != "windflood.no_bootstrap" {
		return nil, err
	}
	if err := m.compare(ctx, s, progress); err != nil {
		return nil, err
	}
	s.Estimates = m.estimates(b)
	s.Goodness, err = m.goodness(ctx)
	if err != nil {
		return nil, err
	}
	s.Lines, err = m.byLine(ctx, progress)
	if err != nil {
		return nil, err
	}
	s.Sensitivities, err = m.sensitivities(ctx, progress)
	return s, err
}

// compare fills in the outcomes of the choices that the run did not make.
func (m *Model) compare(ctx context.Context, s *Study, progress Progress) error {
	base := m.Inputs.Options
	base.Years, base.VulnerabilityCV = s.ComparisonYears, s.VulnerabilityCV
	simulated := func(o Options) (Simulation, error) { return m.simulate(ctx, o, nil, progress) }
	refitted := func(o Options) (Simulation, error) {
		fit, err := m.sample.fit(o, m.method)
		if err != nil {
			return Simulation{}, err
		}
		return simulate(ctx, []Fit{fit}, o, m.Inputs.History.Unit, nil, progress.of("windflood.task.simulate"))
	}
	if len(m.Fit.Lines) > 1 {
		copulas := []Dependence{Independent, Comonotone}
		if m.Fit.Tau >= 0 {
			copulas = append(copulas, Gumbel)
		}
		s.Dependence = vary(&base, &base.Dependence, simulated, copulas...)
	}
	s.Parameters = vary(&base, &base.Parameters, simulated, Certain, Loaded, Drawn)
	base.Parameters = Certain
	s.Vulnerability = vary(&base, &base.Vulnerability, simulated, Certain, Loaded, Drawn)
	base.Thresholds = map[Line]float64{}
	for _, line := range m.Fit.Lines {
		base.Thresholds[line.Line] = cmp.Or(line.Threshold, NoTail)
	}
	s.Methods = vary(&base, &base.Method, refitted, Regression, Likelihood)
	s.Frequencies = vary(&base, &base.Frequency, refitted, Poisson, NegativeBinomial)
	return ctx.Err()
}

// vary runs o with one of its options set to each choice in turn, and leaves out those that are refused.
func vary[T comparable](o *Options, option *T, run func(Options) (Simulation, error), choices ...T) map[T]Outcome {
	defer func(was T) { *option = was }(*option)
	outcomes := map[T]Outcome{}
	for _, choice := range choices {
		*option = choice
		if simulated, err := run(*o); err == nil {
			outcomes[choice] = outcomeOf(simulated.Table)
		}
	}
	return outcomes
}

// A parameter points into a fit. Its line is −1 if it belongs to none.
type parameter struct {
	line  int
	name  string
	value *float64
}

func (m *Model) parametersOf(f *Fit) []parameter {
	all := []parameter{{-1, "rate", &f.Rate}}
	if f.Size > 0 {
		all = append(all, parameter{-1, "size", &f.Size})
	}
	if f.Theta > 0 && m.Inputs.Options.Dependence == Gumbel {
		all = append(all, parameter{-1, "theta", &f.Theta})
	}
	for j := range f.Lines {
		s := &f.Lines[j]
		all = append(all, parameter{j, "alpha", &s.Alpha}, parameter{j, "beta", &s.Beta})
		if s.HasTail() {
			all = append(all, parameter{j, "xi", &s.Xi}, parameter{j, "sigma", &s.Sigma}, parameter{j, "threshold", &s.Threshold})
		}
	}
	return all
}

// shocked returns the fit with its ith parameter moved by a step of ∓0.1.
func (m *Model) shocked(i int, step float64) (f Fit, err error) {
	f = m.Fit
	f.Lines = slices.Clone(f.Lines)
	switch p := m.parametersOf(&f)[i]; p.name {
	case "xi":
		*p.value += step
	case "threshold":
		f.Lines[p.line], err = fitSeverity(f.Lines[p.line].Line, m.sample.sorted(p.line), *p.value*(1+step), m.Inputs.Options.Method)
	default:
		*p.value *= 1 + step
	}
	return f, err
}

func (m *Model) sensitivities(ctx context.Context, progress Progress) ([]Sensitivity, error) {
	loss := func(f Fit) float64 {
		return standardLoss(f, m.Inputs.Options, m.Inputs.History.Unit, sensitivityExceedances)
	}
	base := loss(m.Fit)
	if base == 0 {
		return nil, nil
	}
	change := func(i int, step float64) *float64 {
		f, err := m.shocked(i, step)
		if err != nil {
			return nil
		}
		return new(loss(f)/base - 1)
	}
	parameters := m.parametersOf(&m.Fit)
	results := make([]Sensitivity, len(parameters))
	runner := portable.Runner{Progress: progress.of("windflood.task.sensitivities")}
	return results, runner.Run(ctx, len(parameters), func(_, i int) error {
		results[i] = Sensitivity{Parameter: parameters[i].name, Down: change(i, -0.1), Up: change(i, 0.1)}
		if line := parameters[i].line; line >= 0 {
			results[i].Line = m.Fit.Lines[line].Line
		}
		return nil
	})
}

// Figures returns the study.* figures: the bootstrap interval, and each copula's and each line's 70- and 100-year losses.
func (s *Study) Figures() figure.Values {
	values := figure.Values{}
	if s.Interval != nil {
		values["study.bootstrap.low"] = yenFigure(s.Interval.Low)
		values["study.bootstrap.median"] = yenFigure(s.Interval.Median)
		values["study.bootstrap.high"] = yenFigure(s.Interval.High)
	}
	put := func(name string, outcome Outcome) {
		for _, period := range []int64{standardPeriod, 100} {
			values[figure.Name(fmt.Sprintf("study.%s.oep.%d", name, period))] = yenFigure(outcome.OEP[period])
			values[figure.Name(fmt.Sprintf("study.%s.aep.%d", name, period))] = yenFigure(outcome.AEP[period])
		}
	}
	for dependence, outcome := range s.Dependence {
		put(string(dependence), outcome)
	}
	for _, line := range s.Lines {
		put("line."+string(line.Line), line.Outcome)
	}
	return values
}

// Observation sets one observed loss, at today's level, against its line's fit.
type Observation struct {
	Loss float64
	// Survival is the share of the observed losses that are at least as large.
	Survival float64
	// Fitted is the fit's quantile at the loss's plotting position.
	Fitted float64
	// MeanExcess is the mean amount by which the larger losses exceed it, or 0 if there are none.
	MeanExcess float64
}

// Observations returns the losses of the line at the given place in Fit.Lines, rising.
func (m *Model) Observations(line int) []Observation {
	sorted := m.sample.sorted(line)
	_, excesses := meanExcess(sorted)
	n := len(sorted)
	observations := make([]Observation, n)
	for i, loss := range sorted {
		observations[i] = Observation{
			Loss: loss, Survival: float64(n-i) / float64(n), Fitted: m.Fit.Lines[line].exceeded(plottingPosition(i, n)),
		}
		if i < len(excesses) {
			observations[i].MeanExcess = excesses[i]
		}
	}
	return observations
}
