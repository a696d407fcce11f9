package layout

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

var asFiled = Options{Lang: domain.English, Stamp: &Stamp{ID: "2026-06-30-1"}}

// written makes results from words such as "solvency.ratio=300.0", or the code of a warning.
func written(words string) *results.Results {
	r := resultsOf()
	for word := range strings.FieldsSeq(words) {
		if name, value, isFigure := strings.Cut(word, "="); isFigure {
			r.Figures = append(r.Figures, fig(figure.Name(name), json.Number(value)))
		} else {
			r.Warnings = append(r.Warnings, domain.Say(domain.Code(word)))
		}
	}
	return r
}

func TestTheConclusionIsThreeTrueSentences(t *testing.T) {
	for books, want := range map[string]string{
		"": "The solvency margin ratio could not be derived.|No 70-year wind and flood loss has been derived.|" +
			"The company's share of household earthquake claims has not been derived.",
		"solvency.ratio=300.0 solvency.category=0":                                        "is 300.0%, and no corrective action applies.",
		"solvency.ratio=210.0 solvency.category=0 check.near_corrective_action":           "but it is near the threshold.",
		"solvency.ratio=56.0 solvency.category=2":                                         "is 56.0%, which puts the company in Category 2",
		"solvency.ratio=300.0 solvency.category=0 calc.standard_repealed":                 "is 300.0%.|",
		"limit70.net=9000000 reserve.fire.closing=5000000 reserve.fire.shortfall=4000000": "5 million yen is 4 million yen short",
		"limit70.net=9000000 reserve.fire.closing=9000000 reserve.fire.shortfall=0":       "meets its target",
		"limit70.net=9000000":                               "would cost 9 million yen after reinsurance.|",
		"reserve.total=7000000":                             "stands at 7 million yen, and no 70-year",
		"burden.claims=0 burden.company=0":                  "No household claims are recorded",
		"burden.claims=9 burden.company=2000000":            "this fiscal year's earthquakes is 2 million yen.",
		"burden.claims=9":                                   "cannot tell the company's own share",
		"burden.claims=9 burden.company=0 calc.no_treaty_b": "cannot tell the company's own share",
	} {
		said := Compose(written(books), asFiled).Part("conclusion").Callout.Items
		if got := strings.Join(said, "|"); len(said) != 3 || !strings.Contains(got, want) {
			t.Errorf("%s:\ngot  %s\nwant %s", books, got, want)
		}
	}
}

func TestTheCoverHoldsOnlyWhatNeedsADecision(t *testing.T) {
	r := written("calc.no_reserve calc.booked_without_reserve calc.household_exhausted calc.no_wind_business")
	report := Compose(r, asFiled)
	cover, next := report.Part("warnings").Callout, report.Sections[1].Parts[0].Callout
	if cover.Title != "For decision (1)" || !strings.Contains(cover.Items[0], "used up") || !strings.Contains(cover.Items[1], "(2)") {
		t.Errorf("the cover has %+v", cover)
	}
	if len(next.Items) != 2 || next.Items[0] != "The books show no group with a catastrophe reserve, so the margin holds none." {
		t.Errorf("the next section has %+v", next)
	}
	onPage := asFiled
	onPage.OnPage = true
	if items := Compose(r, onPage).Part("warnings").Callout.Items; len(items) != 3 {
		t.Errorf("a page has %v", items)
	}
}

func TestTheLastYearEndStandsBesideThePriorQuarter(t *testing.T) {
	r := written("limit70.net=9000000 exposure.count=12 exposure.sum_insured=3000000")
	r.Figures[1].Unit = figure.AsCount
	r.AsOf, r.Prior = domain.NewDate(2026, 9, 30), results.Prior{AsOf: domain.NewDate(2026, 6, 30), Figures: r.Values()}
	r.Review = &results.Review{YearEnd: results.Prior{AsOf: domain.NewDate(2026, 3, 31), Figures: figure.Values{"limit70.net": "5000000"}}}
	inOrder(t, flat(r, asFiled), "net|9|9|-|5|+4\n", "Locations insured|12 locations|12 locations|-\n")
}

func TestEveryPrefectureHasATileOfItsOwn(t *testing.T) {
	for i, a := range prefectureGrid {
		overlaps := func(b [2]float64) bool { return max(a[0]-b[0], b[0]-a[0], a[1]-b[1], b[1]-a[1]) < 0.99 }
		if slices.ContainsFunc(prefectureGrid[:i], overlaps) {
			t.Errorf("%s overlaps another", domain.Prefectures()[i])
		}
	}
}

func TestWithoutTreatyBTheOwnShareIsUnknownAndNotNil(t *testing.T) {
	share := func(books string, options Options) (shown string) {
		for _, section := range Compose(written("burden.claims=9000000 burden.company=0 "+books), options).Sections {
			for _, part := range section.Parts {
				if section.ID == "burden" && part.Table != nil && shown == "" {
					shown = part.Table.Rows[len(part.Table.Rows)-1].Cells[1].Text
				}
			}
		}
		return shown
	}
	absent := In(domain.English).Say("filing.absent")
	for _, options := range []Options{asFiled, {Lang: domain.English}} {
		if unknown, none := share("calc.no_treaty_b", options), share("", options); unknown != absent || none == absent {
			t.Errorf("without the treaty the share is %q, and with it %q", unknown, none)
		}
	}
}
