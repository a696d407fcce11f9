package windflood

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

// published returns the 14 largest wind and flood losses of 1985 to 2004, in oku yen (General Insurance Association
// of Japan), with the thresholds of the published fit.
func published() Inputs {
	h := History{Lines: []Line{"fire", "other"}, Unit: domain.Oku, YearsObserved: 20}
	for _, row := range []struct {
		date        string
		fire, other float64
	}{
		{"1991-09-26", 5225, 454}, {"2004-09-04", 3564, 259}, {"1999-09-21", 2847, 300}, {"1998-09-22", 1514, 86},
		{"2004-10-20", 1113, 179}, {"2004-08-30", 1037, 138}, {"2000-09-10", 447, 583}, {"1993-09-03", 933, 44},
		{"2000-05-24", 372, 328}, {"1990-09-17", 324, 41}, {"1991-09-14", 339, 8}, {"1985-08-29", 281, 30},
		{"1993-08-10", 232, 65}, {"1994-09-29", 245, 25},
	} {
		date, _ := domain.ParseDate(row.date)
		h.Events = append(h.Events, Event{Name: row.date, Date: date, Losses: []float64{row.fire, row.other}})
	}
	return Inputs{
		Effective: domain.NewDate(2024, 4, 1), History: h,
		Options: Options{Thresholds: map[Line]float64{"fire": 1514, "other": 65}, Seed: 1},
	}
}

