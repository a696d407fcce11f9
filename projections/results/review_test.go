package results_test

import (
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

var forFiling = results.Options{Filing: true}

func (c *company) reviewed(on string) derived {
	got := c.derive(on, forFiling)
	got.Results = got.WithReview()
	return got
}

func TestTheReviewChangesNothingElse(t *testing.T) {
	c := stressed(t, layer("XL", 2025, 70, 10))
	for _, on := range []string{"2025-03-31", "2025-09-30"} {
		plain, filed := c.derive(on, results.Options{}), c.derive(on, forFiling)
		if len(filed.Review.Stress) == 0 {
			t.Errorf("%s: the review has no stress test", on)
		}
		filed.Review = nil
		if !reflect.DeepEqual(plain.Results, filed.Results) {
			t.Errorf("%s: the review changed the results", on)
		}
	}
	if c.derive("2025-03-31", results.Options{Filing: true, Method: 1}).Review != nil {
		t.Error("a filing by method 1 has a review")
	}
}

func TestTheLastYearEndIsKeptUnlessItIsThePriorQuarter(t *testing.T) {
	c := stressed(t)
	end := c.derive("2025-09-30", forFiling).Review.YearEnd
	want := c.at("2025-03-31").Values()["solvency.ratio"]
	if end.AsOf != date("2025-03-31") || want == "" || end.Figures["solvency.ratio"] != want {
		t.Errorf("the year end is %s, with a ratio of %s", end.AsOf, end.Figures["solvency.ratio"])
	}
	if end := c.derive("2025-06-30", forFiling).Review.YearEnd; end.AsOf != 0 {
		t.Errorf("June repeats %s", end.AsOf)
	}
}

// The run's 700 years lose 1 to 100 billion in a hundred of them, so the loss at T years is about 101 − 700/T billion.
// The margin is 1.645 × √(1/70 × 69/70 ÷ 700) = 0.007378, which gives 46.2 and 144.8 years, and outward 46 and 145.
// Those lie between the 16th and 15th largest losses, and the 5th and 4th:
// 85 + (46 − 700/16) ÷ (700/15 − 700/16) = 85.771428571, and 96 + (145 − 140) ÷ (175 − 140) = 96.142857142.
func TestTheSamplingRangeOfThe70YearLoss(t *testing.T) {
	stressed(t).reviewed("2025-03-31").
		is("limit70.net=91e9 review.sampled_years=700 review.limit70_low=85771428571 review.limit70_high=96142857142")

	c := stressed(t)
	c.run("2024-05-01", domain.WindFlood, billion, func(r *event.Run) { r.Model = event.Blend })
	c.reviewed("2025-03-31").is("limit70.net=91e9 review.limit70_low=- review.limit70_high=-")
}

func TestThresholdsFollowTheKindOfCompany(t *testing.T) {
	c := stressed(t)
	c.reviewed("2025-03-31").is("review.threshold1=200 review.threshold2=100 review.threshold3=0")
	c.enter("2024-04-01", "is_short_term=1")
	c.reviewed("2025-03-31").is("review.threshold1=200 review.threshold2=100 review.threshold3=-")
}

// At 200 years the run loses 97 + (200 − 175) ÷ (700/3 − 175) = 97.428571428 billion, of which the layer takes 70.
func TestTheBridgeAddsUpToCatastropheRisk(t *testing.T) {
	c := stressed(t, layer("XL", 2026, 70, 10))
	c.enter("2026-03-31", "esr_eligible_capital=100e9 esr_expected_wind_flood=7428571428 esr_earthquake=15e9")
	c.reviewed("2026-03-31").is(`review.bridge.wind_flood.gross_tail=97428571428 review.bridge.wind_flood.ceded=70e9
		review.bridge.wind_flood.expected=7428571428 review.bridge.wind_flood.adjustment=- esr.wind_flood=20e9
		review.perils=35e9 review.diversification=-10e9 esr.catastrophe=25e9`)

	c.enter("2026-03-31", "esr_wind_flood=36e9 esr_catastrophe=40e9")
	c.reviewed("2026-03-31").is("review.bridge.wind_flood.adjustment=16e9 review.perils=51e9 review.total_adjustment=-11e9")
}
