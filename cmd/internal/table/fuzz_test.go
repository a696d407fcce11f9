package table

import (
	"encoding/csv"
	"errors"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
)

func seed(f *testing.F, readings map[string]string) {
	for _, spellings := range readings {
		for text := range strings.SplitSeq(spellings, "|") {
			f.Add(text)
		}
	}
}

// FuzzAmount holds the fast paths to the slow one, and that to the standard library.
func FuzzAmount(f *testing.F) {
	seed(f, amounts)
	f.Fuzz(func(t *testing.T, text string) {
		slow, problem := parseNumber(text, '.')
		parseNumber(text, ',')
		parseNumber(text, 0)
		if fast, ok := plainInteger(text, true); ok && (problem != "" || slow.value.Cmp(big.NewRat(fast, 1)) != 0) {
			t.Fatalf("fast integer %d, slow %v %s", fast, slow.value, problem)
		}
		if fast, ok := formattedInteger(text, true); ok && (problem != "" || slow.value.Cmp(big.NewRat(fast, 1)) != 0) {
			t.Fatalf("fast dressed integer %d, slow %v %s", fast, slow.value, problem)
		}
		if digits, divisor, ok := plainDecimal(text); ok && (problem != "" || slow.value.Cmp(big.NewRat(digits, divisor)) != 0) {
			t.Fatalf("fast decimal %d/%d, slow %v %s", digits, divisor, slow.value, problem)
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && problem == "" {
			if got, _ := slow.value.Float64(); got != want {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		if amount, err := ParseYen(text); err == nil {
			if again, err := ParseYen(amount.String()); err != nil || again != amount || amount.Abs() > domain.MaxAmount {
				t.Fatalf("%v came back as %v, %v", amount, again, err)
			}
		}
	})
}

// FuzzDate holds the fast path to the slow one, and checks that a date read can be stored.
func FuzzDate(f *testing.F) {
	seed(f, dates)
	f.Fuzz(func(t *testing.T, text string) {
		slow, err := ParseDate(text)
		if fast := plainDate(text); fast != 0 && fast != slow {
			t.Fatalf("fast %v, slow %v, %v", fast, slow, err)
		}
		if again, _ := domain.ParseDate(slow.String()); err == nil && (again != slow || slow == 0) {
			t.Fatalf("%v came back as %v", slow, again)
		}
		for _, order := range []string{"dmy", "mdy", "ymd"} {
			if date, problem := parseDay(text, order); (date == 0) == (problem == "") {
				t.Fatalf("%s gives %v and %q", order, date, problem)
			}
		}
	})
}

// FuzzSplit holds our CSV to encoding/csv, wherever that accepts the text.
func FuzzSplit(f *testing.F) {
	f.Add("a,b\n\"c,\"\"d\"\"\ne\",\n\nf")
	f.Fuzz(func(t *testing.T, text string) {
		standard := csv.NewReader(strings.NewReader(text))
		standard.FieldsPerRecord = -1
		want, err := standard.ReadAll()
		// It knows neither CR as the end of a line, nor the mark that older systems put at the end of a file.
		if err != nil || strings.Contains(text, "\r") || strings.HasSuffix(text, "\x1a") || len(text) > maxColumns {
			return
		}
		var got [][]string
		for ours := (&csvSource{text: text, separator: ','}); ; {
			var rec record
			if err := ours.next(&rec); errors.Is(err, io.EOF) {
				break
			} else if err != nil || rec.flaw != "" {
				t.Fatal(err, rec.flaw)
			}
			got = append(got, rec.cells)
		}
		blank := func(cells []string) bool { return slices.Equal(cells, []string{""}) }
		got, want = slices.DeleteFunc(got, blank), slices.DeleteFunc(want, blank)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

// FuzzTable checks that any bytes give either their rows or a worded refusal.
func FuzzTable(f *testing.F) {
	const japanese = "（単位：千円）\r\n日付,名前,金額,率(%)\r\nR7.3.31,\"髙橋\",\"1,000\",3.8\r\n合計,,1000,\r\n"
	for _, content := range []string{
		japanese, encode(cp932.encoding, japanese), encode(eucJP.encoding, japanese),
		encode(utf16LE.encoding, "\ufeff"+japanese), gzipped(japanese),
		"sep=;\ndate;paid_amount_oku;unit;currency\n01/02/2025;1,234;;JPY\n13/02/2025;1,5;oku\n# note\n",
		`{"date":"2025-03-31","paid_amount":1,"name":["a",{}]}`, `[{"date":20250331,"paid_amount":"1万"}]`,
	} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rows, summary, err := readPayments(content, Options{})
		if err != nil && len(faults(t, err)) == 0 || err == nil && (len(rows) == 0 || summary.Rows != int64(len(rows))) {
			t.Fatalf("%d rows, %+v, %v", len(rows), summary, err)
		}
	})
}

// FuzzSheet does the same for the XML of a workbook's cells.
func FuzzSheet(f *testing.F) {
	workbook := oneRow(f, styled{value: 45747, code: "yy"}, "x", 7000)
	f.Add(`<v>7000</v></c><c r="D2" s="1" t="n"><f>1</f><v>0.5</v></c></row><row r="4"><c t="s"><v>0</v>`, `#,##0,"円";0%`)
	f.Fuzz(func(t *testing.T, cells, format string) {
		content := rewrite(t, workbook, "<v>7000</v>", " "+cells, `formatCode="yy"`, `formatCode='`+format+`'`)
		if rows, _, err := readPayments(content, Options{}); err != nil && len(faults(t, err)) == 0 || err == nil && len(rows) == 0 {
			t.Fatal(rows, err)
		}
	})
}
