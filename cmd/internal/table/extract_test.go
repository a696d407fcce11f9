package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
)

// days writes rows of "name,amount,…" with a date before each, but for those that begin with !.
func days(rows string) string {
	var text strings.Builder
	for row := range strings.SplitSeq(rows, "|") {
		if bare, ok := strings.CutPrefix(row, "!"); ok {
			text.WriteString(bare + "\n")
		} else {
			text.WriteString("2025-03-31," + row + "\n")
		}
	}
	return text.String()
}

func checkRows(t *testing.T, header string, wanted map[string]string) {
	t.Helper()
	for rows, want := range wanted {
		if got := outcome(t, header+"\n"+days(rows)); got != want {
			t.Errorf("%s: got %s, want %s", rows, got, want)
		}
	}
}

func TestTotalsAtAnyLevel(t *testing.T) {
	const both = "A1 1 0|A2 2 0"
	checkRows(t, "date,name,金額", map[string]string{
		"A1,1|A2,2|【合　計】,3":                  both,
		"A1,1|A2,2|東京支店 計,3":                 both,
		"A1,1|A2,2|小計（火災）,3":                 both,
		"A1,1|A2,2|Fire Total,3":             both,
		"A1,1|A2,2|Total for fire,3":         both,
		"A1,1|A2,2|total,3":                  both,
		"A1,1|A2,2|total,2":                  both + "|total 2 0|table.named_total",
		"A1,1|A2,2|TOTAL:,4":                 "4 金額 total_differs",
		"A1,1|A2,2|!,,3":                     both + "|table.total_unlabelled",
		"A1,1|A2,2|!,,4":                     "4 date blank",
		"A1,1|A2,2|東京支店,3":                   "4 name total_as_row",
		"A1,1|A2,2|99999999,3":               "4 name total_as_row",
		"A1,1|A2,2|ZZZ-9999,3":               "4 name total_as_row",
		"A1,1|A2,2|A3,3":                     both + "|A3 3 0|table.round_sum",
		"A0,3|A1,1|A2,2":                     "A0 3 0|" + both + "|table.round_sum",
		"A1,1|A2,2|A3,3|A4,7|A5,7|A6,9|A7,9": both + "|A3 3 0|A4 7 0|A5 7 0|A6 9 0|A7 9 0",
		"A0,9|S0,9|A1,1|A2,2|S1,3":           "A0 9 0|S0 9 0|" + both + "|S1 3 0|table.round_sum",
		"A1,101|A2,202|A3,303":               "A1 101 0|A2 202 0|A3 303 0|table.equals_sum",
		"A1,1|A2,2|S1,3|A3,4|A4,5|S2,9":      both + "|S1 3 0|A3 4 0|A4 5 0|S2 9 0|table.equals_sum",
		"A1,1|A2,1|A3,1|A4,1":                "A1 1 0|A2 1 0|A3 1 0|A4 1 0",
		"!火災計,,3|A1,1|A2,2|!傷害計,,5|A3,5":     both + "|A3 5 0",
		"!火災計,,4|A1,1|A2,2":                  "2 金額 total_differs",
		"A1,1|A2,2|A3,4|!火災計,,5|!傷害計,,2":     both + "|A3 4 0",
		"A1,1|A2,2|A3,4|!火災計,,5|!傷害計,,3":     "5 金額 total_differs|6 金額 total_differs",
		"A0,9|A1,1|A2,2|!小計,,3|!合計,,12":      "A0 9 0|" + both,
		"A0,9|A1,1|A2,2|!合計,,3":              "5 金額 total_differs",
		"A1,1|A2,2|A3,4|A4,8|A5,15":          both + "|A3 4 0|A4 8 0|A5 15 0|table.equals_sum",
		"A1,1|!- 1 -|!Page 2 of 2|A2,2|!以上":  both + "|table.note_skipped",
	})
	checkRows(t, "date,name,金額,区分", map[string]string{
		"A1,1,x|A2,2,y|A2,3,Total":         both + "|table.ignored",
		"A1,3,Total|A1,1,x|A2,2,y":         "2 区分 total_as_row",
		"A1,1,x|A2,2,y|A2,3,ALL":           "4 区分 total_as_row",
		"A1,1,x|A2,2,y|A3,3,Total":         "4 区分 total_as_row",
		"A0,5,x|A1,1,x|A1,2,y|A1,3,":       "5 区分 total_in_blank",
		"A1,1,x|A2,2,y|A3,3,":              both + "|A3 3 0|table.round_sum|table.ignored",
		"A1,1,合計|A2,2,合計":                  both + "|table.ignored",
		"A1,1,Partial|A2,2,Total":          both + "|table.ignored",
		"A1,1,x|A2,2,y|A3,3,田中設計":          both + "|A3 3 0|table.round_sum|table.ignored",
		"A1,1,x|A2,2,y|A3,9,合計":            "4 区分 total_as_row",
		"A1,1,x|A2,2,y|A3,4,(株)山田 (Tokyo)": both + "|A3 4 0|table.ignored",
	})
	checkRows(t, "date,name,金額(千円)", map[string]string{
		"A1,1|A2,2|!合計,,4": "A1 1000 0|A2 2000 0|table.total_truncated",
		"A1,1|A2,2|!合計,,5": "4 金額(千円) total_differs",
	})
}

