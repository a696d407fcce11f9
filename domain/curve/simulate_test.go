package curve

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
)

func TestEvenYearsArePoisson(t *testing.T) {
	// Three events a year of 1 yen, and half an event of 1,000: a year's total gives both counts.
	const years = 20_000
	table, err := SimulateEvenly(t.Context(), []RatedEvent{{Rate: 3, Loss: 1}, {Rate: 0.5, Loss: 1000}}, years, 1)
	if err != nil || !table.FromRates() {
		t.Fatal(err)
	}
	seen := map[domain.Yen]float64{}
	for _, losses := range table.All() {
		var total domain.Yen
		for _, loss := range losses {
			total += loss
		}
		seen[total]++
	}
	for total, count := range seen {
		want := years * distuv.Poisson{Lambda: 3}.Prob(float64(total%1000)) * distuv.Poisson{Lambda: 0.5}.Prob(float64(total/1000))
		if math.Abs(count-want) > 4+3*math.Sqrt(want) {
			t.Errorf("%v years have a total of %v, want about %.0f", count, total, want)
		}
	}
	if len(seen) < 30 {
		t.Errorf("only %d totals", len(seen))
	}
}
