package windflood

import (
	"math"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain/portable"
)

func byLikelihoodAbove(t *testing.T, threshold float64, losses []float64) *Model {
	t.Helper()
	m, err := New(oneLine(losses, 35, Options{Method: Likelihood, Thresholds: map[Line]float64{"total": threshold}}))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The expected values are NumPy's, by Newton's method on the exact score.
func TestStandardErrorsAndStatistics(t *testing.T) {
	m := byLikelihoodAbove(t, 1030, largestTo2019)
	want := map[string]float64{"rate": math.Sqrt(22) / 35, "alpha": 0.1223836, "xi": 0.4317463, "sigma": 958.6211}
	for _, e := range m.estimates(nil) {
		if e.Parameter != "beta" {
			near(t, e.Parameter, *e.Asymptotic, want[e.Parameter], 1e-4*want[e.Parameter])
		}
	}
	tests, err := m.goodness(t.Context())
	if err != nil || len(tests) != 3 || slices.ContainsFunc(tests[1:], Goodness.Rejects) {
		t.Fatalf("%+v, %v", tests, err)
	}
	// 22 years have one event and 13 have none.
	near(t, "dispersion", tests[0].Statistic, 13, 1e-6)
	near(t, "D", tests[1].Statistic, 0.1281767, 1e-6)
	near(t, "A²", tests[2].Statistic, 0.4049846, 1e-6)
}

func TestATailInTwoClumpsIsRejected(t *testing.T) {
	stream, losses := portable.NewStream(1, 0), slices.Clone(largestTo2019[7:14])
	for i := range 24 {
		losses = append(losses, float64(2000+7000*(i%2))+100*stream.Uniform())
	}
	tests, err := byLikelihoodAbove(t, 1030, losses).goodness(t.Context())
	if err != nil || !tests[2].Rejects() {
		t.Errorf("%+v, %v", tests, err)
	}
}