// Totals put at random levels never change what is read, and one that is wrong is always refused.
func TestTotalsChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var rows, want []string
		var totals []int
		var sums [3]int
		for i := range 1 + random.IntN(30) {
			amount := 2 * (1 + random.IntN(1_000_000))
			rows, want = append(rows, fmt.Sprintf("A%d,%d", i, amount)), append(want, fmt.Sprintf("A%d %d 0", i, amount))
			closed := random.IntN(8) - 4
			for level, label := range []string{"!小計,,", "火災計,", "Grand total,"} {
				sums[level] += amount
				if level < closed {
					totals = append(totals, len(rows))
					rows, sums[level] = append(rows, fmt.Sprint(label, sums[level])), 0
				}
			}
		}
		checkRows(t, "date,name,金額", map[string]string{strings.Join(rows, "|"): strings.Join(want, "|")})
		if len(totals) > 0 {
			at := totals[random.IntN(len(totals))]
			rows[at] += "1" // odd, so the sum of no rows
			checkRows(t, "date,name,金額", map[string]string{strings.Join(rows, "|"): fmt.Sprint(at+2, " 金額 total_differs")})
		}
	}
}

func TestUnitsInHeadersOfAnySpelling(t *testing.T) {
	for header, want := range map[string]string{
		"Paid JPY'000": "7000", "Loss_JPYm": "7000000", "paid (¥000)": "7000", "Paid kJPY": "7000",
		"支払(千)": "7000", "paid JPY mn": "7000000",
		"Paid (k)": "unclear_column_unit", "paid_m": "unclear_column_unit", "千円単位の支払": "unclear_column_unit", "支払K円": "unclear_column_unit",
		"PaidUSD": "unknown_unit", "paid_thb": "unknown_unit", "支払額(バーツ)": "unknown_unit",
		"外貨支払額": "unknown_unit", "Paid USDm": "unknown_unit",
		"千葉支払": "7", "Claim paid": "7", "ミドル層支払": "7",
	} {
		rows, _, err := readPayments("date,"+header+"\n2025-03-31,7\n", Options{Map: map[string]string{"paid_amount": header}})
		if err != nil {
			rows = faults(t, err)
		}
		if len(rows) != 1 || !strings.Contains(rows[0]+" ", " "+want+" ") {
			t.Errorf("%s: got %q, want %s", header, rows, want)
		}
	}
}