func fitted(t testing.TB, change func(*Inputs)) *Model {
	t.Helper()
	in := published()
	if change != nil {
		change(&in)
	}
	m, err := New(in)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

func TestPublishedParametersToTheDigitsGiven(t *testing.T) {
	f := fitted(t, nil).Fit
	fire, other := f.Lines[0], f.Lines[1]
	near(t, "rate", f.Rate, 0.7, 0)
	near(t, "τ", f.Tau, 0.472527, 5e-7)
	near(t, "θ", f.Theta, 1.895833, 5e-7)
	near(t, "fire α", fire.Alpha, 0.714413, 5e-7)
	near(t, "fire β", fire.Beta, 237.347, 5e-4)
	near(t, "fire ξ", fire.Xi, -0.431108, 5e-7)
	near(t, "fire σ", fire.Sigma, 3746.025, 5e-4)
	near(t, "other α", other.Alpha, 0.550134, 5e-7)
	near(t, "other β", other.Beta, 21.746, 5e-4)
	near(t, "other ξ", other.Xi, -0.322708, 5e-7)
	near(t, "other σ", other.Sigma, 320.967, 5e-4)
}

func TestMethod1SuggestedThePublishedThresholds(t *testing.T) {
	in := published()
	in.Options = Options{Method: Regression}
	first, _ := method.Numbered(1)
	if m, err := newBy(first, in); err != nil || !reflect.DeepEqual(m.Fit, fitted(t, nil).Fit) {
		t.Errorf("suggested %+v, %v", m, err)
	}
}

// Five years had one event, three had two and one had three, so the squares sum to 26.
func TestNegativeBinomialMatchesTheMoments(t *testing.T) {
	f := fitted(t, func(in *Inputs) { in.Options.Frequency = NegativeBinomial }).Fit
	const variance = (26 - 20*0.7*0.7) / 19
	near(t, "variance", f.Variance, variance, 1e-9)
	near(t, "size", f.Size, 0.7*0.7/(variance-0.7), 1e-9)
}

func TestIndexBringsEachLossToTheEffectiveYear(t *testing.T) {
	m := fitted(t, func(in *Inputs) {
		in.Index = &Index{Levels: map[int]float64{}}
		for year := 1985; year <= 2030; year++ {
			in.Index.Levels[year] = float64(year - 1900)
		}
	})
	near(t, "1991 Typhoon 19", m.sample.losses[0][0], 5225*124.0/91, 1e-6)
	fiscal := Index{Fiscal: true, Levels: map[int]float64{2003: 80, 2004: 90, 2023: 100, 2024: 110}}
	factor, _ := fiscal.factor(domain.NewDate(2004, 3, 31), fiscal.baseYear(domain.NewDate(2024, 3, 31)))
	near(t, "fiscal factor", factor, 1.25, 0)
}

func TestRegressionAndKendallAgreeWithGonum(t *testing.T) {
	stream := portable.NewStream(3, 0)
	for n := 5; n < 300; n += 7 {
		xs, ys := make([]float64, n), make([]float64, n)
		for i := range xs {
			xs[i] = stream.Normal()
			ys[i] = xs[i] + 2*stream.Normal()
		}
		wantIntercept, wantSlope := stat.LinearRegression(xs, ys, nil, false)
		slope, intercept := regress(xs, ys)
		near(t, "slope", slope, wantSlope, 1e-12)
		near(t, "intercept", intercept, wantIntercept, 1e-12)
		near(t, "τ", kendall(xs, ys), stat.Kendall(xs, ys, nil), 1e-12)
	}
	// SciPy's kendalltau gives this τ-b.
	near(t, "τ with ties", kendall([]float64{12, 2, 1, 12, 2}, []float64{1, 4, 7, 1, 0}), -0.47140452079103173, 1e-15)
}

func TestLikelihoodAgreesWithGonum(t *testing.T) {
	for _, truth := range []Severity{{"", 0.8, 100, 400, 0.3, 500}, {"", 1.2, 100, 200, -0.2, 300}} {
		stream, losses := portable.NewStream(5, 0), make([]float64, 3000)
		for i := range losses {
			losses[i] = truth.exceeded(stream.Uniform())
		}
		slices.Sort(losses)
		got, err := fitSeverity("fire", losses, truth.Threshold, Likelihood)
		if err != nil {
			t.Fatal(err)
		}
		best, err := optimize.Minimize(optimize.Problem{Func: func(p []float64) (minusLog float64) {
			body := distuv.Pareto{Xm: losses[0], Alpha: p[0]}
			xi := p[1]
			sigma := math.Exp(p[2])
			for _, x := range losses {
				if x <= truth.Threshold {
					minusLog -= body.LogProb(x)
				} else {
					minusLog += p[2] + (1/xi+1)*math.Log(max(1+xi*(x-truth.Threshold)/sigma, 1e-300)) -
						math.Log(body.Survival(truth.Threshold))
				}
			}
			return minusLog
		}}, []float64{truth.Alpha, truth.Xi, math.Log(truth.Sigma)}, nil, &optimize.NelderMead{SimplexSize: 0.01})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "α", got.Alpha, best.X[0], 1e-5)
		near(t, "ξ", got.Xi, best.X[1], 1e-5)
		near(t, "ln σ", math.Log(got.Sigma), best.X[2], 1e-5)
		near(t, "ξ against the truth", got.Xi, truth.Xi, 0.1)
	}
}

func TestSurvivalInvertsQuantile(t *testing.T) {
	for _, s := range []Severity{
		{"", 0.7, 237, 1514, -0.43, 3746}, {"", 0.7, 237, 1514, 0, 3746}, {"", 2, 10, 30, 0.6, 9}, {Alpha: 1.5, Beta: 4},
	} {
		for p := 0.99; p > 1e-6; p *= 0.8 {
			near(t, "survival", s.Survival(s.exceeded(p)), p, p*1e-9)
		}
		near(t, "body", s.Survival(2*s.Beta), distuv.Pareto{Xm: s.Beta, Alpha: s.Alpha}.Survival(2*s.Beta), 1e-14)
	}
}

