package intake

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var largeAmount = regexp.MustCompile(`^\d{6,}$`)

// respell returns rows with each amount and date put through a function.
func respell(rows [][]string, amount func(domain.Yen) string, day func(time.Time) string) (out [][]string) {
	for _, row := range rows {
		row = slices.Clone(row)
		for i, cell := range row {
			if n, _ := strconv.ParseInt(cell, 10, 64); largeAmount.MatchString(cell) {
				row[i] = amount(domain.Yen(n))
			} else if date, err := domain.ParseDate(cell); err == nil {
				row[i] = day(date.Time())
			}
		}
		out = append(out, row)
	}
	return out
}

func spellings(kind event.Kind, rows [][]string) map[string][][]string {
	inJapanese := respell(rows, func(y domain.Yen) string { return width.Widen.String(y.String()) + "円" }, func(t time.Time) string {
		return "令和" + strconv.Itoa(t.Year()-2018) + t.Format("年1月2日")
	})
	for i, header := range inJapanese[0] {
		for _, column := range kinds[kind].formats[0].layout.Columns {
			if column.Name == header {
				inJapanese[0][i] = column.Aliases[0]
			}
		}
	}
	reversed := respell(rows, domain.Yen.String, func(t time.Time) string { return t.Format("2-Jan-2006") })
	for _, row := range reversed {
		slices.Reverse(row)
	}
	inThousands := respell(rows, func(y domain.Yen) string { return strconv.Itoa(int(y / 1000)) }, func(t time.Time) string {
		return t.Format("2006/1/2")
	})
	title := make([]string, len(rows[0]))
	title[0] = "（単位：千円）"
	return map[string][][]string{
		"clean": rows, "Japanese": inJapanese, "reversed": reversed, "thousands": slices.Insert(inThousands, 0, title),
	}
}

func saved(t *testing.T, rows [][]string) map[string]string {
	text := func(separator rune, set encoding.Encoding) string {
		var out strings.Builder
		w := csv.NewWriter(&out)
		w.Comma, w.UseCRLF = separator, true
		_ = w.WriteAll(rows) // to memory
		encoded, err := set.NewEncoder().String(out.String())
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	var packed, lines bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text(',', japanese.ShiftJIS)))
	w.Close()
	workbook, err := table.Workbook(table.Sheet{Name: "a", Rows: rows})
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{
		"marked UTF-8": text(',', unicode.UTF8BOM), "UTF-16 tabs": text('\t', unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"EUC-JP semicolons": text(';', japanese.EUCJP), "CP932 in gzip": packed.String(), "xlsx": string(workbook),
	}
	if rows[0][1] != "" { // JSON has no titles
		for _, row := range rows[1:] {
			object := map[string]string{}
			for i, cell := range row {
				object[rows[0][i]] = cell
			}
			_ = json.NewEncoder(&lines).Encode(object)
		}
		files["JSON Lines"] = lines.String()
	}
	return files
}

func checkResaved(t *testing.T, kind event.Kind, rows [][]string) {
	want, _, err := read(kind, string(table.Sheet{Rows: rows}.CSV()), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for spelling, respelled := range spellings(kind, rows) {
		for form, text := range saved(t, respelled) {
			if got, _, err := read(kind, text, Options{}); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s, %s, %s: got %q, %v", kind, spelling, form, got, err)
			}
		}
	}
}

func TestEveryKindSavedOtherWaysGivesTheSameEvents(t *testing.T) {
	for _, kind := range event.Kinds() {
		sheets, err := Template(kind, domain.Japanese)
		if err != nil {
			t.Fatal(err)
		}
		checkResaved(t, kind, sheets[0].Rows)
	}
}

func TestTheExampleSavedOtherWaysGivesTheSameEvents(t *testing.T) {
	for _, kind := range []event.Kind{event.Exposures, event.Claims, event.Disasters, event.MarketEstimates, event.Financials} {
		rows, err := csv.NewReader(strings.NewReader(referenceFile(t, "../example/"+string(kind)+".csv"))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		checkResaved(t, kind, rows)
	}
}
