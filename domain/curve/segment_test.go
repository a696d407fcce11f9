package curve_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/internal/property"
)

var (
	fireAndMotor = []curve.Segment{{Line: domain.Fire}, {Line: domain.Motor}}
	wind, flood  = curve.Segment{Part: domain.Wind}, curve.Segment{Part: domain.Flood}
)

func isFire(s curve.Segment) bool { return s.Line == domain.Fire }

func lossAt(table *curve.Table, m curve.Measure, period int64) domain.Yen {
	point, ok := table.At(m, period)
	if !ok {
		return -1
	}
	return point.Loss
}

// byLine has one event in each of its first years, with a fire loss and a motor loss.
func byLine(years int64, losses ...[2]domain.Yen) *curve.Table {
	return must(curve.NewDivided(years, fireAndMotor, func(yield func(int64, []curve.Piece) bool) {
		for i, loss := range losses {
			yield(int64(i+1), []curve.Piece{{0, loss[0]}, {1, loss[1]}})
		}
	}))
}

func storedAgain(table *curve.Table) *curve.Table {
	return must(must(curve.Decode(table.Encode())).WithDetail(table.EncodeDetail()))
}

func TestEachSegmentHasItsOwnFactorAndCurve(t *testing.T) {
	table := storedAgain(byLine(70, [2]domain.Yen{80, 20}, [2]domain.Yen{90, 0}))
	grown := must(table.ScaleSegments([]domain.Ratio{domain.Fraction(3, 2), domain.Whole(1)}))
	// The worst year in all is the first, 80 × 1.5 + 20. The worst for fire is the second, 90 × 1.5.
	if all, fire := lossAt(grown, curve.OEP, 70), lossAt(must(grown.Only(isFire)), curve.OEP, 70); all != 140 || fire != 135 {
		t.Errorf("all lines %d, fire %d", all, fire)
	}
	if means := fmt.Sprint(table.SegmentMeans()); means != "[17/7 2/7]" {
		t.Errorf("the means are %s", means)
	}
}

func TestDamagedDetailIsRefused(t *testing.T) {
	table := byLine(70, [2]domain.Yen{80, 20})
	detail := table.EncodeDetail()
	damaged := [][]byte{append(slices.Clone(detail), 0), append(slices.Clone(detail[:len(detail)-1]), 21)}
	for n := range detail {
		damaged = append(damaged, detail[:n])
	}
	for _, data := range damaged {
		if _, err := table.WithDetail(data); domain.KindOf(err) != domain.Damaged {
			t.Errorf("%q gave %v", data, err)
		}
	}
	if oneAYear(70, 1).EncodeDetail() != nil {
		t.Error("a plain table has detail")
	}
}

func TestRatedEventsKeepTheirSegments(t *testing.T) {
	events := []curve.RatedEvent{{Rate: 0.02, Loss: 100}, {Rate: 0.02, Loss: 90}, {Rate: 0.5, Loss: 10}}
	pieces := [][]curve.Piece{{{0, 60}, {1, 40}}, {{0, 90}}, {{1, 10}}}
	table := storedAgain(must(curve.SimulateDivided(t.Context(), events, fireAndMotor, pieces, 20_000, 1)))
	fire := must(table.Only(isFire))
	// 1 − exp(−0.02) is more than 1/70, and the mean is 0.02 × (60 + 90).
	if !fire.FromRates() || lossAt(fire, curve.OEP, 70) != 90 || fire.Mean() != 3 {
		t.Errorf("fire has %v", fire.Figures())
	}
	for _, year := range table.AllPieces() {
		for _, drawn := range year {
			if !slices.ContainsFunc(pieces, func(p []curve.Piece) bool { return slices.Equal(p, drawn) }) {
				t.Fatalf("no event has the pieces %v", drawn)
			}
		}
	}
}

func TestJoinedYears(t *testing.T) {
	winds, floods := oneAYear(100, 50, 10).Within(wind), oneAYear(100, 30, 45).Within(flood)
	same := must(curve.Join(winds, floods, true))
	if lossAt(same, curve.AEP, 100) != 80 || lossAt(same, curve.AEP, 50) != 55 || lossAt(same, curve.OEP, 50) != 45 {
		t.Errorf("the same years give %v", same.Figures())
	}
	if _, err := curve.Join(winds, oneAYear(50, 1), true); domain.CodeOf(err) != "curve.other_years" {
		t.Errorf("100 years shared with 50: %v", err)
	}
	if short := must(curve.Join(winds, oneAYear(50, 1), false)); lossAt(short, curve.OEP, 70) != -1 {
		t.Error("a run of 50 years gave a 70-year loss")
	}
}