func TestBadInputsAreRefusedWithTheirOwnMessage(t *testing.T) {
	each := func(in *Inputs, change func(i int, e *Event)) {
		for i := range in.History.Events {
			change(i, &in.History.Events[i])
		}
	}
	for want, change := range map[domain.Code]func(*Inputs){
		"windflood.too_few_events":   func(in *Inputs) { in.History.Events = in.History.Events[:4] },
		"windflood.too_many_events":  func(in *Inputs) { in.History.Events = slices.Repeat(in.History.Events, 200) },
		"windflood.too_many_years":   func(in *Inputs) { in.History.Events, in.Options.Years = slices.Repeat(in.History.Events, 9), 1e8 },
		"windflood.line_count":       func(in *Inputs) { in.History.Lines = nil },
		"windflood.not_positive":     func(in *Inputs) { in.History.Events[3].Losses[1] = 0 },
		"windflood.incomplete_event": func(in *Inputs) { in.History.Events[3].Losses = nil },
		"windflood.too_large":        func(in *Inputs) { in.History.Unit *= 1000 },
		"windflood.future_event":     func(in *Inputs) { in.Effective = domain.NewDate(2004, 10, 19) },
		"windflood.span":             func(in *Inputs) { in.History.YearsObserved = 19 },
		"windflood.not_indexed":      func(in *Inputs) { in.Index = &Index{Levels: map[int]float64{2004: 1}} },
		"windflood.bad_index":        func(in *Inputs) { in.Index = &Index{Levels: map[int]float64{2004: 0}} },
		"windflood.thin_tail":        func(in *Inputs) { in.Options.Thresholds["fire"] = 2847 },
		"windflood.low_threshold":    func(in *Inputs) { in.Options.Thresholds["other"] = 20 },
		"windflood.bad_threshold":    func(in *Inputs) { in.Options.Thresholds["other"] = math.NaN() },
		"windflood.infinite_mean":    func(in *Inputs) { in.Options.Thresholds["fire"] = NoTail },
		"windflood.unknown_line":     func(in *Inputs) { in.Options.Thresholds["motor"] = 1 },
		"windflood.bad_share":        func(in *Inputs) { in.Options.Shares = map[Line]float64{"fire": 12} },
		"windflood.no_share":         func(in *Inputs) { in.Options.Shares = map[Line]float64{"fire": 0, "other": 0} },
		"windflood.bad_choice":       func(in *Inputs) { in.Options.Dependence = "clayton" },
		"windflood.out_of_range":     func(in *Inputs) { in.Options.Years = 999 },
		"windflood.needs_cv":         func(in *Inputs) { in.Options.Vulnerability = Drawn },
		"windflood.equal_losses":     func(in *Inputs) { each(in, func(_ int, e *Event) { e.Losses[1] = 7 }) },
		"windflood.no_scale": func(in *Inputs) {
			in.Options.Thresholds["fire"] = 1600
			each(in, func(_ int, e *Event) { e.Losses[0] = min(e.Losses[0], 2847) })
		},
		"windflood.no_threshold": func(in *Inputs) {
			in.Options.Thresholds = nil
			each(in, func(i int, e *Event) { e.Losses[1] = float64(1 + i/13) })
		},
		"windflood.negative_tau": func(in *Inputs) {
			in.Options.Thresholds = nil
			each(in, func(_ int, e *Event) { e.Losses[1] = 1e4 / e.Losses[1] })
		},
		"windflood.infinite_tail_mean": func(in *Inputs) {
			in.Options.Method = Likelihood
			in.Options.Thresholds["fire"], in.History.Events[0].Losses[0] = 300, 900_000
		},
		"windflood.not_dispersed": func(in *Inputs) {
			in.Options.Frequency = NegativeBinomial
			each(in, func(i int, e *Event) { e.Date = domain.NewDate(1990+i, 9, 1) })
		},
	} {
		in := published()
		change(&in)
		_, err := New(in)
		got := domain.CodeOf(err)
		if fault, ok := errors.AsType[*domain.Fault](err); ok && len(fault.Details) > 0 {
			got = fault.Details[0].Code
		}
		if got != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
