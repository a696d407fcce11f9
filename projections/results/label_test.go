package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording" //nolint:depguard // only to read the labels
)

// A filing keeps names and no labels, so a name alone must give its label.
func TestABareNameHasItsLabel(t *testing.T) {
	for name, want := range map[figure.Name]string{
		"reserve.total":                              "Catastrophe loss reserve",
		"reserve.fire.drawdown":                      "Draw-down (Fire)",
		"reserve.household_quake.drawdown":           "Household earthquake reserve, draw-down",
		"reserve.unearned.interest":                  "Assumed interest",
		"fy2024.reserve.fire.opening.derived":        "Opening balance (Fire, FY2024, as derived)",
		"solvency.r1.derived":                        "General insurance risk (R1) (as derived)",
		"exposure.prefecture.tokyo.sum_insured":      "Sum insured (Tokyo)",
		"exposure.prefecture.unknown.sum_insured":    "Sum insured (No prefecture)",
		"claims.disaster_line.fire.TY.1.outstanding": "Outstanding claims (Fire, TY.1)",
		"limit70.treaty.XL %7B1%7D.mean_ceded":       "Expected annual recovery (XL {1})",
		"burden.greatest.jer":                        "Borne by JER (an earthquake at the limit)",
		"burden.stress.jer":                          "Borne by JER (the chosen earthquake)",
	} {
		if got := wording.In(domain.English).Message(results.Label(name)); got != want {
			t.Errorf("%s is labelled %q, want %q", name, got, want)
		}
	}
}
