package domain

import "time"

// Japan is Japan Standard Time, in which every date is reckoned.
var Japan = time.FixedZone("JST", 9*60*60)

// Date is a day in Japan, counted so that 0001-01-01 is 1. Dates compare and
// subtract as integers. The zero Date means "no date".
type Date int32

const (
	unixEpoch     Date = 719163
	secondsPerDay      = 24 * 60 * 60
)

// NewDate returns the date, normalised as time.Date does: day 0 is the last
// day of the month before.
func NewDate(year int, month time.Month, day int) Date {
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// DateOf returns the day in Japan at the instant t.
func DateOf(t time.Time) Date { return NewDate(t.In(Japan).Date()) }

// ParseDate reads a date of the form 2025-03-31.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1 {
		return 0, Refuse("domain.bad_date", Text("value", text))
	}
	return NewDate(t.Date()), nil
}

// Time returns the start of the day in Japan.
func (d Date) Time() time.Time {
	return time.Unix(int64(d-unixEpoch)*secondsPerDay-9*60*60, 0).In(Japan)
}

// String returns d as 2025-03-31, or "" for no date.
func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MonthEnd returns the last day of the month that is months after d's.
func (d Date) MonthEnd(months int) Date {
	year, month, _ := d.Time().Date()
	return NewDate(year, month+time.Month(months)+1, 0)
}

// QuarterEnd returns the last day of d's quarter.
func (d Date) QuarterEnd() Date { return d.MonthEnd((12 - int(d.Time().Month())) % 3) }

// PriorQuarterEnd returns the last day of the quarter before d's.
func (d Date) PriorQuarterEnd() Date { return d.QuarterEnd().MonthEnd(-3) }

// FiscalYear returns the fiscal year that holds d.
func (d Date) FiscalYear() FiscalYear {
	year, month, _ := d.Time().Date()
	if month < time.April {
		year--
	}
	return FiscalYear(year)
}

// MarshalText writes d as String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d = 0
	if len(text) > 0 {
		*d, err = ParseDate(string(text))
	}
	return err
}

// FiscalYear runs from 1 April of the calendar year that names it.
type FiscalYear int

// Start returns 1 April.
func (y FiscalYear) Start() Date { return NewDate(int(y), time.April, 1) }

// End returns 31 March of the next calendar year.
func (y FiscalYear) End() Date { return (y + 1).Start() - 1 }
