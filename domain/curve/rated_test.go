package curve_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

var threeEvents = []curve.RatedEvent{{Rate: 0.1, Loss: 1e9}, {Rate: 0.01, Loss: 9e9}, {Rate: 0.03, Loss: 4e9}}

func simulate(years int64, events ...curve.RatedEvent) *curve.Table {
	return must(curve.Simulate(context.Background(), events, years, 1))
}

func near(t *testing.T, what string, got domain.Yen, want, tolerance float64) {
	t.Helper()
	if math.Abs(float64(got)/want-1) > tolerance {
		t.Errorf("%s is %d, want %.0f", what, got, want)
	}
}

func TestOccurrenceCurveComesFromRates(t *testing.T) {
	table := must(curve.Decode(simulate(50, threeEvents...).Encode()))
	// The three losses are reached once in 100.5, 25.5 and 7.65 years.
	for period, want := range map[int64]domain.Yen{1000: 9e9, 101: 9e9, 100: 4e9, 26: 4e9, 25: 1e9, 8: 1e9, 7: 0} {
		if p, _ := table.At(curve.OEP, period); p.Loss != want {
			t.Errorf("%d years: %d, want %d", period, p.Loss, want)
		}
	}
	p, _ := table.At(curve.OEP, 50)
	near(t, "TVaR", p.TVaR, 4e9+5e9*50*(1-math.Exp(-0.01)), 1e-9)
	sd, _ := table.Deviation()
	near(t, "deviation", sd, math.Sqrt(0.1+0.81+0.48)*1e9, 1e-9)
	half := must(table.Scale(domain.Fraction(1, 2)))
	if fund, _ := table.MeanBeyond(30, half); table.Mean() != 310e6 || fund != 105e6 {
		t.Errorf("mean %d, half of the large events %d", table.Mean(), fund)
	}
}

func TestSimulatedYearsArePoisson(t *testing.T) {
	const years = 200_000
	var counts [3]domain.Yen
	var pairs, largerFirst domain.Yen
	for _, losses := range simulate(years, curve.RatedEvent{Rate: 0.5, Loss: 1}, curve.RatedEvent{Rate: 1, Loss: 2}).All() {
		if len(losses) <= len(counts) {
			counts[len(losses)-1]++
		}
		if len(losses) == 2 && losses[0] != losses[1] {
			pairs, largerFirst = pairs+1, largerFirst+losses[0]-1
		}
	}
	for i, count := range counts {
		near(t, "years with so many events", count, years*distuv.Poisson{Lambda: 1.5}.Prob(float64(i+1)), 0.02)
	}
	near(t, "pairs with the larger loss first", largerFirst, float64(pairs)/2, 0.02)
}

func TestSimulatedCurveAgreesWithTheRates(t *testing.T) {
	var events []curve.RatedEvent
	for i := range 2000 {
		events = append(events, curve.RatedEvent{Rate: 1e-4, Loss: domain.Yen(1e12 / (i + 1))})
	}
	table := simulate(100_000, events...)
	yearsOnly := must(table.MapYears(func() func([]domain.Yen) { return func([]domain.Yen) {} }))
	exact, _ := table.At(curve.OEP, 70)
	drawn, _ := yearsOnly.At(curve.OEP, 70)
	near(t, "the simulated 70-year loss", drawn.Loss, float64(exact.Loss), 1e-9)
	slices.Reverse(events)
	if !bytes.Equal(table.Encode(), simulate(100_000, events...).Encode()) {
		t.Error("the order of events changed the table")
	}
}

func TestSecondaryUncertaintyFollowsTheBetaLaw(t *testing.T) {
	// A mean of 0.2 and a deviation of 0.1 make the shapes 3 and 12.
	table := simulate(200_000, curve.RatedEvent{Rate: 0.5, Loss: 2e9, Deviation: 1e9, Exposed: 1e10})
	p, _ := table.At(curve.OEP, 70)
	near(t, "the 70-year loss", p.Loss, 1e10*distuv.Beta{Alpha: 3, Beta: 12}.Quantile(1+math.Log(1-1.0/70)/0.5), 0.01)

	capped := simulate(200_000, curve.RatedEvent{Rate: 0.5, Loss: 2e9, Deviation: 9e9, Exposed: 1e10})
	sd, _ := capped.Deviation()
	near(t, "the deviation of all or nothing", sd, math.Sqrt(0.5*0.2)*1e10, 1e-9)
	if p, _ := capped.At(curve.OEP, 20); p.Loss != 1e10 {
		t.Errorf("all or nothing gave %d", p.Loss)
	}
}

func TestBadRatesAreRefused(t *testing.T) {
	for _, e := range []curve.RatedEvent{
		{Rate: math.NaN()}, {Rate: -1}, {Rate: math.Inf(1)}, {Rate: 1, Loss: 2, Deviation: 1, Exposed: 1},
	} {
		if _, err := curve.Simulate(context.Background(), []curve.RatedEvent{e}, 0, 1); domain.KindOf(err) != domain.Refused {
			t.Errorf("%+v: %v", e, err)
		}
	}
	if table := simulate(0, curve.RatedEvent{Rate: 1}); table.Years() != 500_000 || table.Figures()["curve.oep.70"] != "0" {
		t.Errorf("events without loss gave %v", table.Figures())
	}
}
