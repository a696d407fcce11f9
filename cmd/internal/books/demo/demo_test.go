package demo

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/projections/results"
)

func BenchmarkDemo(b *testing.B) {
	for b.Loop() {
		if _, err := Build(books.WithCaller(b.Context(), books.Caller{}), books.Config{Location: b.TempDir()}); err != nil {
			b.Fatal(err)
		}
	}
}

// checkProgramme checks that the typhoons reach the tower, and that nothing about the treaties is in doubt.
func checkProgramme(t *testing.T, filed *results.Results) {
	t.Helper()
	values := filed.Values()
	// The first typhoon takes the whole of the first layer: 90% of 3,000 million yen, restored for its whole premium.
	whole := results.Stem("cession.Wind XL 1/TY-2025")
	if values[whole.Figure("paid")] != "2700000000" || values[whole.Figure("reinstatement_premium")] != "540000000" {
		t.Errorf("the first layer pays %s of the first typhoon", values[whole.Figure("paid")])
	}
	for _, account := range filed.Accounts {
		for _, c := range account.Cessions {
			if c.Disaster != "" && (c.Name == "" || c.OccurredAt.IsZero()) {
				t.Errorf("%s does not name the disaster %s", account.Treaty, c.Disaster)
			}
		}
	}
	if values["treaty.Wind XL 1.used"] == "" || values["claims.unreported"] == "" || len(filed.Reinsurers) != 6 {
		t.Errorf("the last filing lacks a layer in use or an estimate, or has %d reinsurers", len(filed.Reinsurers))
	}
	for _, warning := range filed.Warnings {
		if code := string(warning.Code); strings.HasPrefix(code, "reinsurance.") || strings.HasPrefix(code, "calc.treat") {
			t.Errorf("the last filing warns of %s", code)
		}
	}
}
