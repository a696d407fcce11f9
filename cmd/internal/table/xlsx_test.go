package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// styled is a cell with a number format: a built-in id, or a custom code.
type styled struct {
	value float64
	id    int
	code  string
}

func makeWorkbook(t testing.TB, sheets map[string][][]any, adjust func(*excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	var errs []error
	for name, rows := range sheets {
		_, err := book.NewSheet(name)
		errs = append(errs, err)
		for y, row := range rows {
			for x, value := range row {
				at, _ := excelize.CoordinatesToCellName(x+1, y+1)
				if s, ok := value.(styled); ok {
					style := &excelize.Style{NumFmt: s.id}
					if s.code != "" {
						style.CustomNumFmt = &s.code
					}
					id, err := book.NewStyle(style)
					errs = append(errs, err, book.SetCellStyle(name, at, at, id))
					value = s.value
				}
				errs = append(errs, book.SetCellValue(name, at, value))
			}
		}
	}
	if adjust != nil {
		errs = append(errs, adjust(book))
	}
	packed, err := book.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

// rewrite replaces text in the XML of a workbook, for what excelize cannot write.
func rewrite(t *testing.T, workbook string, oldNew ...string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		t.Fatal(err)
	}
	var packed bytes.Buffer
	out := zip.NewWriter(&packed)
	changed := false
	for _, part := range archive.File {
		from, _ := part.Open()
		text, _ := io.ReadAll(from)
		to, _ := out.Create(part.Name)
		edited := strings.NewReplacer(oldNew...).Replace(string(text))
		changed = changed || edited != string(text)
		_, _ = io.WriteString(to, edited)
	}
	out.Close()
	if !changed {
		t.Fatalf("%q is not in the workbook", oldNew[0])
	}
	return packed.String()
}

var sheetHeader = []any{"日付", "名前", "金額", "率"}

func oneRow(t testing.TB, cells ...any) string {
	return makeWorkbook(t, map[string][][]any{"Sheet1": {sheetHeader, cells}}, nil)
}

func TestWorkbooks(t *testing.T) {
	const march31 = 45747 // in the 1900 date system
	plain := oneRow(t, "2025-03-31", "山田", 7000, 0.038)
	two := makeWorkbook(t, map[string][][]any{
		"Sheet1": {sheetHeader, {"2025-03-31", "other", 1}}, "4月": {sheetHeader, {"2025-03-31", "山田", 7000, 0.038}},
	}, nil)
	for name, c := range map[string]struct {
		content string
		options Options
	}{
		"plain":   {content: plain},
		"in gzip": {content: gzipped(plain)},
		"built-in format": {content: oneRow(t, styled{value: march31, id: 14}, "山田",
			styled{value: 7000, code: `[$¥-411]#,##0_€`}, styled{value: 0.038, id: 9})},
		"era format": {content: oneRow(t, styled{value: march31, code: `[$-ja-JP]ggge"年"m"月"d"日"`},
			"山田", styled{value: 7000, code: `"¥"#,##0;[Red]"△"#,##0`}, "3.8%")},
		"built-in era": {content: rewrite(t, oneRow(t, styled{value: march31, id: 14}, "山田", 7000, 0.038),
			`numFmtId="14"`, `numFmtId="58"`)},
		"bare serial":    {content: oneRow(t, march31, "山田", 7000.000000000001, 0.038000000000000006)},
		"number as date": {content: oneRow(t, 20250331, "山田", styled{value: 7, code: `#,##0"千円"`}, styled{value: 3.8, code: `0.0"%"`})},
		"1904": {content: makeWorkbook(t, map[string][][]any{"Sheet1": {
			sheetHeader, {styled{value: march31 - 1462, id: 14}, "山田", 7000, 0.038},
		}},
			func(f *excelize.File) error {
				return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
			})},
		"formula":      {content: rewrite(t, plain, "<v>7000</v>", "<f>3500*2</f><v>7000</v>")},
		"furigana":     {content: rewrite(t, plain, "<t>山田</t>", `<r><t>山</t></r><r><t>田</t></r><rPh sb="0" eb="2"><t>ヤマダ</t></rPh>`)},
		"inline text":  {content: rewrite(t, plain, `<c r="C2"><v>7000</v>`, `<c t="inlineStr"><is><t>7,000</t></is>`)},
		"chosen sheet": {content: two, options: Options{Sheet: "４月"}},
		"the one sheet that fits": {content: makeWorkbook(t, map[string][][]any{
			"Sheet1": {{"説明"}}, "data": {sheetHeader, {"2025-03-31", "山田", 7000, 0.038}}, "old": {sheetHeader},
		}, func(f *excelize.File) error { return f.SetSheetVisible("old", false) })},
		"merged title": {content: makeWorkbook(t, map[string][][]any{"Sheet1": {
			{"支払一覧（単位：千円）"}, {}, sheetHeader, {"2025-03-31", "山田", 7, 0.038}, {"合計", nil, 7},
		}},
			func(f *excelize.File) error { return f.MergeCell("Sheet1", "A1", "D2") })},
		"shown in thousands": {content: makeWorkbook(t, map[string][][]any{
			"Sheet1": {{"（単位：千円）"}, sheetHeader, {"2025-03-31", "山田", styled{value: 7000, code: "#,##0,"}, 0.038}},
		}, nil)},
	} {
		t.Run(name, func(t *testing.T) {
			rows, s, err := readPayments(c.content, c.options)
			if err != nil || !slices.Equal(rows, []string{"2025-03-31 山田 7000 0.038"}) || s.Format != "xlsx" || s.Source.Sheet == "" {
				t.Errorf("got %q from %+v, %v", rows, s.Source, err)
			}
		})
	}

	rows, _, err := readPayments(oneRow(t, "2025-03-31", styled{value: 123, code: "00000"}, 1234567890123), Options{})
	if err != nil || rows[0] != "2025-03-31 00123 1234567890123 0" {
		t.Errorf("got %q, %v", rows, err)
	}

	for name, c := range map[string]struct {
		content string
		options Options
		want    string
	}{
		"two sheets fit":     {content: two, want: "0  which_sheet"},
		"no such sheet":      {content: two, options: Options{Sheet: "5月"}, want: "0  no_sheet"},
		"formula, no result": {content: rewrite(t, plain, "<v>0.038</v>", "<f>1/2</f>"), want: "2 率 error_cell"},
		"error":              {content: rewrite(t, plain, `<c r="C2"><v>7000`, `<c r="C2" t="e"><v>#REF!`), want: "2 金額 error_cell"},
		"date as an amount":  {content: oneRow(t, "2025-03-31", "x", styled{value: march31, id: 14}), want: "2 金額 bad_number"},
		"dollars":            {content: oneRow(t, "2025-03-31", "x", styled{value: 7, code: `[$$-409]#,##0`}), want: "2 金額 bad_number"},
		"year as a date":     {content: oneRow(t, 2025, "x", 1), want: "2 日付 bad_date"},
		"rows skipped":       {content: rewrite(t, oneRow(t, "x", "x", 1), `<row r="2"`, `<row r="9"`), want: "9 日付 bad_date"},
		"cut short":          {content: plain[:len(plain)/2], want: "0  unreadable"},
		"sheet cut short":    {content: rewrite(t, plain, "</sheetData>", ""), want: "0  unreadable"},
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := readPayments(c.content, c.options)
			if got := strings.Join(faults(t, err), "|"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestWorkbookThatUnpacksTooFarIsNotUnpacked(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate,
		UncompressedSize64: maxUnpackedBytes + 1}); err != nil {
		t.Fatal(err)
	}
	archive.Close()
	if _, _, err := readPayments(packed.String(), Options{}); !slices.Equal(faults(t, err), []string{"0  too_large"}) {
		t.Error(err)
	}
}