// Both tables have a loss in their first tenth of years, so independent years have both once in 100.
func TestIndependentYearsAreShuffled(t *testing.T) {
	const years = 40_000
	tenth := slices.Repeat([]domain.Yen{1}, years/10)
	both := 0
	for _, losses := range must(curve.Join(oneAYear(years, tenth...), oneAYear(years, tenth...), false)).All() {
		both += len(losses) - 1
	}
	if deviation := math.Sqrt(years * 0.01 * 0.81); math.Abs(float64(both)-years/100) > 4*deviation {
		t.Errorf("%d years have both, want about 400", both)
	}
}

// Alone, neither event is as common as 1 in 70. Together, 1 − exp(−0.02) is.
func TestJoinedRatesStayExact(t *testing.T) {
	rated := func(loss domain.Yen, segment curve.Segment) *curve.Table {
		return must(curve.Simulate(t.Context(), []curve.RatedEvent{{Rate: 0.01, Loss: loss}}, 1000, 1)).Within(segment)
	}
	joined := must(curve.Join(rated(900, wind), rated(400, flood), false))
	floods := must(joined.Only(func(s curve.Segment) bool { return s == flood }))
	if !joined.FromRates() || lossAt(joined, curve.OEP, 70) != 400 || joined.Mean() != 13 || floods.Mean() != 4 {
		t.Errorf("got %v", joined.Figures())
	}
}

func TestCombinedTablesKeepEveryLoss(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(segment curve.Segment) *curve.Table {
			loss := rapid.Map(rapid.IntRange(1, 1000), func(n int) domain.Yen { return domain.Yen(n) })
			losses := rapid.SliceOfN(loss, 0, 5).Draw(t, "losses")
			return oneAYear(rapid.Int64Range(5, 30).Draw(t, "years"), losses...).Within(segment)
		}
		a, b := draw(wind), draw(flood)
		means := []*big.Rat{a.SegmentMeans()[0], b.SegmentMeans()[0]}
		if joined := storedAgain(must(curve.Join(a, b, false))); fmt.Sprint(joined.SegmentMeans()) != fmt.Sprint(means) {
			t.Fatalf("joined means %v, want %v", joined.SegmentMeans(), means)
		}
		tenths := rapid.Int64Range(1, 9).Draw(t, "tenths")
		weights := []*big.Rat{big.NewRat(tenths, 10), big.NewRat(10-tenths, 10)}
		for i, mean := range must(curve.Mix([]*curve.Table{a, b}, weights)).SegmentMeans() {
			if want := new(big.Rat).Mul(means[i], weights[i]); mean.Cmp(want) != 0 {
				t.Fatalf("mixed mean %v, want %v", mean, want)
			}
		}
	})
}

// Half the years come from each table. So the loss of 300 has a chance of 1/200, and 200 or more a chance of 2/200.
func TestMixtureWeighsChancesAndNotLosses(t *testing.T) {
	half := big.NewRat(1, 2)
	mixed := must(curve.Mix([]*curve.Table{oneAYear(100, 300, 10), oneAYear(100, 200, 100)}, []*big.Rat{half, half}))
	if lossAt(mixed, curve.OEP, 100) != 200 || lossAt(mixed, curve.OEP, 50) != 10 {
		t.Errorf("got %v", mixed.Figures())
	}
}

func TestListedCurve(t *testing.T) {
	points := []curve.ListedPoint{{10, 1000}, {40, 3000}, {72, 5000}, {475, 9000}}
	table := storedAgain(must(curve.FromListed(curve.OEP, points)))
	// 20 years is half way from 10 to 40 in the logarithm. There is nothing outside the list.
	for period, want := range map[int64]domain.Yen{5: -1, 10: 1000, 20: 2000, 40: 3000, 72: 5000, 475: 9000, 500: -1} {
		if got := lossAt(table, curve.OEP, period); got != want {
			t.Errorf("%d years: %d, want %d", period, got, want)
		}
	}
	if values := table.Figures(); values["curve.aep.10"]+values["curve.mean"]+values["curve.oep_tvar.10"] != "" {
		t.Errorf("an occurrence curve gave %v", values)
	}
}
