package web

import (
	"bytes"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain/event"
)

// workbookOf presses the button under the first table that holds a text, and returns the workbook and its rows.
func (g *page) workbookOf(text string) (*excelize.File, [][]string) {
	g.p.o.t.Helper()
	for _, button := range elements(g.root, "button") {
		if attr(button, "form") != "workbook" || !strings.Contains(textOf(button.PrevSibling), text) {
			continue
		}
		_, values := g.form("/workbook")
		values.Set(attr(button, "name"), attr(button, "value"))
		file := must(excelize.OpenReader(bytes.NewReader(g.p.post("/workbook", values).Body.Bytes())))
		return file, must(file.GetRows(file.GetSheetName(0), excelize.Options{RawCellValue: true}))
	}
	g.p.o.t.Fatalf("%s offers no workbook with %q", g.address, text)
	return nil, nil
}

func TestATableBecomesAWorkbookOfNumbersUnderItsUnit(t *testing.T) {
	p := newOffice(t, "Sample Fire").stock().founder("founder")
	for lang, want := range map[string][]string{"en": {"Yen", "Base date: 31 March 2025"}, "ja": {"単位：円", "基準日: 2025年3月31日"}} {
		_, rows := p.get("/financials?as_of=" + baseDate + "&lang=" + lang).workbookOf("150,000,000,000")
		all := slices.Concat(rows...)
		for _, text := range append(want, "Sample Fire", "150000000000") {
			if !slices.ContainsFunc(all, func(cell string) bool { return strings.HasPrefix(cell, text) }) {
				t.Errorf("no %q in %q", text, rows)
			}
		}
	}
	_, rows := p.get("/figures?lang=en&as_of=" + baseDate).workbookOf("150,000")
	if !slices.Contains(slices.Concat(rows...), "Million yen") {
		t.Errorf("amounts in millions lack their unit: %q", rows)
	}
}

func TestUsersTextStaysTextInAWorkbook(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	const name = "=1+1.csv"
	o.add(event.Claims, name, claims)
	file, rows := o.founder("founder").get("/imports").workbookOf(name)
	row := slices.IndexFunc(rows, func(cells []string) bool { return slices.Contains(cells, name) })
	sheet, cell := file.GetSheetName(0), must(excelize.CoordinatesToCellName(1, row+1))
	if must(file.GetCellFormula(sheet, cell)) != "" || must(file.GetCellType(sheet, cell)) != excelize.CellTypeSharedString {
		t.Errorf("%s is not text", cell)
	}
}

func TestOnlyWhatIsWrittenAsANumberBecomesOne(t *testing.T) {
	for text, want := range map[string]string{
		"1,234": "1234", "△1,234円": "-1234", "-¥640,000": "-640000", "+12": "12", "371.7%": "371.7", "※5": "5", "† 5": "5", "△0": "0",
		"0012": "", "1,23": "", "－": "", "=1": "", "1e5": "", "2025-03-31": "", "+3.5 pt": "",
	} {
		if got := numberCell(text); string(got.Value) != want || got.Text != text {
			t.Errorf("%q gives %+v, want %q", text, got, want)
		}
	}
}

func TestAWorkbookIsRefusedForWhatIsNoTableOrTooLarge(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	wide := shownTable{Rows: []shownRow{{Cells: make([]string, maxTableColumns+1)}}}
	long := shownTable{Rows: make([]shownRow, maxTableCells+1)}
	for _, packed := range []string{"", "not a table", wide.pack(), long.pack()} {
		values := p.csrf()
		values.Set("table", packed)
		p.post("/workbook", values).want(http.StatusBadRequest)
	}
}
