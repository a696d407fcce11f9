package layout

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/property"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/templates"
)

// fig makes a figure: a percentage if the value has a point, a count if it is a category, or else yen.
func fig(name figure.Name, value json.Number) figure.Figure {
	f := figure.Figure{Name: name, Value: value, Unit: figure.InYen}
	if strings.Contains(string(value), ".") {
		f.Unit = figure.InPercent
	} else if isCategory(name) {
		f.Unit = figure.AsCount
	}
	return f
}

func resultsOf(figures ...figure.Figure) *results.Results {
	return &results.Results{
		Company: "Sample", AsOf: domain.NewDate(2026, 6, 30), Basis: results.Standard200,
		Document: figure.Document{Figures: figures}, Prior: results.Prior{AsOf: domain.NewDate(2026, 3, 31)},
	}
}

// flat returns a report as lines, with cells parted by bars.
func flat(r *results.Results, options Options) string {
	var lines []string
	for _, section := range Compose(r, options).Sections {
		lines = append(lines, section.Title)
		for _, part := range section.Parts {
			lines = append(append(lines, part.Text), part.Bullets...)
			if c := part.Callout; c != nil {
				lines = append(append(lines, c.Title, c.Text), c.Items...)
			}
			for _, tile := range part.Tiles {
				lines = append(append(lines, fmt.Sprintf("%s|%s|alert=%v", tile.Label, tile.Value.Text, tile.Alert)), tile.Notes...)
			}
			if p := part.Picture; p != nil {
				lines = append(lines, chart.SVG(p.Chart, p.Title, 500, p.Height))
			}
			if t := part.Table; t != nil {
				lines = append(append(lines, t.Title), t.Notes...)
				for _, row := range t.Rows {
					var cells []string
					for _, cell := range row.Cells {
						cells = append(cells, cell.Text)
					}
					lines = append(lines, strings.Join(cells, "|"))
				}
			}
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// inOrder checks that text holds each part, one after another.
func inOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		_, after, found := strings.Cut(rest, part)
		if !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, text)
		}
		rest = after
	}
}

var english, japanese = Options{Lang: domain.English}, Options{Lang: domain.Japanese}

func TestEveryCodeInTheLayoutHasWording(t *testing.T) {
	codes := regexp.MustCompile(`"((?:filing|figure)\.[\w.]+)"`).FindAllStringSubmatch(templates.FilingLayout, -1)
	if len(codes) == 0 {
		t.Fatal("found no codes")
	}
	for _, code := range codes {
		if !wording.Has(domain.Code(code[1])) {
			t.Errorf("%s has no wording", code[1])
		}
	}
}

func TestSolvencyTableHasThePrescribedLabelsAndOrder(t *testing.T) {
	r := resultsOf(fig("solvency.ratio", "371.7"), fig("solvency.margin", "235900000000"), fig("solvency.total_risk", "126921999999"))
	for _, item := range strings.Fields(`other_margin margin_deductions subordinated_debt excess_refund_reserve land_gains securities_gains
		general_bad_debt_reserve catastrophe_reserve contingency_reserve price_fluctuation_reserve capital`) {
		r.Figures = append(r.Figures, fig(figure.Name("solvency.margin."+item), "0"))
	}
	for i := range 6 {
		r.Figures = append(r.Figures, fig(figure.Name(fmt.Sprint("solvency.r", 6-i)), "-1999999"))
	}
	inOrder(t, flat(r, japanese), "(A) ソルベンシー・マージン総額|235,900\n資本金又は基金等|－\n価格変動準備金|－\n危険準備金|－\n異常危険準備金|－\n一般貸倒引当金|－\n",
		"その他有価証券の評価差額", "土地の含み損益", "払戻積立金超過額", "負債性資本調達手段等", "控除項目", "その他|－\n(B) リスクの合計額|126,921\n",
		"一般保険リスク（R1）|△1\n", "第三分野保険の保険リスク", "予定利率リスク", "資産運用リスク", "経営管理リスク", "巨大災害リスク", "(C) ソルベンシー・マージン比率", "|371.7%")
}

func TestTheStatutoryBasisLeads(t *testing.T) {
	r := resultsOf(fig("solvency.ratio", "650.0"), fig("solvency.category", "0"), fig("esr.ratio", "69.9"),
		fig("esr.category", "2"), fig("esr.to_recover", "5000000"))
	inOrder(t, flat(r, english), "|650.0%|alert=false", "Solvency margin ratio|650.0%|69.9%",
		"200% standard (statutory)", "Economic-value solvency (for reference)")
	r.Basis = results.EconomicValue
	inOrder(t, flat(r, english), "|69.9%|alert=true", "It falls in Category 2", "5 million yen", "Solvency margin ratio|69.9%|650.0%",
		"Economic-value solvency (statutory)", "200% standard (former basis)")
}

func TestEnteredAmountsAreMarkedBesideTheDerived(t *testing.T) {
	entered := fig("solvency.r6", "80000000000")
	entered.Entered = true
	inOrder(t, flat(resultsOf(fig("solvency.r6.derived", "91000000000"), entered), english),
		"Catastrophe risk (R6) would be 91,000 million yen as derived.", "Catastrophe risk (R6)|† 80,000",
		"Catastrophe risk (R6)|80,000|91,000")
}

