package earthquake

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/layout"
)

// text returns what a PDF shows, and fails the test if any of it was left unworded.
func text(t *testing.T, report []byte) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	command := exec.Command("pdftotext", "-layout", "-", "-")
	command.Stdin = bytes.NewReader(report)
	out, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	if raw := regexp.MustCompile(`(seismic|rating|model|display)\.\w+|\{\w+\}|NaN|Inf`).Find(out); raw != nil {
		t.Errorf("the report shows %s", raw)
	}
	return strings.Join(strings.Fields(string(out)), " ")
}

func TestRunReport(t *testing.T) {
	// Whatever the motion, a tenth is lost: 100 million yen, once in ten years.
	for _, c := range []struct {
		lang  domain.Lang
		ratio float64
		want  []string
	}{
		{domain.English, 0.1,
			[]string{"Tokyo 1 1,000,000,000 10,000,000 10.00 100.0%", "<b>=1 7.0 35.00, 139.00 20 10 100,000,000 100.0%", "schematic"}},
		{domain.Japanese, 0.1, []string{"東京都 1 1,000,000,000 10,000,000 10.00 100.0%", "模式図"}},
		{domain.English, 0, []string{"Tokyo 1 1,000,000,000"}},
	} {
		model := &seismic.Model{Relation: seismic.Annaka,
			Functions: []seismic.LossFunction{{Points: []seismic.Point{{LossRatio: c.ratio}}}},
			Scenarios: []seismic.Scenario{{ID: "<b>=1", Site: seismic.Site{Latitude: 35, Longitude: 139},
				Depth: 20, Magnitude: 7, Rate: 0.1}}}
		portfolio, _ := seismic.NewPortfolio(model)
		portfolio.Add(&event.Exposure{Line: domain.Fire, Prefecture: 13, SumInsured: 10 * domain.Oku})
		result, err := portfolio.Run(t.Context(), portable.Runner{})
		if err != nil {
			t.Fatal(err)
		}
		losses, err := result.Table(t.Context(), 1000, 1)
		if err != nil {
			t.Fatal(err)
		}
		run := Run{Run: event.Run{Effective: domain.NewDate(2025, 4, 1), Caveats: result.Caveats()},
			Model: model, Result: result, Losses: losses}
		report, err := run.PDF(t.Context(), c.lang, "Sample Fire")
		if err != nil {
			t.Fatal(err)
		}
		shown := text(t, report)
		for _, want := range c.want {
			if !strings.Contains(shown, want) {
				t.Errorf("no %q in %s", want, shown)
			}
		}
	}
}

func TestRatesReport(t *testing.T) {
	rates := Rates{Illustrative: true, Loadings: rating.PaperLoadings(), Industrial: []rating.Industrial{{Risk: "Works", Rate: 0.0028}}}
	rates.Rates = []rating.Rate{{District: "tokyo", Class: "wood", Risk: new(0.002), Tariff: new(0.0025),
		Term: new(0.0001), WholeLife: new(0.0003)}}
	rates.Months = []rating.Month{{End: domain.NewDate(1960, 4, 30), SumInsured: 1000, Claims: 2}}
	rates.Sources = []rating.SourceChance{{Source: "Sagami"}}
	for lang, want := range map[domain.Lang]string{
		domain.English:  "Tokyo wood 2.000 2.500 0.100 0.300",
		domain.Japanese: "東京都 木造 2.000 2.500 0.100 0.300",
	} {
		report, err := rates.PDF(lang)
		if err != nil {
			t.Fatal(err)
		}
		if shown := text(t, report); !strings.Contains(shown, want) {
			t.Errorf("no %q in %s", want, shown)
		}
	}
}

func TestEveryBuiltInScenarioHasAName(t *testing.T) {
	var ids []string
	for file, suffix := range map[string]string{"faults.csv": "", "zones.csv": "-7"} {
		content, err := os.ReadFile("../../cmd/internal/intake/quake/builtin/" + file)
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range strings.Split(strings.TrimSpace(string(content)), "\n")[1:] {
			id, _, _ := strings.Cut(row, ",")
			ids = append(ids, id+suffix)
		}
	}
	for _, zone := range seismic.IllustrativeZones() {
		ids = append(ids, zone.ID+"-7")
	}
	for _, fault := range seismic.IllustrativeFaults() {
		ids = append(ids, fault.ID)
	}
	w := writer{layout.In(domain.Japanese)}
	for _, id := range ids {
		if w.scenario(id) == id {
			t.Errorf("%s has no name in scenario.toml", id)
		}
	}
	for id, want := range map[string]string{
		"nankai-tonankai": "南海・東南海地震", "kinki-12": "近畿（12番）", "own-12": "own-12", "12": "12", "kego+filing.no": "kego+filing.no",
	} {
		if got := w.scenario(id); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
