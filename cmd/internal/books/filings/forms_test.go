package filings_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// financialsOf reads "ITEM=VALUE ITEM.LINE=VALUE".
func financialsOf(t *testing.T, on domain.Date, entries string) (rows []event.Event) {
	for entry := range strings.FieldsSeq(entries) {
		name, text, _ := strings.Cut(entry, "=")
		item, line, _ := strings.Cut(name, ".")
		value, err := domain.ParseRatio(text)
		bookstest.Check(t, err)
		row := &event.Financial{Effective: on, Item: domain.Item(item), Value: value}
		bookstest.Check(t, row.Line.UnmarshalText([]byte(line)))
		rows = append(rows, row)
	}
	return rows
}

// formsOfTwoYears files a company that enters only rows, and returns its workbook.
func formsOfTwoYears(t *testing.T) (*books.Books, event.FilingID, *excelize.File) {
	b, ctx := bookstest.NewAt(t, domain.NewDate(2027, 5, 1).Time()), bookstest.As(t, "preparer")
	const rows = `esr_tier1_unlimited=9000 esr_tier1_retained=3001 esr_deducted_intangibles=500 esr_property_class=800 esr_other_class=700
		esr_wind_flood=300 esr_earthquake=400 esr_spread=300 esr_equity=400 esr_credit=100 esr_operational=90 esr_tax_effect=11 tax_rate=28%
		esr_assets=20001 esr_current_estimate=7000 esr_moce=200 esr_other_liabilities=800 esr_unexpired_book.accident=4000 esr_incurred=3000
		net_premiums_written.accident=1000 net_claims_paid.accident=333 claims_handling_costs.accident=20 reserve_opening.accident=50 `
	before, now := domain.NewDate(2026, 3, 31), domain.NewDate(2027, 3, 31)
	bookstest.RecordRows(t, b, event.Financials, "2026.csv", financialsOf(t, before, rows)...)
	bookstest.RecordRows(t, b, event.Financials, "2027.csv", financialsOf(t, now, rows+"esr_tier2_basket=77 esr_market=700")...)
	filed, err := filings.File(ctx, b, filings.FileRequest{AsOf: now})
	bookstest.Check(t, err)
	exported, err := filings.Export(ctx, b, filings.ExportRequest{Filing: filed.Filing, Formats: []filings.ExportFormat{"forms"}})
	bookstest.Check(t, err)
	if len(exported.Files) != 2 || !bytes.HasPrefix(exported.Files[0].Bytes, []byte("%PDF")) {
		t.Fatalf("%d files, want a PDF and a workbook", len(exported.Files))
	}
	book, err := excelize.OpenReader(bytes.NewReader(exported.Files[1].Bytes), excelize.Options{RawCellValue: true})
	bookstest.Check(t, err)
	t.Cleanup(func() { book.Close() })
	return b, filed.Filing, book
}

func rowsOf(t *testing.T, book *excelize.File, sheet string) [][]string {
	rows, err := book.GetRows(sheet)
	bookstest.Check(t, err)
	return slices.DeleteFunc(rows, func(row []string) bool { return len(row) == 0 })
}

func calculated(t *testing.T, book *excelize.File, sheet, cell string) float64 {
	text, err := book.CalcCellValue(sheet, cell)
	bookstest.Check(t, err)
	value, err := strconv.ParseFloat(text, 64)
	bookstest.Check(t, err)
	return value
}

func TestFormsHaveThePublishedLabelsInOrder(t *testing.T) {
	_, _, book := formsOfTwoYears(t)
	file, err := os.ReadFile("../../../../projections/results/testdata/published-esr.csv")
	bookstest.Check(t, err)
	published, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
	bookstest.Check(t, err)
	for _, form := range []string{"1", "2", "3", "4", "6"} {
		rows := rowsOf(t, book, "Form "+form)
		for _, record := range published {
			if record[0] != form {
				continue
			}
			at := slices.IndexFunc(rows, func(row []string) bool { return strings.HasPrefix(row[0], record[2]) })
			if at < 0 {
				t.Fatalf("form %s lacks %s in its place", form, record[2])
			}
			rows = rows[at:]
		}
	}
}

func TestEachFormulaOfTheFormsGivesItsFigure(t *testing.T) {
	_, _, book := formsOfTwoYears(t)
	formulas := 0
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet)
		bookstest.Check(t, err)
		for y, row := range rows {
			for x, kept := range row {
				cell, _ := excelize.CoordinatesToCellName(x+1, y+1)
				if formula, _ := book.GetCellFormula(sheet, cell); formula != "" {
					formulas++
					if want, _ := strconv.ParseFloat(kept, 64); calculated(t, book, sheet, cell) != want {
						t.Errorf("%s!%s = %s does not give the figure, %s", sheet, cell, formula, kept)
					}
				}
			}
		}
	}
	if formulas < 40 {
		t.Errorf("only %d formulas", formulas)
	}
}

func TestForm8LeadsFromOneYearToTheNext(t *testing.T) {
	_, _, book := formsOfTwoYears(t)
	var capital []string
	for _, row := range rowsOf(t, book, "Form 8") {
		if len(row) == 3 && row[0] != "" {
			capital = append(capital, row[1])
		}
	}
	if want := []string{"11501", "77", "11578"}; !slices.Equal(capital, want) {
		t.Errorf("eligible capital moves by %q, want %q", capital, want)
	}
}

func TestAChangedRowReachesForm1(t *testing.T) {
	_, _, book := formsOfTwoYears(t)
	thisYear := func(sheet, label string) string {
		rows, err := book.GetRows(sheet)
		bookstest.Check(t, err)
		at := slices.IndexFunc(rows, func(row []string) bool { return len(row) > 0 && strings.HasPrefix(row[0], label) })
		return "C" + strconv.Itoa(at+1)
	}
	bookstest.Check(t, book.SetCellInt("Form 2", thisYear("Form 2", "算入制限のないTier1"), 10000))
	if got := calculated(t, book, "Form 1", thisYear("Form 1", "適格資本の額")); got != 12578 {
		t.Errorf("eligible capital became %v", got)
	}
}

func TestExplainReachesTheDisclosureTables(t *testing.T) {
	b, id, _ := formsOfTwoYears(t)
	req := filings.ExplainRequest{Filing: id, Figure: "disclosure.loss_ratio"}
	explained, err := filings.Explain(bookstest.As(t, "auditor"), b, req)
	if err != nil || explained.Value != "35.3" {
		t.Errorf("got %+v, %v", explained.Node, err)
	}
}
