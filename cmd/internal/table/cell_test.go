package table

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/property"
)

// readCell reads text as the one cell of a comma file, and returns its value or its fault.
func readCell[T any](text string, get func(*Field) T) string {
	var value T
	content := "x,cell\n1,\"" + strings.ReplaceAll(text, `"`, `""`) + "\"\n"
	layouts := []Layout{{Columns: []Column{{Name: "x", Required: true}, {Name: "cell"}}}}
	_, err := Read(context.Background(), File{Content: strings.NewReader(content)}, Options{}, layouts, func(r *Reader) error {
		for r.Next() {
			value = get(r.Field("cell"))
		}
		return nil
	})
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		return string(fault.Details[0].Code)
	}
	return fmt.Sprint(value)
}

// checkCells takes, for each reading, its spellings with | between them.
func checkCells[T any](t *testing.T, get func(*Field) T, readings map[string]string) {
	t.Helper()
	for want, spellings := range readings {
		for text := range strings.SplitSeq(spellings, "|") {
			if got := readCell(text, get); got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
}

var amounts = map[string]string{
	"7,000": `7000|7,000|７，０００|¥7,000|￥7,000|7,000円|\7,000|7000.00|7,000.0|` +
		`7E+03|7.00E+03|+7000|007000|7 000|7'000|7千円|JPY 7,000`,
	"120,000,000":            "1億2,000万円|1億2千万|1.2億円|120百万円|１億２０００万円|12,000万",
	"1,234,567,890,123":      "1234567890123|1兆2345億6789万123円|1.234567890123E+12",
	"-100":                   "-100|△100|▲100|△ 100|−100|－１００|(100)|（100）|-¥100|¥-100|(¥100)|△100円",
	"0":                      "|－|-|―|0|-0|0.00",
	"10,000,000,000,000,000": "10000000000000000",
	"table.bad_number": "7,000.-|7,000円-|7,00|70,00|7,0000|0,700|,700|7,,000|1,23,456|1.234,5|10²|" +
		"①|NA|nan|Inf|0x10|1_000|5%|$7|--100|△-100|(100|(-100)|" +
		"¥7,000-|円|万円|1億20,000万|1万1億|7 00|.|1e|1 2",
	"table.error_cell":       "#N/A|#DIV/0!|########",
	"table.digits_lost":      "1.23457E+11|1.23E+11|1.23457e+11",
	"table.fraction_of_yen":  "7000.5|7E-01|.5",
	"table.trailing_minus":   "100-|7,000ー",
	"table.unclear_decimal":  "7.000",
	"table.amount_too_large": "10000000000000001|99999999999999999999|1E+999|10001兆",
}

func TestAmounts(t *testing.T) { checkCells(t, (*Field).Yen, amounts) }

func TestOtherNumbers(t *testing.T) {
	checkCells(t, (*Field).Loss, map[string]string{
		"332194.91": "332194.91|332,194.91|3.3219491e5", "1.234567890123e+12": "1234567890123", "-0.5": "-0.5|△0.5", "1.25e+08": "1.25e+08",
		"table.digits_lost": "1.23457E+11", "table.bad_number": "nan|inf|1.2.3",
	})
	checkCells(t, (*Field).Float, map[string]string{"0.05": "0.05|5%|5E-2|.05", "table.bad_number": "nan|1e999", "table.not_money": "5円"})
	checkCells(t, (*Field).Int, map[string]string{
		"1000": "1000|1,000|１０００|1000.0|1000年|1e3", "table.bad_integer": "1.5|100%|9223372036854775808",
	})
	checkCells(t, (*Field).Ratio, map[string]string{
		"0.038": "0.038|3.8%|３．８％|3.8 %|19/500", "2/6": "2/6", "table.unclear_ratio": "3.8|50",
		"table.ratio_range": "-1%|3/2", "table.bad_number": "1/0|1/2/3",
	})
}

var dates = map[string]string{
	"2025-03-31": "2025-03-31|2025/3/31|2025.3.31|20250331|2025年3月31日|２０２５年３月３１日|2025年3月31日(月)|令和7年3月31日|令和 7年 3月31日|㋿7年3月31日|" +
		"R7.3.31|r07/03/31|R070331|令7.3.31|平成37年3月31日|31-Mar-2025|31-Mar-25|31 March 2025|March 31, 2025|Mon, 31 Mar " +
		"2025|31/03/2025|3/31/2025|31.03.2025|" +
		"2025-03-31 00:00:00|2025/3/31 23:59|2025-03-31T14:59:59.999Z|2025-04-01T00:30+10:00|3/31/2025 11:00 PM",
	"2008-04-01":         "平成20.4.1|H20/4/1|平成20年4月1日",
	"2019-05-01":         "令和元年5月1日",
	"2024-02-29":         "2024-02-29",
	"2026-04-01":         "2026-03-31T15:30:00Z|2026-03-31 15:00 UTC|2026-03-31T08:00:00-0700|20260331T153000Z",
	"table.unclear_date": "03/04/2025|1.2.2025",
	"table.serial_date":  "45747",
	"table.short_year":   "25/03/31|7.3.31",
	"table.bad_date": "2025-02-29|1900-02-29|2025-13-01|2025-04-31|2025-03|2025|令和元年4月30日|" +
		"R0.5.1|X7.3.31|2025-03-31T24:30|2025-03-31T10:00+25:00|" +
		"2025-03-3¹|2025-003-1|0000-00-00|31/31/2025|tomorrow",
}

func TestDates(t *testing.T) { checkCells(t, (*Field).Date, dates) }

func TestTimesAreJapanTime(t *testing.T) {
	checkCells(t, func(f *Field) string {
		at, timed := f.Time()
		return fmt.Sprint(at.Format(time.RFC3339), " ", timed)
	}, map[string]string{
		"2024-08-08T16:42:00+09:00 true": "2024-08-08T16:42:00+09:00|2024-08-08T07:42:00Z|2024/8/8 " +
			"16:42|令和6年8月8日16時42分頃|2024年8月8日 午後4時42分|Aug 8, 2024 4:42 pm|202408081642",
		"2024-08-08T00:00:00+09:00 false": "2024-08-08",
	})
}

func TestNames(t *testing.T) {
	checkCells(t, Prefectures.Read, map[string]string{
		"tokyo": "東京都|東京|Tokyo|TOKYO|Tōkyō|Tokyo-to|13|１３|JP-13", "kyoto": "京都府|京都", "hokkaido": "北海道|1|01",
		"table.unknown_name": "48|0|-13|1.3|520", "table.misspelt": "Tokio",
	})
	checkCells(t, (*Field).Line, map[string]string{
		"fire": "火災|Fire|FIRE|ｆｉｒｅ|火災保険", "household_quake": "家計地震|Household Quake", "domain.not_one_of": "fyre|1",
	})
	checkCells(t, (*Field).Perils, map[string]string{
		"wind_flood;earthquake": "earthquake; wind_flood|風水災・地震|Wind and flood, Earthquake",
		"":                      "|all|すべて", "domain.not_one_of": "snow;theft|;",
	})
	checkCells(t, Grades.Read, map[string]string{"large_half": "大半損|Large half"})
}

func TestNearestName(t *testing.T) {
	for text, want := range map[string]string{"Tokio": "tokyo", "神奈河県": "神奈川県", "Hokaido": "hokkaido", "Paris": ""} {
		if got := nearest(text, Prefectures.index().names); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestTextStaysTextInACSV(t *testing.T) {
	got := string(Sheet{Rows: [][]string{{"=1+1", "＠x", " -2+3", "-100", "a,b"}}}.CSV())
	if want := "\ufeff'=1+1,'＠x,' -2+3,-100,\"a,b\"\n"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestTextIsUnchanged(t *testing.T) {
	for _, text := range []string{"00123", "NA", "null", "𠮷田", "=1+1", "<b>", "ＡＢＣ①", "ｶﾀｶﾅ", "神﨑", "1E5"} {
		if got := readCell(text, (*Field).ID); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestEverySpellingOfAnAmountComesBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		amount := domain.Yen(rapid.Int64Range(0, int64(domain.MaxAmount)).Draw(t, "amount"))
		myriads := fmt.Sprintf("%d兆%d億%d万%d円", amount/1e12, amount/1e8%1e4, amount/1e4%1e4, amount%1e4)
		for text, want := range map[string]domain.Yen{
			strconv.FormatInt(int64(amount), 10): amount, amount.String(): amount, "△" + amount.String(): -amount, myriads: amount,
		} {
			if got := readCell(text, (*Field).Yen); got != want.String() {
				t.Fatalf("%q: got %s", text, got)
			}
		}
	})
}

func TestCivilAgreesWithTheCalendar(t *testing.T) {
	for d := domain.NewDate(1896, 1, 1); d < domain.NewDate(2105, 1, 1); d++ {
		if year, month, day := d.Time().Date(); calendarDate(year, int(month), day) != d {
			t.Fatal(d)
		}
	}
}
