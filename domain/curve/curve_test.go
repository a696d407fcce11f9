package curve_test

import (
	"bytes"
	"context"
	"math/big"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/internal/property"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// oneAYear returns a table whose first years have one event each.
func oneAYear(years int64, losses ...domain.Yen) *curve.Table {
	var occurrences []curve.Occurrence
	for i, loss := range losses {
		occurrences = append(occurrences, curve.Occurrence{Year: int64(i + 1), Loss: loss})
	}
	return must(curve.New(years, occurrences))
}

func TestPointsInterpolateInReturnPeriod(t *testing.T) {
	table := oneAYear(100, 60, 100, 30)
	for period, want := range map[int64][2]domain.Yen{100: {100, 100}, 70: {76, 88}, 50: {60, 80}, 40: {42, 67}, 30: {0, 47}} {
		if p, _ := table.At(curve.OEP, period); p.Loss != want[0] || p.TVaR != want[1] {
			t.Errorf("%d years: loss %d, TVaR %d, want %d", period, p.Loss, p.TVaR, want)
		}
	}
	if _, ok := table.At(curve.AEP, 101); ok {
		t.Error("100 years answered for 101")
	}
	if _, ok := table.Figures()["curve.oep.150"]; ok {
		t.Error("100 years gave a figure for 150")
	}
}

func TestSparseTableKeepsEveryYen(t *testing.T) {
	const years, loss = 100_000 * 30_000, 1_234_567_890_123
	table := must(curve.Decode(must(curve.New(years, []curve.Occurrence{{years, loss}, {1, 5}})).Encode()))
	if p, _ := table.At(curve.AEP, years); p.Loss != loss || table.Mean() != 411 {
		t.Errorf("largest %d, mean %d", p.Loss, table.Mean())
	}
}

func TestMeanBeyondCountsNetLossesOfGrossLargeEvents(t *testing.T) {
	gross := oneAYear(100, 10_000, 6000, 3000)
	net := must(gross.MapEvents(func(loss domain.Yen) domain.Yen { return min(loss, 1000) }))
	for _, c := range []struct {
		period int64
		net    *curve.Table
		want   domain.Yen
	}{{50, gross, 160}, {51, gross, 100}, {30, gross, 190}, {50, net, 20}} {
		if got, _ := gross.MeanBeyond(c.period, c.net); got != c.want {
			t.Errorf("beyond %d years: %d, want %d", c.period, got, c.want)
		}
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	for code, occurrences := range map[domain.Code][]curve.Occurrence{
		"curve.year_outside":   {{11, 1}},
		"curve.negative_loss":  {{1, -1}},
		"curve.loss_too_large": {{1, domain.MaxAmount}, {1, 1}},
	} {
		if _, err := curve.New(10, occurrences); domain.CodeOf(err) != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}
	if _, err := oneAYear(1, domain.MaxAmount).Scale(domain.Whole(1 << 40)); domain.CodeOf(err) != "curve.loss_too_large" {
		t.Errorf("scaling past the limit: %v", err)
	}
}

// sorted is the textbook calculation: a slot for each year, sorted.
func sorted(annual []int64, period int64) (loss, tvar domain.Yen) {
	annual = slices.Sorted(slices.Values(annual))
	slices.Reverse(annual)
	n := int64(len(annual))
	k := (n + period - 1) / period
	at := big.NewRat(annual[k-1], 1)
	if k > 1 && annual[k-1] > 0 {
		lower, upper := big.NewRat(n, k), big.NewRat(n, k-1)
		step := new(big.Rat).Sub(big.NewRat(period, 1), lower)
		step.Quo(step, upper.Sub(upper, lower))
		at.Add(at, step.Mul(step, big.NewRat(annual[k-2]-annual[k-1], 1)))
	}
	sum := new(big.Rat).Set(at)
	for _, larger := range annual[:k-1] {
		sum.Add(sum, big.NewRat(larger, 1))
	}
	floor := func(x *big.Rat) domain.Yen { return domain.Yen(new(big.Int).Quo(x.Num(), x.Denom()).Int64()) }
	return floor(at), floor(sum.Quo(sum, big.NewRat(k, 1)))
}

func TestCurvesEqualAFullSort(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		years := rapid.Int64Range(2, 120).Draw(t, "years")
		base := rapid.SampledFrom([]int64{0, 1e6, 1e14}).Draw(t, "base") // a large base crowds one band
		annual := [2][]int64{make([]int64, years), make([]int64, years)}
		events := make([][]domain.Yen, years+1)
		for range rapid.IntRange(0, 90).Draw(t, "events") {
			year, loss := rapid.Int64Range(1, years).Draw(t, "year"), base+rapid.Int64Range(0, 1e9).Draw(t, "loss")
			events[year] = append(events[year], domain.Yen(loss))
			annual[curve.OEP][year-1] = max(annual[curve.OEP][year-1], loss)
			annual[curve.AEP][year-1] += loss
		}
		table := must(curve.Generate(context.Background(), years, rapid.Int64Range(1, 50).Draw(t, "block"), func(b *curve.Block) {
			for year := b.First; year <= b.Last; year++ {
				for _, loss := range events[year] {
					b.Add(year, loss)
				}
			}
		}))
		table = must(curve.Decode(table.Encode()))
		for year, losses := range table.All() {
			if !slices.Equal(losses, events[year]) {
				t.Fatalf("year %d holds %v, want %v", year, losses, events[year])
			}
		}
		period := rapid.Int64Range(1, years).Draw(t, "period")
		for m, losses := range annual {
			got, _ := table.At(curve.Measure(m), period)
			if loss, tvar := sorted(losses, period); got.Loss != loss || got.TVaR != tvar {
				t.Fatalf("%v: got %+v, want %d and %d", curve.Measure(m), got, loss, tvar)
			}
		}
	})
}

func TestDeviationDividesByOneLessThanTheYears(t *testing.T) {
	// About the mean of 2e15, the squares add to (4 + 4 + 4 + 36)e30: past 64 bits.
	table := oneAYear(4, 0, 0, 0, 8e15)
	if sd, _ := table.Deviation(); table.Mean() != 2e15 || sd != 4e15 {
		t.Errorf("mean %d, deviation %d", table.Mean(), sd)
	}
	if _, ok := oneAYear(1, 5).Deviation(); ok {
		t.Error("one year has a deviation")
	}
}

func storms(years int64) *curve.Table {
	return must(curve.Generate(context.Background(), years, 50_000, func(b *curve.Block) {
		random := portable.NewStream(1, uint64(b.Index))
		for at := float64(b.First) + random.Exponential()/0.7; at < float64(b.Last+1); at += random.Exponential() / 0.7 {
			b.Add(int64(at), domain.Yen(2e10+1.5e11*random.Exponential()))
		}
	}))
}

func TestThreadsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := storms(300_000)
	sd, _ := one.Deviation()
	runtime.GOMAXPROCS(5)
	five := storms(300_000)
	if other, _ := five.Deviation(); other != sd || !bytes.Equal(one.Encode(), five.Encode()) {
		t.Error("one thread and five disagree")
	}
}

func BenchmarkTenMillionYears(b *testing.B) {
	stored := storms(10_000_000).Encode()
	for _, step := range []struct {
		name string
		run  func()
	}{
		{"generate", func() { storms(10_000_000).Encode() }},
		{"decode", func() { must(curve.Decode(stored)) }},
		{"decode and rank", func() { must(curve.Decode(stored)).Figures() }},
	} {
		b.Run(step.name, func(b *testing.B) {
			for b.Loop() {
				step.run()
			}
		})
	}
}
