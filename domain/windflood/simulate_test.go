package windflood

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

func simulated(t testing.TB, m *Model) Simulation {
	t.Helper()
	s, err := m.Simulate(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func withinPercent(t *testing.T, what string, got domain.Yen, wantOku, percent float64) {
	t.Helper()
	near(t, what, float64(got)/float64(domain.Oku), wantOku, wantOku*percent/100)
}

// The reference rows are 100 million years of an independent NumPy simulation of the published fit.
func TestReferenceRowsWithinOnePercent(t *testing.T) {
	got := outcomeOf(simulated(t, fitted(t, func(in *Inputs) { in.Options.Years = 5_000_000 })).Table)
	aep := []float64{1680, 4196, 6353, 8489, 9141, 9796, 11133, 14906}
	oep := []float64{1389, 3723, 5649, 7433, 7933, 8389, 9106, 10153}
	for i, period := range []int64{5, 10, 20, 50, 70, 100, 200, 1000} {
		withinPercent(t, fmt.Sprint("AEP ", period), got.AEP[period], aep[i], 0.6)
		withinPercent(t, fmt.Sprint("OEP ", period), got.OEP[period], oep[i], 0.6)
	}
	withinPercent(t, "mean", got.Mean, 1189, 0.3)
}

// follows checks draws against a distribution function at each percentile.
func follows(t *testing.T, what string, draws []float64, cdf func(float64) float64) {
	t.Helper()
	sorted, n := slices.Sorted(slices.Values(draws)), len(draws)
	for i := n / 100; i < n; i += n / 100 {
		want := cdf(sorted[i])
		near(t, what, float64(atOrBelow(sorted, sorted[i]))/float64(n), want, 4.5*math.Sqrt(want*(1-want)/float64(n)))
	}
}

func TestCopulaHasExponentialMarginsAndGumbelsDependence(t *testing.T) {
	for _, c := range []struct {
		lines int
		tau   float64
	}{{1, 0}, {2, 0.472527}, {2, 0}, {3, 1}, {3, 0.2}, {6, 0.7}, {MaxLines, 0.4}} {
		copula := newCopula(c.lines, 1-c.tau)
		stream := portable.NewStream(11, 0)
		draws := make([][]float64, c.lines)
		for range 200 {
			copula.draw(stream, new(scratch), batch, func(line int, xs []float64) { draws[line] = append(draws[line], xs...) })
		}
		what := fmt.Sprintf("%+v", c)
		first := draws[0]
		last := draws[c.lines-1]
		follows(t, what+" first margin", first, distuv.Exponential{Rate: 1}.CDF)
		follows(t, what+" last margin", last, distuv.Exponential{Rate: 1}.CDF)
		if c.lines > 1 {
			near(t, what+" τ by gonum", stat.Kendall(first[:2000], last[:2000], nil), c.tau, 0.05)
			near(t, what+" τ", kendall(last, draws[c.lines-2]), c.tau, 0.012)
		}
		// The Gumbel copula's diagonal is C(u, …, u) = u^(d^(1/θ)).
		least := slices.Clone(first)
		for _, line := range draws {
			for i, x := range line {
				least[i] = min(least[i], x)
			}
		}
		follows(t, what+" diagonal", least, distuv.Exponential{Rate: math.Pow(float64(c.lines), 1-c.tau)}.CDF)
	}
}

func TestSeveritySamplerFollowsGonumsPareto(t *testing.T) {
	o := Options{Seed: 2}.withDefaults(nil)
	body := distuv.Pareto{Xm: 200, Alpha: 0.7}
	follows(t, "Pareto", drawEvents(Fit{Lines: []Severity{{Alpha: 0.7, Beta: 200}}}, o, 1, 100_000), body.CDF)
	// A generalised Pareto with ξ > 0 is a shifted Pareto of index 1/ξ and scale σ/ξ.
	tail := distuv.Pareto{Xm: 900 / 0.25, Alpha: 1 / 0.25}
	follows(t, "spliced", drawEvents(Fit{Lines: []Severity{{"", 0.7, 200, 1500, 0.25, 900}}}, o, 1, 100_000), func(x float64) float64 {
		return body.CDF(min(x, 1500)) + body.Survival(1500)*tail.CDF(x-1500+tail.Xm)
	})
}

func TestSplinesKeepSixDigitsAcrossTheThreshold(t *testing.T) {
	for _, s := range append(fitted(t, nil).Fit.Lines, Severity{"", 0.3, 1, 1000, 0.9, 50}, Severity{Alpha: 1.1, Beta: 5}) {
		m := newMargin(s, 1)
		for x := 1e-9; x < 100; x *= 1.001 {
			got, want := []float64{0}, s.exceeded(-math.Expm1(-x))
			m.loss.evaluate(got, got, []float64{x}, m.stretch)
			near(t, fmt.Sprint(s, " at ", x), got[0], want, 1e-6*want)
		}
	}
}

// One value at a time never reaches the vector kernel.
func TestSplineGivesTheSameBitsInBatchesAsSingly(t *testing.T) {
	s, stream := newMargin(fitted(t, nil).Fit.Lines[0], 1e8).loss, portable.NewStream(9, 0)
	for n := range batch {
		xs := make([]float64, n)
		got := make([]float64, n)
		want := make([]float64, n)
		for i := range xs {
			xs[i], got[i] = math.Exp(3*stream.Normal()-3)-1e-5, stream.Uniform() // some are outside the pieces, or negative
			s.evaluate(want[i:i+1], got[i:i+1], xs[i:i+1], 1.3)
		}
		s.evaluate(got, got, xs, 1.3)
		if !slices.Equal(got, want) {
			t.Fatalf("a batch of %d differs", n)
		}
	}
}

func TestYearlyCountsFollowTheirLaw(t *testing.T) {
	for _, f := range []Fit{{Rate: 0.05}, {Rate: 0.7}, {Rate: maxRate}, {Rate: 0.7, Size: 3.2}, {Rate: 6, Size: 0.4}} {
		counts := make([]float64, 50_000)
		for _, year := range newEventCounts(f).draw(portable.NewStream(4, 0), new(scratch), len(counts), nil) {
			counts[year]++
		}
		cdf := distuv.Poisson{Lambda: f.Rate}.CDF
		if f.Size > 0 { // the negative binomial's distribution function is an incomplete beta
			cdf = func(k float64) float64 {
				return distuv.Beta{Alpha: f.Size, Beta: k + 1}.CDF(f.Size / (f.Size + f.Rate))
			}
		}
		follows(t, fmt.Sprintf("%+v", f), counts, cdf)
	}
}

// With ln X standard normal, the loss factor has mean X^0.8 percent and deviation 1.5 times that, within 0 to 100.
func TestSecondaryUncertaintyExample(t *testing.T) {
	for treatment, want := range map[Treatment][2]float64{Certain: {1.4, 6.4}, Loaded: {2.8, 12.9}, Drawn: {1.7, 12.8}} {
		stream, factors := portable.NewStream(6, 0), make([]float64, 2_000_000)
		for i := range factors {
			factors[i] = math.Exp(0.8 * stream.Normal())
		}
		Options{Vulnerability: treatment, VulnerabilityCV: 1.5}.withDefaults(nil).vulnerability().apply(stream, factors)
		clip(factors, 100)
		near(t, string(treatment)+" mean", portable.Mean(factors), want[0], 0.05)
		near(t, string(treatment)+" 99th percentile", nthLargest(factors, 20_000), want[1], 0.12)
	}
}

func TestNthLargestIsASort(t *testing.T) {
	stream := portable.NewStream(8, 0)
	for range 300 {
		losses := make([]float64, 2+stream.IntN(2000))
		for i := range losses {
			losses[i] = float64(stream.IntN(500))
		}
		sorted, rank := slices.Sorted(slices.Values(losses)), 1+stream.IntN(len(losses)-1)
		near(t, "loss at rank", nthLargest(losses, float64(rank)), sorted[len(sorted)-rank], 0)
	}
}

func TestComonotoneSimulationMatchesItsClosedForm(t *testing.T) {
	m := fitted(t, func(in *Inputs) {
		o := &in.Options
		o.Dependence = Comonotone
		o.Frequency = NegativeBinomial
		o.Shares = map[Line]float64{"fire": 0.1, "other": 0.5}
		o.Vulnerability, o.VulnerabilityCV = Loaded, 0.2
	})
	exact, _ := m.Comonotone70(t.Context())
	point, _ := simulated(t, m).Table.At(curve.OEP, 70)
	withinPercent(t, "70-year loss", point.Loss, float64(*exact)/float64(domain.Oku), 0.8)
}

func TestSharesScaleAndMaxLossCaps(t *testing.T) {
	whole := simulated(t, fitted(t, nil)).Table.Mean()
	tenth := simulated(t, fitted(t, func(in *Inputs) { in.Options.Shares = map[Line]float64{"fire": 0.1, "other": 0.1} }))
	near(t, "mean at a tenth", float64(tenth.Table.Mean()), float64(whole)/10, 100)
	point, _ := simulated(t, fitted(t, func(in *Inputs) { in.Options.MaxLoss = 5000 * domain.Oku })).Table.At(curve.OEP, 70)
	withinPercent(t, "capped loss", point.Loss, 5000, 0)
}

func TestSimulationErrorIsTheSpreadOverSeeds(t *testing.T) {
	var losses, stated []float64
	for seed := range uint64(100) {
		figures := simulated(t, fitted(t, func(in *Inputs) { in.Options.Seed, in.Options.Years = seed, 20_000 })).Table.Figures()
		loss, _ := figures["curve.oep.70"].Float64()
		e, _ := ErrorFigures(figures, 20_000)["curve.oep_error.70"].Float64()
		losses, stated = append(losses, loss), append(stated, e)
	}
	near(t, "stated error over the observed", stat.Mean(stated, nil)/stat.StdDev(losses, nil), 1, 0.2)
}

// The digests are our own output: they guard against change between versions, processors and numbers of threads.
func TestBitsNeverChange(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for want, c := range map[string]struct {
		method  int
		threads []int
		change  func(*Inputs)
	}{
		"d751d45795e1ba2a": {1, []int{1, 2, 7}, func(*Inputs) {}},
		"d29152c6acfff273": {2, []int{3}, func(in *Inputs) { in.Options = Options{Seed: 1, Years: 50_000} }},
		"a01dbb48dcd9eb76": {1, []int{3}, func(in *Inputs) {
			o := &in.Options
			o.Method = Likelihood
			o.Frequency = NegativeBinomial
			o.Parameters = Drawn
			o.Vulnerability = Drawn
			o.VulnerabilityCV = 0.4
		}},
		"d75759aa40e236d8": {1, []int{4}, func(in *Inputs) {
			in.Options.Method = Regression
			in.Options.Parameters, in.Options.Shares = Loaded, map[Line]float64{"fire": 0.13}
			in.History.Lines, in.Index = append(in.History.Lines, "motor"), &Index{Levels: map[int]float64{}}
			for i := range in.History.Events {
				e := &in.History.Events[i]
				e.Losses = append(e.Losses, math.Sqrt(e.Losses[0]*float64(i+1)))
				in.Index.Levels[e.Date.Time().Year()] = float64(e.Date.Time().Year() - 1900)
			}
		}},
	} {
		for _, threads := range c.threads {
			runtime.GOMAXPROCS(threads)
			in := published()
			c.change(&in)
			version, _ := method.Numbered(c.method)
			m, err := newBy(version, in)
			if err != nil {
				t.Fatal(err)
			}
			table := simulated(t, m).Table
			parameters, _ := json.Marshal(m.Fit)
			digest := sha256.New()
			digest.Write(parameters)
			digest.Write(table.EncodeDetail())
			for year, losses := range table.All() {
				_ = binary.Write(digest, binary.LittleEndian, year+int64(losses[len(losses)-1]))
			}
			if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != want {
				t.Errorf("%d threads: digest %s, want %s: recorded runs would no longer repeat", threads, got, want)
			}
		}
	}
}

func TestSimulationStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := fitted(t, func(in *Inputs) { in.Options.Years = maxYears })
	if _, err := m.Simulate(ctx, func(domain.Code, int64, int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkTenMillionYears(b *testing.B) {
	m := fitted(b, func(in *Inputs) { in.Options.Years = 10_000_000 })
	for b.Loop() {
		simulated(b, m).Table.Figures()
	}
}
