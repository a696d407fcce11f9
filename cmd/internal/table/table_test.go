package table

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

var payments = []Layout{{Name: "payments", Columns: []Column{
	{Name: "date", Aliases: []string{"日付"}, Required: true},
	{Name: "name", Aliases: []string{"名前"}},
	{Name: "paid_amount", Aliases: []string{"金額", "支払額"}, Required: true, Amount: true},
	{Name: "rate", Aliases: []string{"率"}},
}}}

// readPayments returns each row as "date name amount rate".
func readPayments(content string, options Options) (rows []string, _ Summary, _ error) {
	file := File{Name: "in", Content: iotest.HalfReader(strings.NewReader(content))}
	summary, err := Read(context.Background(), file, options, payments, func(r *Reader) error {
		date := r.Field("date")
		name := r.Field("name")
		amount := r.Field("paid_amount")
		rate := r.Field("rate")
		for r.Next() {
			rows = append(rows, fmt.Sprint(date.Date(), " ", name.ID(), " ", int64(amount.Yen()), " ", rate.Ratio()))
		}
		return nil
	})
	return rows, summary, err
}

// faults returns "row column code" for each fault, and checks its wording.
func faults(t *testing.T, err error) (found []string) {
	t.Helper()
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok {
		t.Fatalf("want a fault, got %v", err)
	}
	for _, m := range fault.Details {
		found = append(found, fmt.Sprint(m.Place.Row, " ", m.Place.Column, " ", strings.TrimPrefix(string(m.Code), "table.")))
		if m.Place.File != "in" || !wording.Has(m.Code) {
			t.Errorf("%v lacks its file or its wording", m)
		}
	}
	return found
}

func encode(set encoding.Encoding, text string) string {
	encoded, err := set.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return packed.String()
}

func TestFormsOfFile(t *testing.T) {
	const (
		clean = "date,name,paid_amount\n2025-03-31,髙橋①㈱,7000\n"
		want  = "2025-03-31 髙橋①㈱ 7000 0"
	)
	for name, c := range map[string]struct{ content, encoding string }{
		"clean":                  {clean, "UTF-8"},
		"mark":                   {"\ufeff" + clean, "UTF-8"},
		"mark before a quote":    {"\ufeff\"date\"" + clean[4:], "UTF-8"},
		"UTF-16LE":               {encode(utf16LE.encoding, "\ufeff"+clean), "UTF-16LE"},
		"UTF-16BE":               {encode(utf16BE.encoding, "\ufeff"+clean), "UTF-16BE"},
		"UTF-16 without a mark":  {encode(utf16LE.encoding, clean), "UTF-16LE"},
		"CP932":                  {encode(cp932.encoding, clean), "CP932"},
		"EUC-JP":                 {encode(eucJP.encoding, "日付,名前,金額\n2025-03-31,髙橋①㈱,7000\n"), "EUC-JP"},
		"gzip":                   {gzipped(encode(cp932.encoding, clean)), "CP932"},
		"tabs":                   {content: strings.ReplaceAll(clean, ",", "\t")},
		"semicolons":             {content: strings.ReplaceAll(clean, ",", ";")},
		"sep line":               {content: "sep=^\r\n" + strings.ReplaceAll(clean, ",", "^")},
		"CR LF":                  {content: strings.ReplaceAll(clean, "\n", "\r\n")},
		"CR":                     {content: strings.ReplaceAll(clean, "\n", "\r")},
		"no last line break":     {content: strings.TrimSpace(clean)},
		"end-of-file mark":       {content: clean + "\x1a"},
		"empty rows":             {content: "\n,,\n" + strings.ReplaceAll(clean, "\n", "\n\n , ,\n")},
		"trailing empty columns": {content: strings.ReplaceAll(clean, "\n", ",,,\n")},
		"titles":                 {content: "支払一覧,,\n\"As of 31 March; draft\"\n\n" + clean},
		"notes":                  {content: clean + "※速報値\n"},
		"repeated header":        {content: clean + "\ufeffdate,name,paid_amount\n"},
		"spaces and quotes":      {content: "date , name, \"paid_amount\"\n 2025-03-31 ,　髙橋①㈱　, \"7,000\" \n"},
		"Japanese headers":       {content: "金 額,日付 *,\"名前\n(任意)\"\n7000,2025-03-31,髙橋①㈱\n"},
		"case and width":         {content: "ＤＡＴＥ,Name,Paid Amount\n2025-03-31,髙橋①㈱,7000\n"},
		"index column":           {content: ",date,name,paid_amount\n0,2025-03-31,髙橋①㈱,7000\n"},
		"JSON Lines":             {content: `{"paid_amount":7e3,"date":"2025-03-31","name":"髙橋①㈱","rate":null}` + "\n\n"},
		"JSON array":             {content: "[\n {\"日付\": \"2025/3/31\",\n \"名前\": \"髙橋①㈱\", \"金額\": \"7,000\"}\n]\n"},
	} {
		t.Run(name, func(t *testing.T) {
			rows, summary, err := readPayments(c.content, Options{})
			if err != nil || !slices.Equal(rows, []string{want}) {
				t.Fatalf("got %q, %v", rows, err)
			}
			digest := sha256.Sum256([]byte(c.content))
			if summary.Source.SHA256 != hex.EncodeToString(digest[:]) || c.encoding != "" && summary.Source.Encoding != c.encoding {
				t.Errorf("source is %+v", summary.Source)
			}
		})
	}
}

