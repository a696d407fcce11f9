package chart

import (
	"math"
	"testing"
)

func TestWaterfallStepsJoinTheTwoLevels(t *testing.T) {
	fall := Waterfall{From: Step{Value: 380}, Steps: []Step{{Value: 20}, {Value: -344}}, To: Step{Value: 56}}
	var r recorder
	fall.Draw(&r, 500, fall.Height())
	if len(r.dots) != 2 || len(r.fills) != 2 {
		t.Fatalf("drew %d levels and %d steps", len(r.dots), len(r.fills))
	}
	rise, drop := r.fills[0], r.fills[1]
	for name, pair := range map[string][2]float64{
		"the rise starts at the first level":  {rise[0].X, r.dots[0].X},
		"the drop starts where the rise ends": {drop[1].X, rise[1].X},
		"the drop ends at the last level":     {drop[0].X, r.dots[1].X},
		"lengths are in proportion":           {(drop[1].X - drop[0].X) * 20 / 344, rise[1].X - rise[0].X},
	} {
		if math.Abs(pair[0]-pair[1]) > 1 {
			t.Errorf("%s: %v", name, pair)
		}
	}
}
