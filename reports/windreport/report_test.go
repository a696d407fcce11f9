package windreport

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
)

// report studies a made-up history of one line, whose losses are the quantiles of a Pareto.
func report(t *testing.T) Report {
	t.Helper()
	in := windflood.Inputs{
		Effective: domain.NewDate(2024, 4, 1),
		History:   windflood.History{Lines: []windflood.Line{"fire"}, Unit: domain.Million, YearsObserved: 12},
		Later: []windflood.LaterEvent{{Name: domain.Text("event", "<b>Later</b>"),
			Date: domain.NewDate(2020, 9, 1), Loss: 900 * domain.Oku}},
		Options: windflood.Options{Years: 2000, Thresholds: map[windflood.Line]float64{"fire": windflood.NoTail}},
	}
	for i := range 12 {
		loss := math.Round(1000 * math.Sqrt(12/float64(i+1)))
		in.History.Events = append(in.History.Events,
			windflood.Event{Name: fmt.Sprint("Storm ", i), Date: domain.NewDate(2000+i, 9, 1), Losses: []float64{loss}})
	}
	model, err := windflood.New(in)
	if err != nil {
		t.Fatal(err)
	}
	simulated, err := model.Simulate(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	study, err := model.Study(t.Context(), simulated.Table, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Report{ID: 7, Run: &event.Run{Name: "Sample", Caveats: model.Caveats(simulated)}, Model: model, Study: study}
}

func TestReportIsWordedAndRepeatsInBothLanguages(t *testing.T) {
	r := report(t)
	loss := (r.Study.Run.OEP[70] / domain.Million).String()
	for lang, wanted := range map[domain.Lang][]string{
		domain.English: {loss, "log-log plot", "mean excess plot", "Q-Q plot", "Return-period table",
			"<b>Later</b>", "12 events in 12 years", "No fit"},
		domain.Japanese: {loss, "両対数プロット", "再現期間表", "バックテスト", "本モデルの限界", "推定不能"},
	} {
		if blocks := fmt.Sprint(r.Blocks(lang)); strings.Contains(blocks, "windreport.") || strings.Contains(blocks, "windflood.") {
			t.Errorf("%s: a code has no wording: %s", lang, blocks)
		}
		first, err := r.PDF(lang, "Sample Fire")
		if second, _ := r.PDF(lang, "Sample Fire"); err != nil || !bytes.Equal(first, second) {
			t.Fatalf("%s: the PDF does not repeat: %v", lang, err)
		}
		if _, err := exec.LookPath("pdftotext"); err != nil {
			t.Skip("reading the PDF needs pdftotext")
		}
		command := exec.CommandContext(t.Context(), "pdftotext", "-", "-")
		command.Stdin = bytes.NewReader(first)
		text, _ := command.Output()
		for _, want := range wanted {
			if !bytes.Contains(text, []byte(want)) {
				t.Errorf("%s: the PDF lacks %q", lang, want)
			}
		}
	}
}
