package domain

import (
	"math"
	"testing"
	"time"
)

func TestCalendar(t *testing.T) {
	for _, c := range []struct {
		date, quarterEnd, priorQuarterEnd, threeMonthsOn string
		year                                             FiscalYear
	}{
		{"2025-03-31", "2025-03-31", "2024-12-31", "2025-06-30", 2024},
		{"2025-04-01", "2025-06-30", "2025-03-31", "2025-07-31", 2025},
		{"2023-11-30", "2023-12-31", "2023-09-30", "2024-02-29", 2023},
		{"1959-09-26", "1959-09-30", "1959-06-30", "1959-12-31", 1959},
	} {
		d, err := ParseDate(c.date)
		got := [...]string{d.String(), d.QuarterEnd().String(), d.PriorQuarterEnd().String(), d.MonthEnd(3).String()}
		want := [...]string{c.date, c.quarterEnd, c.priorQuarterEnd, c.threeMonthsOn}
		if err != nil || got != want || d.FiscalYear() != c.year {
			t.Errorf("got %v in fiscal %d, %v; want %v in %d", got, d.FiscalYear(), err, want, c.year)
		}
	}
	if d := DateOf(time.Date(2026, 3, 31, 15, 30, 0, 0, time.UTC)); d != FiscalYear(2026).Start() || d-1 != FiscalYear(2025).End() {
		t.Errorf("15:30 UTC on 31 March is %s in Japan", d)
	}
	if _, err := ParseDate("2025-02-29"); err == nil {
		t.Error("2025 has no leap day")
	}
}

func TestRatiosAreExactAndPrintAsWritten(t *testing.T) {
	for text, want := range map[string][2]string{
		"3.8%": {"0.038", "3.8%"}, "19/500": {"0.038", "3.8%"}, "-0.5": {"-0.5", "-50%"}, "010": {"10", "1000%"},
		"115596/116193": {"115596/116193", "115596/116193"}, "9007199254740993": {"9007199254740993", "900719925474099300%"},
	} {
		if r, err := ParseRatio(text); err != nil || [2]string{r.String(), r.Percent()} != want {
			t.Errorf("%s gives %s and %s, %v; want %v", text, r, r.Percent(), err, want)
		}
	}
	for _, text := range []string{"", "1/0", "1e3", "1/2%", "0x10", "9223372036854775808", "0.0000000000000000001"} {
		if r, err := ParseRatio(text); err == nil {
			t.Errorf("%q was read as %s", text, r)
		}
	}
}

func TestYen(t *testing.T) {
	for y, want := range map[Yen]string{0: "0", 999: "999", -1000: "-1,000", -123456: "-123,456", 1234567: "1,234,567"} {
		if y.String() != want {
			t.Errorf("got %s, want %s", y, want)
		}
	}
	for _, c := range []struct {
		a, b Yen
		fits bool
	}{{math.MaxInt64, 0, true}, {math.MaxInt64, 1, false}, {math.MinInt64, -1, false}, {math.MinInt64, math.MaxInt64, true}} {
		if _, err := c.a.Add(c.b); (err == nil) != c.fits {
			t.Errorf("%d + %d gives %v", c.a, c.b, err)
		}
	}
}

// These numbers are in stored books. The prefectures' are those of JIS X 0401.
func TestStoredNumbersKeepTheirMeaning(t *testing.T) {
	for got, want := range map[string]string{
		Line(1).String(): "fire", Line(4).String(): "cali", Line(10).String(): "other",
		Peril(2).String(): "earthquake", Grade(5).String(): "partial",
		Prefecture(13).String(): "tokyo", Prefecture(23).String(): "aichi",
		Prefecture(47).String(): "okinawa", PerilSet(10).String(): "wind_flood;snow",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
