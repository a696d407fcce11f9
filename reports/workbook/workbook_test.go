package workbook

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
)

func example() (*results.Results, *layout.Stamp) {
	var s figure.Sheet
	rule := figure.Rule{Rule: domain.Rule{
		ID: "solvency.management_rate", From: domain.NewDate(1996, 4, 1), Value: domain.Fraction(2, 100),
		Status: domain.Confirmed, Citation: "@SUM(A1)",
	}}
	s.Yen("solvency.r5", figure.Ruled(rule).Times(s.Yen("solvency.r6", figure.Int(91_000_000_000))))
	s.Yen("solvency.margin", figure.Int(-1_234_567))
	s.Yen("solvency.total_risk", figure.Int(1_234_567_890_123_456_789))
	s.Percent("solvency.ratio", figure.Exact(domain.Fraction(3717, 10)))
	s.Warn(domain.Say("domain.overflow"))
	return &results.Results{Company: "=1+1", AsOf: domain.NewDate(2025, 3, 31), Basis: results.Standard200, Document: s.Document()},
		&layout.Stamp{ID: "2025-03-31-1", Root: "abc123", Acknowledged: strings.Repeat("𠮷", 20_000)}
}

func written(t *testing.T, lang domain.Lang) []byte {
	t.Helper()
	r, stamp := example()
	data, err := Write(r, stamp, lang)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// shown returns the rows of every sheet as a spreadsheet shows them, and fails on any formula.
func shown(t *testing.T, lang domain.Lang, options excelize.Options) (lines []string) {
	t.Helper()
	file, err := excelize.OpenReader(bytes.NewReader(written(t, lang)))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for _, sheet := range file.GetSheetList() {
		rows, err := file.GetRows(sheet, options)
		if err != nil || strings.HasPrefix(sheet, "workbook.") {
			t.Fatal(sheet, err)
		}
		for y, row := range rows {
			lines = append(lines, strings.Join(row, "|"))
			for x := range row {
				name, _ := excelize.CoordinatesToCellName(x+1, y+1)
				if formula, _ := file.GetCellFormula(sheet, name); formula != "" {
					t.Errorf("%s!%s is a formula", sheet, name)
				}
			}
		}
	}
	return lines
}

func TestWorkbook(t *testing.T) {
	for _, c := range []struct {
		lang domain.Lang
		raw  bool
		want []string
	}{
		{domain.English, true, []string{
			"=1+1", "Serious findings (1)", "whose root is abc123", "(A) Total solvency margin|-1234567",
			"(B) Total risk|1,234,567,890,123,456,789",
			"solvency.r5|Management risk (R5)|1820000000||solvency.management_rate@1996-04-01 × solvency.r6|2% × 91,000,000,000",
			"|2%|confirmed|@SUM(A1)", "𠮷…",
		}},
		{domain.Japanese, false, []string{"=1+1", "(A) ソルベンシー・マージン総額|△1,234,567", "|371.7%"}},
	} {
		lines := shown(t, c.lang, excelize.Options{RawCellValue: c.raw})
		for _, want := range c.want {
			if !slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, want) }) {
				t.Errorf("%s: no row has %q", c.lang, want)
			}
		}
	}
}

func TestSameFilingSameBytes(t *testing.T) {
	if first, second := written(t, domain.English), written(t, domain.English); !bytes.Equal(first, second) {
		t.Error("the bytes differ")
	}
}

func TestEveryColumnOfALongHistoryIsWideEnoughForYen(t *testing.T) {
	r, stamp := example()
	for quarter := 7; quarter > 0; quarter-- {
		r.History = append(r.History, results.Prior{AsOf: r.AsOf.MonthEnd(-3 * quarter), Figures: figure.Values{"solvency.ratio": "300.0"}})
	}
	data, err := Write(r, stamp, domain.English)
	if err != nil {
		t.Fatal(err)
	}
	file, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	// The base date follows the labels and seven quarters, in column I of the second sheet.
	if width, err := file.GetColWidth(file.GetSheetName(1), "I"); err != nil || width < float64(len("-999,999,999,999,999")) {
		t.Errorf("the column is %v wide: %v", width, err)
	}
}
