package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Oasis's exceedance tables are in pounds and single precision. The losses are read
// in pence, so that cutting to whole units hides nothing.
func TestModelImportGivesOasisCurves(t *testing.T) {
	t.Parallel()
	if referenceData() == "" {
		t.Skip("set ISEWAN_REFERENCE_DATA to compare with Oasis's PiWind results")
	}
	folder, books := filepath.Join(referenceData(), "oasis-piwind"), t.TempDir()
	run := func(args ...string) []byte {
		out, err := exec.CommandContext(t.Context(), "isewan", append(args, "--books", books, "--user", "actuary", "--json")...).Output()
		if err != nil {
			t.Fatalf("%v: %v: %s", args, err, out)
		}
		return out
	}
	run("init", "--company", "PiWind")
	for _, c := range []struct{ losses, results, calculation string }{
		{"gul_S1_splt.csv", "gul_S1_ept.csv", "2"}, {"il_S1_splt.csv", "il_S1_ept.csv", "2"}, {"gul_S1_mplt.csv", "gul_S1_ept.csv", "1"},
	} {
		var result struct{ Figures map[string]float64 }
		if err := json.Unmarshal(run("model", "import", filepath.Join(folder, c.losses), "--peril", "wind_flood",
			"--effective", "2025-04-01", "--years", "1000", "--samples", "10", "--unit", "100"), &result); err != nil {
			t.Fatal(err)
		}
		results, err := os.ReadFile(filepath.Join(folder, c.results))
		if err != nil {
			t.Fatal(err)
		}
		compared := 0
		for line := range strings.FieldsSeq(string(results)) {
			row := strings.Split(line, ",") // SummaryId, EPCalc, EPType, ReturnPeriod, Loss
			period, _ := strconv.ParseFloat(row[3], 64)
			if row[1] != c.calculation || period > 1000 {
				continue
			}
			name := fmt.Sprintf("curve.%s.%.0f",
				map[string]string{"1": "oep", "2": "oep_tvar", "3": "aep", "4": "aep_tvar"}[row[2]], period)
			want, _ := strconv.ParseFloat(row[4], 64)
			if got, ok := result.Figures[name]; !ok || math.Abs(got/100-want) > 0.02+2e-6*want {
				t.Errorf("%s: %s is %.2f, want %.2f", c.losses, name, got/100, want)
			}
			compared++
		}
		if compared != 56 {
			t.Errorf("%s: compared %d rows", c.losses, compared)
		}
	}
}
