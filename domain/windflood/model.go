package windflood

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

// Model is a fitted model, in the form that a run records. It is not for concurrent use.
type Model struct {
	// Version is the number of the method that fits and simulates it.
	Version int    `json:"version"`
	Inputs  Inputs `json:"inputs"` // with the defaults filled in
	Fit     Fit    `json:"fit"`

	method    method.Version
	sample    sample
	resampled bootstrap // once needed
}

// Progress hears how far a task has come, perhaps from several goroutines. It may be nil.
type Progress func(task domain.Code, done, total int64)

func (p Progress) of(task domain.Code) func(done, total int) {
	return func(done, total int) {
		if p != nil {
			p(task, int64(done), int64(total))
		}
	}
}

// New checks the inputs and fits them.
func New(in Inputs) (*Model, error) { return newBy(method.Version{}, in) }

func newBy(version method.Version, in Inputs) (*Model, error) {
	in.Options = in.Options.withDefaults(in.History.Lines)
	s, err := in.sample()
	if err != nil {
		return nil, err
	}
	if err := in.Options.check(s.lines); err != nil {
		return nil, err
	}
	fit, err := s.fit(in.Options, version)
	if err != nil {
		return nil, err
	}
	if most := int64(0.9 * float64(curve.MaxOccurrences) / fit.Rate); in.Options.Years > most {
		return nil, domain.Refuse("windflood.too_many_years", amount("rate", fit.Rate), domain.Count("max", most))
	}
	return &Model{Version: version.Number(), Inputs: in, Fit: fit, method: version, sample: s}, nil
}

// Reopen fits a recorded model's inputs again, by its own method.
// Any change in the parameters is a fault of kind Difference.
func Reopen(recorded []byte) (*Model, error) {
	var was Model
	if err := json.Unmarshal(recorded, &was); err != nil || was.Version < 1 {
		return nil, domain.Fail(domain.Damaged, "windflood.damaged").Because(err)
	}
	version, err := method.Numbered(was.Version)
	if err != nil {
		return nil, domain.Refuse("windflood.newer_version", domain.Number("version", was.Version))
	}
	m, err := newBy(version, was.Inputs)
	if err != nil || !reflect.DeepEqual(m.Fit, was.Fit) {
		return nil, domain.Fail(domain.Difference, "windflood.fit_differs").Because(err)
	}
	return m, nil
}

// Simulate draws the model's years. They are the same on any processor, with any number of threads.
func (m *Model) Simulate(ctx context.Context, progress Progress) (Simulation, error) {
	segments := method.Pick(m.method, method.WindLines, m.segments, m.segments1)
	return m.simulate(ctx, m.Inputs.Options, segments(), progress)
}

// simulate draws years under other options than the model's own. Those that govern the fit must be the same.
// Without segments, the table has only the total of the lines.
func (m *Model) simulate(ctx context.Context, o Options, segments []curve.Segment, progress Progress) (Simulation, error) {
	fits, err := m.fitsFor(ctx, o.Parameters, progress)
	if err != nil {
		return Simulation{}, err
	}
	return simulate(ctx, fits, o, m.Inputs.History.Unit, segments, progress.of("windflood.task.simulate"))
}

// Comonotone70 returns the 70-year occurrence loss with the lines' losses added rank by rank, or nil for one line.
// It is exact unless something is Drawn, and is then simulated.
func (m *Model) Comonotone70(ctx context.Context) (*domain.Yen, error) {
	if len(m.Fit.Lines) == 1 {
		return nil, nil
	}
	o := m.Inputs.Options
	if o.Parameters == Drawn || o.Vulnerability == Drawn {
		o.Dependence, o.Years = Comonotone, min(o.Years, defaultYears)
		simulated, err := m.simulate(ctx, o, nil, nil)
		if err != nil {
			return nil, err
		}
		point, _ := simulated.Table.At(curve.OEP, standardPeriod)
		return &point.Loss, nil
	}
	fits, err := m.fitsFor(ctx, o.Parameters, nil)
	if err != nil {
		return nil, err
	}
	var sum float64
	if survival := fits[0].eventSurvival(standardPeriod); survival < 1 {
		for _, line := range fits[0].Lines {
			sum = portable.MulAdd(o.share(line.Line), line.exceeded(survival), sum)
		}
	}
	return new(domain.Yen(min(sum*o.vulnerability().mean*float64(m.Inputs.History.Unit), float64(o.MaxLoss)))), nil
}

// Figures returns the fit.* figures.
func (f Fit) Figures() figure.Values {
	values := figure.Values{}
	put := func(name string, value float64) {
		values[figure.Name("fit."+name)] = json.Number(strconv.FormatFloat(value, 'f', -1, 64))
	}
	put("rate", f.Rate)
	put("variance", f.Variance)
	if f.Size > 0 {
		put("size", f.Size)
	}
	if len(f.Lines) > 1 {
		put("tau", f.Tau)
	}
	if f.Theta > 0 {
		put("theta", f.Theta)
	}
	for _, s := range f.Lines {
		line := string(s.Line)
		put(line+".alpha", s.Alpha)
		put(line+".beta", s.Beta)
		if s.HasTail() {
			put(line+".threshold", s.Threshold)
			put(line+".xi", s.Xi)
			put(line+".sigma", s.Sigma)
		}
	}
	return values
}

// ErrorFigures returns curve.oep_error.70 and curve.aep_error.70, the standard errors that come from simulating
// only so many years, given a table's curve.* figures.
func ErrorFigures(curves figure.Values, years int64) figure.Values {
	values := figure.Values{}
	for _, measure := range []curve.Measure{curve.OEP, curve.AEP} {
		at := func(period int64) domain.Yen {
			loss, _ := curves[measure.Figure(period)].Int64()
			return domain.Yen(loss)
		}
		values[figure.Name(fmt.Sprintf("curve.%s_error.%d", measure, standardPeriod))] = yenFigure(simulationError(at(50), at(100), years))
	}
	return values
}

// simulationError is the standard error of a sample quantile: the relative error of the binomial number of years
// beyond it, times the curve's slope against ln period, read between 50 and 100 years.
func simulationError(at50, at100 domain.Yen, years int64) domain.Yen {
	return domain.Yen(float64(at100-at50) / math.Ln2 * math.Sqrt((standardPeriod-1)/float64(years)))
}

func yenFigure(y domain.Yen) json.Number { return json.Number(strconv.FormatInt(int64(y), 10)) }