func TestReadings(t *testing.T) {
	filler := strings.Repeat("01/02/2025,x,1\n", 20_000) // more than one chunk
	for name, c := range map[string]struct {
		content string
		options Options
		first   string // the first row, or else
		last    string
	}{
		"unit in a title":      {content: "（単位：百万円）\ndate,金額,率\n2025-03-31,1.5,0.038\n", first: "2025-03-31  1500000 0.038"},
		"unit within a title":  {content: "支払一覧　単位:千円、%\ndate,金額\n2025-03-31,7\n", first: "2025-03-31  7000 0"},
		"unit in English":      {content: "Payments (in millions of yen)\ndate,金額\n2025-03-31,7\n", first: "2025-03-31  7000000 0"},
		"unit in its own cell": {content: "単位,億円\ndate,金額\n2025-03-31,7\n", first: "2025-03-31  700000000 0"},
		"unit beside headers":  {content: "date,金額,（単位：千円）\n2025-03-31,7,\n", first: "2025-03-31  7000 0"},
		"unit in a header":     {content: "(単位:百万円)\ndate,金額(千円),率(%)\n2025-03-31,7,3.8\n", first: "2025-03-31  7000 0.038"},
		"unit as a suffix":     {content: "date,paid_amount_oku\n2025-03-31,7.5\n", first: "2025-03-31  750000000 0"},
		"unit in a column":     {content: "date,金額,単位,通貨\n2025-03-31,7,千円,JPY\n", first: "2025-03-31  7000 0"},
		"yen in a header":      {content: "単位：円\ndate,金額(円)\n2025-03-31,7\n", first: "2025-03-31  7 0"},
		"a sum in a title": {
			content: "合計 1,234百万円\nClaims over 100 million yen\nBusiness unit: Tokyo\ndate,金額\n2025-03-31,7\n", first: "2025-03-31  7 0",
		},
		"unit as an option": {
			content: "date,金額,率\n2025-03-31,7,19/500\n", options: Options{Unit: 1000}, first: "2025-03-31  7000 0.038",
		},
		"unit said twice":   {content: "date,金額(千円)\n2025-03-31,7\n", options: Options{Unit: 1000}, first: "2025-03-31  7000 0"},
		"a cell's own unit": {content: "date,金額(千円)\n2025-03-31,5万円\n", first: "2025-03-31  50000 0"},
		"map": {
			content: "when,金額,net\n2025-03-31,1,2\n",
			options: Options{Map: map[string]string{"date": "When", "paid_amount": "net"}}, first: "2025-03-31  2 0",
		},
		"the usual name wins": {content: "date,支払額,金額\n2025-03-31,1,2\n", first: "2025-03-31  2 0"},
		"an exponent in JSON": {content: `{"date":"2025-03-31","金額":1.23457E+11}`, first: "2025-03-31  123457000000 0"},
		"map the other way": {
			content: "when,金額\n2025-03-31,1\n", options: Options{Map: map[string]string{"when": "date"}}, first: "2025-03-31  1 0",
		},
		"decimal comma":         {content: "date;金額(千円);率\n2025-03-31;1.234,5;3,8%\n", first: "2025-03-31  1234500 0.038"},
		"comma shown later":     {content: "date;金額(千円)\n2025-03-31;1,234\n2025-03-31;1,5\n", first: "2025-03-31  1234 0"},
		"point shown later":     {content: "date;金額(千円)\n2025-03-31;1,234\n2025-03-31;1.5\n", first: "2025-03-31  1234000 0"},
		"whole yen, semicolons": {content: "date;金額\n2025-03-31;7,000\n", first: "2025-03-31  7000 0"},
		"decimal as an option": {
			content: "date\t金額\n2025-03-31\t7.000\n", options: Options{Decimal: "comma"}, first: "2025-03-31  7000 0",
		},
		"order as an option":  {content: "date,金額\n03/04/2025,1\n", options: Options{DateOrder: "mdy"}, first: "2025-03-04  1 0"},
		"order shown earlier": {content: "date,金額\n4/13/2025,1\n03/04/2025,1\n", last: "2025-03-04  1 0"},
		"order shown far later": {
			content: "date,name,金額\n" + filler + "13/04/2025,x,1\n", first: "2025-02-01 x 1 0", last: "2025-04-13 x 1 0",
		},
		"CP932 far down": {
			content: "date,name,paid_amount\n" + filler + encode(cp932.encoding, "13/04/2025,表,1\n"), last: "2025-04-13 表 1 0",
		},
		"two kanji in EUC-JP": {content: encode(eucJP.encoding, "date,name,paid_amount\n2025-03-31,火災,1\n"), first: "2025-03-31 火災 1 0"},
		"half-width in CP932": {
			content: encode(cp932.encoding, "date,name,paid_amount\n2025-03-31,ﾀﾅｶ,1\n"), first: "2025-03-31 ﾀﾅｶ 1 0",
		},
		"encoding as an option": {
			content: "date,name,paid_amount\n2025-03-31,Z\xfcrich,1\n",
			options: Options{Encoding: "latin-1"}, first: "2025-03-31 Zürich 1 0",
		},
		"quotes within quotes":  {content: "date,name,金額\n2025-03-31,\"a \"\"b\"\",\r\nc\",1\n", first: "2025-03-31 a \"b\",\r\nc 1 0"},
		"zeros kept by formula": {content: "date,name,金額\n2025-03-31,=\"00123\",1\n", first: "2025-03-31 00123 1 0"},
		"a name called Total":   {content: "name,date,金額\nTotal,2025-03-31,1\n", first: "2025-03-31 Total 1 0"},
		"a key that comes late": {
			content: "{\"date\":\"2025-03-31\",\"金額\":1}\n{\"name\":\"x\",\"金額\":9007199254740993,\"date\":20250331}",
			last:    "2025-03-31 x 9007199254740993 0",
		},
	} {
		t.Run(name, func(t *testing.T) {
			rows, _, err := readPayments(c.content, c.options)
			if err != nil {
				t.Fatal(err)
			}
			if c.first != "" && rows[0] != c.first || c.last != "" && rows[len(rows)-1] != c.last {
				t.Errorf("got %q to %q", rows[0], rows[len(rows)-1])
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	const head = "date,name,金額\n"
	for name, c := range map[string]struct {
		content string
		options Options
		want    string
	}{
		"empty":        {content: " \n", want: "0  empty"},
		"header only":  {content: head, want: "0  no_rows"},
		"old workbook": {content: "\xd0\xcf\x11\xe0\xa1\xb1", want: "0  old_workbook"},
		"PDF":          {content: "%PDF-1.4", want: "0  not_a_table"},
		"cut gzip":     {content: gzipped(head + "2025-03-31,x,1\n")[:40], want: "0  unreadable"},
		"all rows at once": {
			content: "title\n\n" + head + "x,\"a\nb\",y\n\n2025-03-31,,\n", want: "4 date bad_date|4 金額 bad_number|6 金額 blank",
		},
		"bad CP932":          {content: encode(cp932.encoding, head+"2025-03-31,山,1\n") + "2025-03-31,\x81,1\n", want: "3  bad_bytes"},
		"bad UTF-8":          {content: head + "2025-03-31,山田,1\n2025-03-31,\xff,1\n", want: "3  bad_bytes"},
		"NUL":                {content: head + "2025-03-31,\x00,1\n", want: "2  bad_bytes"},
		"Western or CP932":   {content: "date,name,paid_amount\n2025-03-31,Z\xfcrich,1\n", want: "0  unclear_encoding"},
		"kana or kanji":      {content: encode(cp932.encoding, "date,name,paid_amount\n2025-03-31,ｻﾄｳｹ,1\n"), want: "0  unclear_encoding"},
		"open quote":         {content: head + "2025-03-31,\"x,1\n2025-03-31,y,1\n", want: "2  open_quote"},
		"stray quote":        {content: head + "2025-03-31,\"x\"y,1\n", want: "2  stray_quote"},
		"unquoted 7,000":     {content: head + "2025-03-31,x,7,000\n", want: "2  long_row"},
		"7,000 before blank": {content: "date,金額,name\n2025-03-31,7,000,\n", want: "2 金額 split_number"},
		"missing column":     {content: "title\ndate,name\n2025-03-31,x\n", want: "2  column_missing"},
		"column twice":       {content: "date,金額,金 額\n2025-03-31,1,2\n", want: "1  column_twice"},
		"map to nothing": {
			content: head + "2025-03-31,x,1\n", options: Options{Map: map[string]string{"rate": "pct"}}, want: "1  bad_map",
		},
		"map from nothing": {
			content: head + "2025-03-31,x,1\n", options: Options{Map: map[string]string{"sum": "金額"}}, want: "1  bad_map",
		},
		"dollars in a title": {content: "（単位：千ドル）\n" + head + "2025-03-31,x,1\n", want: "1  unknown_unit"},
		"dollars in header":  {content: "date,金額(USD)\n2025-03-31,1\n", want: "1  unknown_unit"},
		"dollars in a row":   {content: "date,金額,currency\n2025-03-31,1,USD\n", want: "2 currency unknown_unit"},
		"dollar sign":        {content: "date,金額 $\n2025-03-31,1\n", want: "1  unknown_unit"},
		"talk of a unit":     {content: "千円未満切捨て\n" + head + "2025-03-31,x,1\n", want: "1  unclear_unit"},
		"a unit or a sum":    {content: "100万円\n" + head + "2025-03-31,x,1\n", want: "1  unclear_unit"},
		"total with a date":  {content: head + "2025-03-31,x,1\n2025-03-31,合計,2\n", want: "3 金額 total_differs"},
		"two units":          {content: "単位：千円\n単位：円\n" + head + "2025-03-31,x,1\n", want: "2  two_units"},
		"unit against flag":  {content: "単位：千円\n" + head + "2025-03-31,x,1\n", options: Options{Unit: 1e6}, want: "1  unit_conflict"},
		"unit at the foot":   {content: head + "2025-03-31,x,1\n（単位：千円）\n", want: "3  late_unit"},
		"sign in thousands":  {content: "date,金額(千円)\n2025-03-31,¥7\n", want: "2 金額(千円) unit_twice"},
		"decimal unsettled":  {content: "date;金額(千円)\n2025-03-31;1,234\n", want: "2 金額(千円) unclear_decimal"},
		"7.000 yen":          {content: "date;金額\n2025-03-31;7.000\n", want: "2 金額 unclear_decimal"},
		"order unsettled":    {content: head + "03/04/2025,x,1\n05/05/2025,x,1\n", want: "2 date unclear_date"},
		"orders mixed":       {content: head + "13/04/2025,x,1\n04/13/2025,x,1\n", want: "3 date mixed_dates"},
		"total differs":      {content: head + "2025-03-31,x,1\n2025-03-31,x,2\n合計,,4\n", want: "4 金額 total_differs"},
		"id lost its digits": {content: head + "2025-03-31,1.23457E+11,1\n", want: "2 name digits_lost"},
		"bare 3.8":           {content: "date,金額,率\n2025-03-31,1,3.8\n2025-03-31,1,120%\n", want: "2 率 unclear_ratio|3 率 ratio_range"},
		"bad JSON": {
			content: "{\"date\":\"2025-03-31\",\"金額\":1}\n{\"金額\":1,\"金額\":2}\n{\"date\":", want: "2  bad_json|3  bad_json",
		},
		"cut JSON array": {content: "[{\"date\":\"2025-03-31\",\"金額\":1}", want: "0  unreadable"},
		"long cell":      {content: head + "2025-03-31," + strings.Repeat("x", maxCellBytes+1) + ",1\n", want: "2 name cell_too_long"},
		"many columns":   {content: head + strings.Repeat(",", maxColumns) + "\n", want: "2  row_too_long"},
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := readPayments(c.content, c.options)
			if got := strings.Join(faults(t, err), "|"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestWarnings(t *testing.T) {
	const head = "date,name,paid_amount,rate\n"
	for content, want := range map[string]domain.Code{
		head + "2025-03-31,\xc1\xe0\xe7\xe5 \xcb\xe0\xef\xe8,1,\n": "table.guessed_encoding", // Cyrillic
		head + "2025-03-31,12.0,1,\n":                              "table.id_as_decimal",
		head + "2025-03-31,x,2E+11,\n":                             "table.exponent",
		head + "2025-03-31,x,1":                                    "table.short_row",
		head + "2025-03-31,x,1,\n合計,,,\n":                          "table.total_unchecked",
		"2025-03-31,x,1,0\n" + head + "2025-03-31,x,1,\n":          "table.above_header",
	} {
		if _, s, err := readPayments(content, Options{}); err != nil || len(s.Warnings) != 1 || s.Warnings[0].Code != want {
			t.Errorf("got %v, %v; want %s", s.Warnings, err, want)
		}
	}
}

func TestSummary(t *testing.T) {
	_, s, err := readPayments("単位：千円\n日付;memo;金額\n2025-03-31;a;1\n2025-03-31;b;2\n小計;;3\n2025-03-31;c;△10\n;Subtotal;-10\n合　計;;(7)\n",
		Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(s.Separator, s.HeaderRow, s.Unit, s.Columns, s.Ignored, s.Rows, s.Totals, s.TotalRows, s.Warnings)
	if want := `;2 1,000 [{date 日付} {paid_amount 金額}] [memo] 3 [{paid_amount -7,000 1,000}] 3 ` +
		`[in:0:: table.ignored columns="memo"]`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestLayoutWithMostColumnsIsChosen(t *testing.T) {
	layouts := []Layout{
		{Name: "years", Columns: []Column{{Name: "year", Required: true}, {Name: "loss", Required: true}}},
		{
			Name: "samples", Extra: true, Columns: []Column{
				{Name: "year", Required: true}, {Name: "loss", Required: true}, {Name: "sample", Required: true},
			},
		},
	}
	var got string
	s, err := Read(t.Context(), File{Content: strings.NewReader("Year,Sample,Loss,火災(億円),memo\n1,2,0.25,1.5,x\n")},
		Options{}, layouts, func(r *Reader) error {
			for r.Next() {
				got = fmt.Sprint(r.Layout(), " ", r.Field("loss").Loss(), " ", r.Extra()[0].Name(), " ", r.Extra()[0].Loss())
			}
			return nil
		})
	if err != nil || got != "samples 0.25 火災 1.5e+08" || !slices.Equal(s.Ignored, []string{"memo"}) {
		t.Errorf("got %q, ignoring %q, %v", got, s.Ignored, err)
	}
}

func TestFaultsAreBoundedButNoKindIsHidden(t *testing.T) {
	_, _, err := readPayments("date,金額\n"+strings.Repeat("2025-03-31,\n", maxFaults+5)+"never,1\n", Options{})
	found := faults(t, err)
	if fault, _ := errors.AsType[*domain.Fault](err); len(found) != maxFaults+1 ||
		fault.Omitted != 5 || !strings.HasSuffix(found[maxFaults], "bad_date") {
		t.Errorf("listed %d, omitted %d, last %s", len(found), fault.Omitted, found[len(found)-1])
	}
}

// endless repeats its text for ever, and counts the bytes taken.
type endless struct {
	text  string
	taken int
}

func (e *endless) Read(into []byte) (int, error) {
	for i := range into {
		into[i] = e.text[(e.taken+i)%len(e.text)]
	}
	e.taken += len(into)
	return len(into), nil
}

func skim(ctx context.Context, file File) error {
	_, err := Read(ctx, file, Options{}, payments, func(r *Reader) error {
		for r.Next() {
			r.Field("date").Date()
		}
		return nil
	})
	return err
}

func TestEndlessInputIsRefusedEarly(t *testing.T) {
	for _, c := range []struct {
		start, repeat string
		size          int64
		want          string
	}{
		{start: "date,金額\n", repeat: "x", want: "2  row_too_long"},
		{start: "date,金額\n\"", repeat: "x\n", want: "2  open_quote"},
		{start: `[{"date":"`, repeat: "x", want: "1  row_too_long"},
		{repeat: "no header\n", want: "0  no_header"},
		{repeat: "x\n", size: MaxFileBytes + 1, want: "0  too_large"},
	} {
		rest := &endless{text: c.repeat}
		err := skim(t.Context(), File{Name: "in", Size: c.size, Content: io.MultiReader(strings.NewReader(c.start), rest)})
		if got := strings.Join(faults(t, err), "|"); got != c.want || rest.taken > 4*maxRowBytes {
			t.Errorf("got %s after %d bytes, want %s", got, rest.taken, c.want)
		}
	}
}

func TestReadingReportsProgressAndStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ctx = progress.With(ctx, func(_ domain.Code, done, _ int64) {
		if done > chunkBytes {
			cancel()
		}
	})
	err := skim(ctx, File{Content: io.MultiReader(strings.NewReader("date,金額\n"), &endless{text: "2025-03-31,1\n"})})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLookAheadSpillsToAFile(t *testing.T) {
	row := "01/02/2025," + strings.Repeat("x", 4000) + ",1\n"
	n := spoolMemoryBytes/len(row) + 100
	rows, _, err := readPayments("date,name,金額\n"+strings.Repeat(row, n)+"01/13/2025,y,2\n2025-03-31,z,3\n", Options{})
	if err != nil || len(rows) != n+2 || !strings.HasPrefix(rows[n-1], "2025-01-02 xxx") || rows[n+1] != "2025-03-31 z 3 0" {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}