func TestChangesAreTakenBeforeCuttingAndNotAcrossYears(t *testing.T) {
	r := resultsOf(fig("limit70.net", "2000000"), fig("solvency.ratio", "300.0"), fig("burden.government", "0"), fig("burden.claims", "0"),
		fig("burden.company", "0"))
	r.Prior.Figures = figure.Values{
		"limit70.net": "1999999", "solvency.ratio": "371.7", "burden.government": "5000000", "burden.company": "4000000",
	}
	inOrder(t, flat(r, english), "Fiscal year to 31 March 2026: 4 million yen", "net|2|1|0\n",
		"|300.0%|371.7%|-71.7 pt\n", "belong to the fiscal year before", "Borne by the government|-|5\n")
	r.AsOf, r.Prior.AsOf = domain.NewDate(2026, 9, 30), domain.NewDate(2026, 6, 30)
	inOrder(t, flat(r, japanese), "政府負担額|－|5|△5\n")
}

func TestAQuarterThatWasNeverClosedIsNotCompared(t *testing.T) {
	r := resultsOf(fig("solvency.r3", "1000000000"))
	r.Prior.Figures = figure.Values{"solvency.r3": "0"}
	inOrder(t, flat(r, english), "(R3)|1,000\n")
}

func TestMissingIsNotNil(t *testing.T) {
	r := resultsOf(fig("reserve.fire.opening", "1500000"), fig("reserve.cargo.opening", "1500000"), fig("reserve.cargo.drawdown", "0"))
	r.Groups = []string{"fire", "cargo"}
	r.Absent = []figure.Absence{{Name: "reserve.fire.drawdown"}, {Name: "reserve.total"}}
	text := flat(r, english)
	inOrder(t, text, "loss, net|n/a|", "Opening balance|1|1|3\n", "Draw-down|n/a|-|\n")
	if strings.Contains(text, "No household claims") || strings.Contains(text, "covers the 70-year loss") {
		t.Errorf("an absent figure was taken for nil:\n%s", text)
	}
}

func TestAnAmendmentShowsBeforeAndAfter(t *testing.T) {
	options := english
	options.Stamp = &Stamp{
		ID: "2026-06-30-2", Amends: "2026-06-30-1", Prepared: Signature{"a\x1b", time.Date(2026, 7, 20, 0, 30, 0, 0, time.UTC)},
		Before: []figure.Figure{fig("reserve.fund", "1000000"), fig("solvency.r1", "7"), fig("limit70.net", "5000000")},
	}
	inOrder(t, flat(resultsOf(fig("solvency.r2", "3000000"), fig("solvency.r1", "7"), fig("limit70.net", "9000000")), options),
		"replaces filing 2026-06-30-1. Figures that have changed: 3", `a\x1b, 20 July 2026, 09:30 JST`, "Awaiting approval",
		"net|5|9|+4\nCatastrophe loss reserve\nLarge natural catastrophe fund|1|n/a|\n",
		"Solvency\nThird-sector insurance risk (R2)|n/a|3|\n")
}

// Whichever figures are known, everything is worded and every row fills its table.
func TestAnyFiguresCompose(t *testing.T) {
	var names []figure.Name
	figureName := regexp.MustCompile(`"((?:limit70|reserve|solvency|esr|burden|run|input|exposure|claims)\.[\w.*]+)"`)
	for _, found := range figureName.FindAllStringSubmatch(templates.FilingLayout, -1) {
		names = append(names, figure.Name(strings.Replace(found[1], "*", "fire", 1)))
	}
	unworded := regexp.MustCompile(`\{\w+\}|\b(filing|figure|item|display)\.\w+|NaN|Inf\b`)
	property.Check(t, func(t *rapid.T) {
		r := resultsOf()
		r.Groups = []string{"fire"}
		r.Basis = rapid.SampledFrom([]results.Basis{results.Standard200, results.EconomicValue}).Draw(t, "basis")
		for _, name := range names {
			value := rapid.SampledFrom([]json.Number{"", "0", "3", "-9223372036854775807", "123456789012"}).Draw(t, string(name))
			if value != "" && (!isCategory(name) || len(value) == 1) {
				r.Figures = append(r.Figures, fig(name, value))
			}
		}
		r.Prior.Figures, r.History = r.Values(), []results.Prior{{AsOf: r.Prior.AsOf, Figures: r.Values()}}
		options := rapid.SampledFrom([]Options{english, japanese, {Lang: domain.English, InYen: true, Brief: true}}).Draw(t, "options")
		if bad := unworded.FindString(flat(r, options)); bad != "" {
			t.Fatalf("the report shows %q", bad)
		}
		for _, section := range Compose(r, options).Sections {
			for _, part := range section.Parts {
				table := part.Table
				ragged := func(row Row) bool { return row.Style != Group && len(row.Cells) != len(table.Columns) }
				if table != nil && slices.ContainsFunc(table.Rows, ragged) {
					t.Fatalf("%q has a ragged row", table.Title)
				}
			}
		}
	})
}
