package layout

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

func TestPartsAreFoundByTheirIDs(t *testing.T) {
	r := resultsOf(fig("solvency.ratio", "371.7"))
	r.Missing = []domain.Message{domain.Say("filing.absent")}
	if found := Compose(r, english).Part("warnings"); !found.isEmpty() {
		t.Errorf("what is missing passed for the warnings: %+v", found.Callout)
	}
	r.Warnings = []domain.Message{domain.Say("filing.yes")}
	report := Compose(r, english)
	if got := report.Part("warnings").Callout.Items; !slices.Equal(got, []string{"Yes"}) {
		t.Errorf("the warnings are %q", got)
	}
	if got := len(report.Part("headlines").Tiles); got != 4 {
		t.Errorf("%d headline results", got)
	}
}

func TestACellNamesTheFigureAndDateThatItShows(t *testing.T) {
	r := resultsOf(fig("solvency.ratio", "371.7"))
	r.Prior.Figures = figure.Values{"solvency.ratio": "300.0"}
	r.History = []results.Prior{r.Prior}
	want := []Cell{
		{Text: "300.0%", Value: "300.0", Unit: figure.InPercent, Earlier: "solvency.ratio", EarlierDate: domain.NewDate(2026, 3, 31)},
		{Text: "371.7%", Value: "371.7", Unit: figure.InPercent, Figure: "solvency.ratio"},
	}
	if got := Compose(r, english).Part("trend").Table.Rows[0].Cells[1:]; !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}
