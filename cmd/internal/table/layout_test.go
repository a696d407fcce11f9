package table

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// outcome returns the rows and warnings of a file of payments, or its faults.
func outcome(t *testing.T, content string) string {
	t.Helper()
	rows, summary, err := readPayments(content, Options{})
	if err != nil {
		return strings.Join(faults(t, err), "|")
	}
	for _, warning := range summary.Warnings {
		rows = append(rows, string(warning.Code))
	}
	return strings.ReplaceAll(strings.Join(rows, "|"), "2025-03-31 ", "")
}

func checkOutcomes(t *testing.T, before, after string, wanted map[string]string) {
	t.Helper()
	for text, want := range wanted {
		if got := outcome(t, before+text+after); got != want {
			t.Errorf("%.80q: got %s, want %s", text, got, want)
		}
	}
}

func TestTitlesThatListUnits(t *testing.T) {
	checkOutcomes(t, `"`, "\"\ndate,name,金額\n2025-03-31,x,7\n", map[string]string{
		"（単位：件、千円）":         "x 7000 0",
		"（単位：％、百万円）":        "x 7000000 0",
		"（百万円・％）":           "x 7000000 0",
		"（単位：千円／税込）":        "x 7000 0",
		"単位：1,000円":         "x 7000 0",
		"単位：百万円　2025年3月末現在": "x 7000000 0",
		"（単位：百万円未満切捨て）":     "x 7000000 0",
		"(JPY, millions)":   "x 7000000 0",
		"集計単位：本店":           "x 7 0",
		"（免責金額、100万円）":      "x 7 0",
		"（単位：千円、百万円）":       "1  two_units",
		"(単位:円,千円)":         "1  two_units",
		"（単位：円、千ドル）":        "1  unknown_unit",
		"単位：千円 ただし再保険は百万円":  "1  unknown_unit",
	})
}

func TestBareRateUnderATitleInPerCent(t *testing.T) {
	checkOutcomes(t, "（単位：百万円、％）\ndate,name,金額,率\n2025-03-31,x,7,", "\n", map[string]string{
		"0.5": "3 率 percent_title", "0.5%": "x 7000000 0.005", "0": "x 7000000 0",
	})
}

func TestHeaderSpellings(t *testing.T) {
	checkOutcomes(t, "date,name,", "\n2025-03-31,x,7\n", map[string]string{
		"金額 単位:千円": "x 7000 0", "金額(paid amount)": "x 7 0", "paid_amount/金額": "x 7 0",
		"金額(円、千円)": "1  two_units", "金額(前期)": "1  column_missing",
	})
}

func TestPlacesOfATotal(t *testing.T) {
	const rows = "2025-03-31,x,1\n2025-03-31,y,2\n"
	checkOutcomes(t, "date,name,金額\n", "", map[string]string{
		rows + "合計（2件）,,3\n":       "x 1 0|y 2 0",
		rows + "Total amount,,3\n": "x 1 0|y 2 0",
		"合計,,3\n" + rows:           "x 1 0|y 2 0",
		"合計,,4\n" + rows:           "2 金額 total_differs",
	})
}

func TestFileCutInItsLastRow(t *testing.T) {
	checkOutcomes(t, "date,金額,name\n2025-03-31,7000,x\n2025-03-31,70", "", map[string]string{
		"": "3  cut_short", "\n": "x 7000 0| 70 0|table.short_row", ",y": "x 7000 0|y 70 0",
	})
}

func TestOnlyLineOfJSONIsBad(t *testing.T) {
	checkOutcomes(t, "", "", map[string]string{`{"date":"2025-03-31",`: "1  bad_json"})
}

func TestWorkbookThatRepeatsItselfIsNotUnpacked(t *testing.T) {
	bomb := rewrite(t, oneRow(t, "2025-03-31", "x", 1), "<sheetData>", "<sheetData>"+strings.Repeat("<a/>", freelyUnpackedBytes/4))
	if got := outcome(t, bomb); got != "0  packed_too_well" {
		t.Errorf("got %s", got)
	}
}

func TestFewWordsShowTheirEncoding(t *testing.T) {
	for name, set := range map[string]*charset{"髙": cp932, "伊勢湾": eucJP, "イセワン": eucJP} {
		rows, _, err := readPayments(encode(set.encoding, "date,name,paid_amount\n2025-03-31,"+name+",1\n"), Options{})
		if err != nil || rows[0] != "2025-03-31 "+name+" 1 0" {
			t.Errorf("%s in %s: got %q, %v", name, set.name, rows, err)
		}
	}
	// In EUC-JP these bytes are a kanji, a katakana and a kanji.
	if got := outcome(t, encode(cp932.encoding, "date,name,paid_amount\n2025-03-31,ｱｵ･ﾀﾛｳ,1\n")); got != "0  unclear_encoding" {
		t.Errorf("half-width kana: got %s", got)
	}
}

func TestWorkbooksLaidOutByHand(t *testing.T) {
	sheets := map[string][][]any{"Sheet1": {{"一覧"}, sheetHeader, {"2025-03-31", "x", 1}, {"2025-03-31", nil, 2}}}
	for want, adjust := range map[string]func(*excelize.File) error{
		"x 1 0|x 2 0":                   func(f *excelize.File) error { return f.MergeCell("Sheet1", "B3", "B4") },
		"x 1 0| 2 0":                    func(f *excelize.File) error { return f.MergeCell("Sheet1", "A1", "D1") },
		"x 1 0| 2 0|table.beside_table": func(f *excelize.File) error { return f.SetCellValue("Sheet1", "G3", "要確認") },
		"x 1 0| 2 0|table.total_unchecked": func(f *excelize.File) error {
			if err := f.SetCellValue("Sheet1", "A5", "合計"); err != nil {
				return err
			}
			return f.SetCellFormula("Sheet1", "C5", "SUM(C3:C4)")
		},
	} {
		if got := outcome(t, makeWorkbook(t, sheets, adjust)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// FuzzJSON holds the splitting of an object to the standard library's reading of it.
func FuzzJSON(f *testing.F) {
	f.Add(`{"a":1,"b":"x"}`)
	f.Add(` { "\u706b\/" : -1.5E+3 , "" : "\ud842\udfb7\"\\" , "c":null,"d":[1,"]"],"e":{"f":true},"g":false } `)
	f.Add(`{ }`)
	f.Fuzz(func(t *testing.T, text string) {
		objects, rec := jsonObjects{columns: map[string]int{}, row: 1}, record{}
		if strings.ToValidUTF8(text, "") != text || !objects.split(text, &rec) {
			return
		}
		var want map[string]any
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil || len(want) != len(objects.header) {
			t.Fatalf("got keys %q, want %v, %v", objects.header, want, err)
		}
		for i, key := range objects.header {
			if value, ok := want[key]; !ok || rec.cells[i] != jsonCell(value) {
				t.Fatalf("%q: got %q, want %v", key, rec.cells[i], value)
			}
		}
	})
}

func BenchmarkJSONLines(b *testing.B) {
	var lines strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&lines, `{"date": "2025-03-31", "name": "C-%d", "line": "fire", "kind": "payment", "paid_amount": %d}`+"\n", i, i)
	}
	for b.Loop() {
		if err := skim(b.Context(), File{Content: strings.NewReader(lines.String())}); err != nil {
			b.Fatal(err)
		}
	}
}