func TestUnitsAroundTheTable(t *testing.T) {
	const head, row = "date,name,金額,保険料\n", "2025-03-31,x,7,1\n"
	for content, want := range map[string]string{
		",,,保険料(千円)\n" + head + row:                                 "x 7 0|table.ignored",
		",,,(千円)\n" + head + row:                                    "1 金額 unclear_column_unit",
		",,,(単位:千円)\n" + head + row:                                 "x 7000 0|table.ignored",
		",,(百万円),(千円)\n" + head + row:                               "x 7000000 0|table.ignored",
		",支払(千円),,\n" + head + row:                                  "1 金額 unclear_column_unit",
		head + ",,百万円,千円\n" + row:                                   "x 7000000 0|table.ignored",
		head + ",,,千円\n" + row:                                      "x 7 0|table.ignored",
		head + "（単位：千円）\n" + row:                                    "x 7000 0|table.ignored",
		"日付,名前,金額\ndate,name,paid_amount (JPY m)\n2025-03-31,x,7\n": "x 7000000 0",
		"金額は千円単位で表示\n" + head + row:                                 "x 7000 0|table.ignored",
		"Claims converted from USD\n" + head + row:                  "1  unclear_unit",
		"通貨：円\n" + head + row:                                       "x 7 0|table.ignored",
		head + row + "注1,千円未満は切捨て\n":                                "3 date bad_date|3 金額 blank",
		head + row + "※千円未満切捨て\n":                                   "3  unclear_unit",
		head + row + "※米ドル建て\n":                                     "3  unknown_unit",
		head + row + "※100万円以上の支払\n":                                "x 7 0|table.note_skipped|table.ignored",
		"単位:千円\n" + head + row + "※千円未満切捨て\n":                       "x 7000 0|table.note_skipped|table.ignored",
		head + "2025-03-31,x,7,（単位：千円）\n":                           "2 保険料 unread_unit",
	} {
		if got := outcome(t, content); got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
	rows, _, err := readPayments(",支払(千円),,\n"+head+row, Options{ColumnUnits: map[string]domain.Yen{"金額": 1000}})
	if err != nil || rows[0] != "2025-03-31 x 7000 0" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestNumberFormats(t *testing.T) {
	for code, want := range map[string]string{
		`#,##0"百万"`: "x 7000000000 0", `#,##0"K"`: "x 7000000 0", `0!.0,"万円"`: "x 7000 0", `#,##0,"千円"`: "x 7000 0",
		`#,##0,"百万円"`: "x 7000000 0", `0.0,,"M"`: "x 7000 0", `#,##0_);[Red]\(#,##0\)`: "x 7000 0", `#,##0;"▲"#,##0`: "x 7000 0",
		`_ "¥"* #,##0_ ;_ "¥"* \-#,##0_ ;_ "¥"* "-"_ ;_ @_ `: "x 7000 0", `"¥"#,##0"-"`: "x 7000 0", `General"千円"`: "x 7000000 0",
		`\-#,##0;#,##0`: "2 金額 shown_sign", `"△ "0`: "2 金額 shown_sign", `\(#,##0\)`: "2 金額 shown_sign",
		`[$THB] #,##0`: "2 金額 bad_number", `#,##0" バーツ"`: "2 金額 bad_number",
	} {
		if got := outcome(t, oneRow(t, "2025-03-31", "x", styled{value: 7000, code: code})); got != want {
			t.Errorf("%s: got %s, want %s", code, got, want)
		}
	}
	millions := makeWorkbook(t, map[string][][]any{
		"Sheet1": {{"（単位：百万円）"}, sheetHeader, {"2025-03-31", "x", styled{value: 7000, code: "#,##0,"}}},
	}, nil)
	if got := outcome(t, millions); got != "0 金額 shown_unit" {
		t.Errorf("got %s", got)
	}
}

func TestWhatSurroundsASheet(t *testing.T) {
	sheets := map[string][][]any{"Sheet1": {sheetHeader, {"2025-03-31", "x", 7}, {"2025-03-31", "y", 8}}}
	other := func(rows ...[]any) func(*excelize.File) error {
		return func(f *excelize.File) error {
			_, err := f.NewSheet("other")
			for i := 0; i < len(rows) && err == nil; i++ {
				err = f.SetSheetRow("other", fmt.Sprint("A", i+1), &rows[i])
			}
			return err
		}
	}
	for _, c := range []struct {
		adjust func(*excelize.File) error
		want   string
	}{
		{func(f *excelize.File) error {
			return f.AddShape("Sheet1", &excelize.Shape{Cell: "F1", Type: "rect", Paragraph: []excelize.RichTextRun{{Text: "（単位：千円）"}}})
		}, "x 7000 0|y 8000 0"},
		{func(f *excelize.File) error {
			return f.SetHeaderFooter("Sheet1", &excelize.HeaderFooterOptions{OddFooter: `&L&P&R&"ＭＳ 明朝,標準"&9単位：百万円`})
		}, "x 7000000 0|y 8000000 0"},
		{func(f *excelize.File) error {
			return f.AddComment("Sheet1", excelize.Comment{Cell: "C1", Text: "千円単位で入力"})
		}, "0  unclear_unit"},
		{func(f *excelize.File) error { return f.MergeCell("Sheet1", "C2", "C3") }, "3 金額 merged_rows"},
		{other([]any{"表紙"}, []any{"単位：千円"}), "0  unclear_unit"},
		{other([]any{"説明"}), "x 7 0|y 8 0"},
		{other([]any{"件数", 2}), "x 7 0|y 8 0|table.sheets_unread"},
		{other([]any{"2025-03-31", "z", 9}), "0  sheet_alike"},
	} {
		if got := outcome(t, makeWorkbook(t, sheets, c.adjust)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestColumnsThatChangeARow(t *testing.T) {
	for _, c := range [][3]string{
		{"取消フラグ", "0", ""}, {"取消フラグ", "1", "unread_status"}, {"Cancelled", "Y", "unread_status"}, {"状態", "取消", "unread_status"},
		{"status", "Void", "unread_status"}, {"有効区分", "0", "unread_status"}, {"解約返戻金", "5", ""}, {"status", "open", ""},
		{"Dr/Cr", "D", ""}, {"Dr/Cr", "C", "unread_sign"}, {"赤黒区分", "1", "unread_sign"}, {"伝票種別", "赤伝", "unread_sign"}, {"代理店符号", "7", ""},
		{"Settlement Ccy", "JPY", ""}, {"Settlement Ccy", "ISK", "unread_currency"}, {"建値", "EUR", "unread_currency"},
		{"為替レート", "151.2", "unread_currency"}, {"表示", "千円", "unread_unit"},
	} {
		content, want := "date,金額,"+c[0]+"\n2025-03-31,7,"+c[1]+"\n", " 7 0|table.ignored"
		if c[2] != "" {
			want = "2 " + c[0] + " " + c[2]
		}
		if got := outcome(t, content); got != want {
			t.Errorf("%q: got %s, want %s", c, got, want)
		}
		if _, summary, err := readPayments(content, Options{Ignore: []string{c[0]}}); err != nil || len(summary.Warnings) > 0 {
			t.Errorf("%q when ignored: %v, %v", c, summary.Warnings, err)
		}
	}
	if got := outcome(t, "date,金額,摘要\n2025-03-31,-7,取消\n"); got != " -7 0|table.ignored" {
		t.Errorf("an amount that has its sign: got %s", got)
	}
}

func TestDittoMarksAndDamagedIDs(t *testing.T) {
	checkRows(t, "date,name,金額", map[string]string{
		"A1,5|!〃,〃,〃|!同上,A2,7":                  "A1 5 0|A1 5 0|A2 7 0",
		"A1,5|!小計,,5|同上,6":                      "A1 5 0|A1 6 0",
		"〃,5":                                   "2 name ditto",
		"1月2日,5":                                "2 name id_as_date",
		"2-Jan,5|Mar-25,6":                      "2 name id_as_date|3 name id_as_date",
		`"1,23457E+11",5`:                       "2 name digits_lost",
		"1234567890123450,5":                    "1234567890123450 5 0|table.id_zeroed",
		"1234567890123450,5|1234567890123451,6": "1234567890123450 5 0|1234567890123451 6 0",
	})
}

func TestDateForms(t *testing.T) {
	for _, c := range [][3]string{
		{"gyymmdd", "4310430", "2019-04-30"}, {"gyymmdd", "5010501", "2019-05-01"}, {"gyymmdd", "5010430", ""}, {"gyymmdd", "070110", ""},
		{"reiwa", "70110", "2025-01-10"}, {"reiwa", "7.1.10", "2025-01-10"}, {"heisei", "300401", "2018-04-01"},
		{"yymmdd", "250110", "2025-01-10"}, {"serial", "45667", "2025-01-10"}, {"reiwa", "2025/1/10", "2025-01-10"},
	} {
		rows, _, err := readPayments("date,金額\n"+c[1]+",1\n", Options{DateForm: c[0]})
		if (err != nil) != (c[2] == "") || !strings.HasPrefix(rows[0], c[2]) {
			t.Errorf("%q: got %q, %v", c, rows, err)
		}
	}
	if got := outcome(t, oneRow(t, 60110, "x", 1)); got != "2 日付 date_digits" { // 2024 in Reiwa, but 2064 as a day number
		t.Errorf("got %s", got)
	}
}

func TestStatedLayouts(t *testing.T) {
	const fixed = "date:8,name:6,-:2,paid_amount:5"
	for _, c := range [][3]string{
		{fixed, encode(cp932.encoding, "20250331山田ｱ xx00700\r\n\x1a"), "2025-03-31 山田ｱ 700 0"},
		{fixed, "20250331山田  xx  700\n", "2025-03-31 山田 700 0"},
		{fixed, "20250331山田xx00700\n", "2025-03-31 山田 700 0"},
		{fixed, "20250331abcdefxx007\n", "1  bad_width"},
		{fixed, "20250331abcdefxx007000\n", "1  bad_width"},
		{"date,-,paid_amount", "2025-03-31\tx\t700\n", "2025-03-31  700 0"},
	} {
		rows, _, err := readPayments(c[1], Options{Layout: c[0]})
		if err != nil {
			rows = faults(t, err)
		}
		if got := strings.Join(rows, "|"); got != c[2] {
			t.Errorf("%q: got %s, want %s", c[1], got, c[2])
		}
	}
	// Mapped by letter, the first row of a file without a header would be lost.
	byLetter := Options{Map: map[string]string{"date": "A", "paid_amount": "B"}}
	if _, _, err := readPayments("2025-03-31,1\n2025-03-31,2\n", byLetter); err == nil {
		t.Error("a row of data was taken for the header")
	}
}

func zipped(t testing.TB, namesAndTexts ...string) string {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(namesAndTexts); i += 2 {
		file, err := archive.Create(namesAndTexts[i])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(file, namesAndTexts[i+1])
	}
	archive.Close()
	return packed.String()
}

func TestArchivesAndFormatsThatAreNotRead(t *testing.T) {
	const csv = "date,name,金額\n2025-03-31,x,7\n"
	two := zipped(t, "a.csv", "", "b.csv", csv)
	checkOutcomes(t, "", "", map[string]string{
		zipped(t, "d/", "", "d/a.csv", csv, "__MACOSX/._a.csv", "?"): "x 7 0",
		zipped(t, "a.xlsx", oneRow(t, "2025-03-31", "x", 7)):         "x 7 0",
		two:                                     "0  which_file",
		zipped(t, "a.zip", zipped(t, "a", csv)): "0  not_a_table",
		`<?xml version="1.0"?><Workbook/>`:      "0  not_a_table",
		"<TABLE><tr><td>date":                   "0  web_page",
	})
	if rows, _, err := readPayments(two, Options{Sheet: "b.csv"}); err != nil || len(rows) != 1 {
		t.Errorf("got %q, %v", rows, err)
	}
}

const odsRows = `<table-row><table-cell number-rows-spanned="2" value-type="date" date-value="2025-03-31"><p>R7.3.31</p></table-cell>` +
	`<table-cell value-type="float" value="12"><p>0012</p></table-cell>%s<table-cell number-columns-repeated="16000"/></table-row>` +
	`<table-row><covered-table-cell/><table-cell><p>a<s/><span>b</span></p><annotation><p>x</p></annotation></table-cell>` +
	`<table-cell value-type="float" value="1"><p>1</p></table-cell></table-row>` +
	`<table-row number-rows-repeated="1048000"><table-cell/></table-row>`

func odsWith(t testing.TB, cell string) string {
	return zipped(t, "content.xml", `<spreadsheet><table name="s"><table-row><table-cell><p>date</p></table-cell>`+
		`<table-cell><p>name</p></table-cell><table-cell><p>金額</p></table-cell></table-row>`+fmt.Sprintf(odsRows, cell)+
		`</table></spreadsheet>`)
}

func TestOpenDocument(t *testing.T) {
	for _, c := range [][3]string{
		{"7000", "7,000", "7000"}, {"7000", "7.000", "7000"}, {"-7000", "▲7,000", "-7000"}, {"7000", "7,000千円", "7000000"},
		{"7000", "7千円", "7000"}, {"7000000", "700.0000万円", "7000000"}, {"7400", "7", "7400"},
		{"7000", "▲7,000", ""}, {"7000", "$7,000", ""},
	} {
		got := outcome(t, odsWith(t, `<table-cell value-type="float" value="`+c[0]+`"><p>`+c[1]+`</p></table-cell>`))
		if c[2] == "" && !strings.HasPrefix(got, "2 金額 ") || c[2] != "" && got != "0012 "+c[2]+" 0|a b 1 0" {
			t.Errorf("%q: got %s", c, got)
		}
	}
}

func checkReadOrRefused(t *testing.T, content string) {
	t.Helper()
	if rows, _, err := readPayments(content, Options{}); err != nil && len(faults(t, err)) == 0 || err == nil && len(rows) == 0 {
		t.Fatal(rows, err)
	}
}

// FuzzODS checks that any XML for a cell gives either rows or a worded refusal.
func FuzzODS(f *testing.F) {
	f.Add(`<table-cell formula="1" number-columns-repeated="2" value-type="currency" currency="JPY" value="7e3"><p>¥7千</p></table-cell>`)
	f.Fuzz(func(t *testing.T, cell string) { checkReadOrRefused(t, odsWith(t, cell)) })
}

// FuzzXLS does the same for an xls file with some of its bytes replaced.
func FuzzXLS(f *testing.F) {
	sound, err := os.ReadFile("testdata/payments.xls")
	if err != nil {
		f.Fatal(err)
	}
	for at := 8; at < len(sound); at += len(sound) / 40 {
		f.Add(uint16(at), []byte{0xff, 0x7f})
	}
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		content := bytes.Clone(sound)
		copy(content[int(at)%len(content):], patch)
		checkReadOrRefused(t, string(content))
	})
}

// FuzzOptions does the same for text read with every option in play.
func FuzzOptions(f *testing.F) {
	f.Add("a,b,c,金額,e\n5070110,x,1,300-,貸\n合計,,,-300,\n", "")
	f.Add("5070110x1300-貸\n", "a:7,b:1,c:1,金額:4,e:2")
	f.Fuzz(func(t *testing.T, content, layout string) {
		_, _, err := readPayments(content, Options{
			Layout: layout, Minus: "trailing", DateForm: "gyymmdd", Map: map[string]string{"date": "A", "name": "b+c"},
			Set: map[string]string{"rate": "1%"}, Negate: map[string][]string{"e": {"貸"}}, Skip: map[string][]string{"name": {"y"}},
		})
		if err != nil && domain.KindOf(err) != domain.Usage && len(faults(t, err)) == 0 {
			t.Fatal(err)
		}
	})
}

// The file was written by another program, xlwt. Its long name runs over several records.
func TestOldWorkbook(t *testing.T) {
	content, err := os.ReadFile("testdata/payments.xls")
	if err != nil {
		t.Fatal(err)
	}
	want := "山田 7000 0.038|00123 -1500 0|" + strings.Repeat("髙a", 1000) + " 1234567890123000 0|last 250 0|table.hidden_row"
	if got := outcome(t, string(content)); got != want {
		t.Errorf("got %.300s", strings.ReplaceAll(got, "髙a", ""))
	}
}
