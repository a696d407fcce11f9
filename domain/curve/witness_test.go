package curve_test

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

func TestThePointsYearsAreFound(t *testing.T) {
	// By largest event the years rank 4, then 2 and 7 alike, then 9. By total they rank 2, 4, 7, 9.
	table := must(curve.New(10, []curve.Occurrence{{2, 500}, {2, 450}, {4, 900}, {7, 500}, {9, 100}}))
	for _, c := range []struct {
		measure curve.Measure
		period  int64
		want    []curve.RankedYear
	}{
		{curve.OEP, 10, []curve.RankedYear{{Rank: 1, Year: 4, Loss: 900, Tied: 1}}},
		{curve.OEP, 5, []curve.RankedYear{{Rank: 2, Year: 2, Loss: 500, Tied: 2}}},
		{curve.OEP, 4, []curve.RankedYear{{Rank: 2, Year: 2, Loss: 500, Tied: 2}, {Rank: 3, Year: 7, Loss: 500, Tied: 2}}},
		{curve.AEP, 7, []curve.RankedYear{{Rank: 1, Year: 2, Loss: 950, Tied: 1}, {Rank: 2, Year: 4, Loss: 900, Tied: 1}}},
		{curve.OEP, 2, nil},
	} {
		point, _ := table.At(c.measure, c.period)
		if got := table.YearsAt(c.measure, point); !slices.Equal(got, c.want) {
			t.Errorf("%s at %d years: got %v, want %v", c.measure, c.period, got, c.want)
		}
	}
	if got := table.Year(2); !slices.Equal(got, []domain.Yen{500, 450}) {
		t.Errorf("year 2 has %v", got)
	}
}

func TestThePointsRatedEventIsFound(t *testing.T) {
	// 1 − exp(−0.01) is under 1/70, and 1 − exp(−0.015) is over it.
	events := []curve.RatedEvent{{Rate: 0.1, Loss: 10}, {Rate: 0.01, Loss: 900}, {Rate: 0.005, Loss: 400}}
	table := must(curve.Simulate(t.Context(), events, 1000, 1))
	if place, rank, ok := table.RatedAt(70); !ok || rank != 2 || table.Rated(place) != events[2] {
		t.Errorf("got place %d, rank %d, %v", place, rank, ok)
	}
	if _, _, ok := table.RatedAt(2); ok {
		t.Error("an event sets the 2-year loss, though all together are rarer")
	}
}
