// Package display writes numbers and dates as reports show them. The PDF, the
// terminal and the pages all use it, so a figure reads the same in each.
//
// It follows Japanese disclosure practice: amounts are cut to the unit, never
// rounded; nil is a dash, and an amount smaller than the unit is 0.
package display

import (
	"encoding/json"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Format is the conventions of one language.
type Format struct{ lang domain.Lang }

// In returns the conventions of a language.
func In(lang domain.Lang) Format { return Format{lang} }

func (f Format) pick(english, japanese string) string {
	if f.lang == domain.Japanese {
		return japanese
	}
	return english
}

// Nil returns the mark for an amount of exactly nothing.
func (f Format) Nil() string { return f.pick("-", "－") }

// Decimal returns a plain decimal, such as "-1234.5", with thousands separators
// and the language's negative sign.
func (f Format) Decimal(plain string) string {
	if size, negative := strings.CutPrefix(plain, "-"); negative {
		return f.pick("-", "△") + domain.Grouped(size)
	}
	return domain.Grouped(plain)
}

// Count returns a whole number.
func (f Format) Count(n int64) string { return f.Decimal(strconv.FormatInt(n, 10)) }

// Float returns a model's value, rounded to the given decimals, or to as few as
// identify it if decimals is -1. It is not for money.
func (f Format) Float(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return f.Nil()
	}
	plain := strconv.FormatFloat(x, 'f', decimals, 64)
	if isZero(plain) {
		plain = strings.TrimPrefix(plain, "-")
	}
	return f.Decimal(plain)
}

// Amount returns y in the given unit, cut toward zero. An amount smaller than the unit is 0, whatever its sign.
func (f Format) Amount(y, unit domain.Yen) string {
	if y == 0 {
		return f.Nil()
	}
	return f.Count(int64(y / unit))
}

// Spoken returns a round amount, such as one in a law or a treaty, with nothing cut:
// "12兆円" or "12 trillion yen", "5,769億円" or "576.9 billion yen".
func (f Format) Spoken(y domain.Yen) string {
	if y < domain.Million || y%10_000 != 0 {
		return f.Count(int64(y)) + f.pick(" yen", "円")
	}
	if f.lang == domain.Japanese {
		var text string
		for i, name := range []string{"万", "億", "兆"} {
			y /= 10_000
			if part := y % 10_000; i == 2 && y > 0 {
				text = f.Count(int64(y)) + name + text
			} else if part > 0 {
				text = f.Count(int64(part)) + name + text
			}
		}
		return text + "円"
	}
	unit, name := domain.Million, " million yen"
	for _, larger := range []string{" billion yen", " trillion yen"} {
		if y/unit >= 1000 && y%unit == 0 {
			unit, name = unit*1000, larger
		}
	}
	amount := big.NewRat(int64(y), int64(unit))
	digits, _ := amount.FloatPrec()
	return f.Decimal(amount.FloatString(digits)) + name
}

// Yen returns y in whole yen, as Amount does.
func (f Format) Yen(y domain.Yen) string { return f.Amount(y, 1) }

// Percent returns a number of percent, such as 371.7, as "371.7%".
func (f Format) Percent(percent json.Number) string { return f.Decimal(string(percent)) + "%" }

// Figure returns a figure's value, with amounts in the given unit.
func (f Format) Figure(fig figure.Figure, unit domain.Yen) string {
	if fig.Unit == figure.InPercent {
		return f.Percent(fig.Value)
	}
	if y, err := fig.Value.Int64(); err == nil && fig.Unit == figure.InYen {
		return f.Amount(domain.Yen(y), unit)
	}
	return f.Decimal(string(fig.Value))
}

// Exact returns a value in full, with its unit: "-¥640,000,000", "△640,000,000円"
// or "371.7%". It is blank for a value that is absent.
func (f Format) Exact(value json.Number, unit figure.Unit) string {
	text := f.Decimal(string(value))
	switch {
	case value == "":
		return ""
	case unit == figure.InPercent:
		return f.Percent(value)
	case unit != figure.InYen:
		return text
	case f.lang == domain.Japanese:
		return text + "円"
	case text[0] == '-':
		return "-¥" + text[1:]
	}
	return "¥" + text
}

// Change returns a change in a figure with its sign, as "+1,234". A change in an
// amount is given in yenUnit, and one in a percentage is in points. It is Nil for
// no change, 0 for one smaller than the unit, and blank for one that is unknown.
func (f Format) Change(change json.Number, unit figure.Unit, yenUnit domain.Yen) string {
	text := f.Figure(figure.Figure{Value: change, Unit: unit}, yenUnit)
	if unit == figure.InPercent {
		text = f.Decimal(string(change)) + f.pick(" pt", "pt")
	}
	switch {
	case change == "":
		return ""
	case isZero(string(change)):
		return f.Nil()
	case change[0] == '-' || text == "0":
		return text
	}
	return "+" + text
}

func isZero(plain string) bool { return strings.Trim(plain, "-0.") == "" }

// Date returns d as "31 March 2025" or "2025年3月31日".
func (f Format) Date(d domain.Date) string { return f.date(d, "2 January 2006", "2006年1月2日") }

// ShortDate returns d as "31 Mar 2025". Isewan's own pages and PDFs have one form of date, which is Date's.
func (f Format) ShortDate(d domain.Date) string { return f.date(d, "2 Jan 2006", "2006年1月2日") }

// ShortMonth returns d's month for a chart or a narrow column, as "Mar 2025" or "2025年3月".
func (f Format) ShortMonth(d domain.Date) string { return f.date(d, "Jan 2006", "2006年1月") }

func (f Format) date(d domain.Date, english, japanese string) string {
	if d == 0 {
		return f.Nil()
	}
	return d.Time().Format(f.pick(english, japanese))
}

// Time returns the minute in Japan, as "31 March 2025, 14:05 JST" or "2025年3月31日 14:05".
func (f Format) Time(t time.Time) string {
	return t.In(domain.Japan).Format(f.pick("2 January 2006, 15:04 MST", "2006年1月2日 15:04"))
}
