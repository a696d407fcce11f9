package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// Dates outside these years are refused as slips. The first admits catalogues
// of historical earthquakes; the last, the 9999-12-31 that stands for "no end".
const firstYear, lastYear = 400, 9999

// era is a Japanese era. Its years run on past its end, as in 平成32年, because
// long contracts were written so.
type era struct {
	names string
	start domain.Date
}

var eras = []era{
	{"令和 令 r", domain.NewDate(2019, 5, 1)},
	{"平成 平 h", domain.NewDate(1989, 1, 8)},
	{"昭和 昭 s", domain.NewDate(1926, 12, 25)},
	{"大正 大 t", domain.NewDate(1912, 7, 30)},
	{"明治 明 m", domain.NewDate(1868, 1, 25)},
}

const monthName = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?`

var (
	clockForm = lazy.Regexp(`^(.+?)(?:t|,? +|(日) *)(午前|午後)? *` +
		`(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?|時(?:(\d{1,2})分(?:(\d{1,2})秒)?)?)頃?` +
		` *(am|pm)? *(z|utc|gmt|jst|[-+]\d\d(?::?\d\d)?)?$`)
	weekdayForm = lazy.Regexp(`\([月火水木金土日](曜日?)?\)|[月火水木金土日]曜日?|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)
	yearFirst   = lazy.Regexp(`^(\d{3,4}) *[-/.年] *(\d{1,2}) *[-/.月] *(\d{1,2}) *日?$`)
	compact     = lazy.Regexp(`^(\d{4})(\d\d)(\d\d)$`)
	compactTime = lazy.Regexp(`^(\d{8})t?(\d\d)(\d\d)(\d\d)?(z|[-+]\d{4})?$`)
	eraForm     = lazy.Regexp(`^(\p{Han}{1,2}?|[a-z])\.? *(\d{1,2}|元) *[-/.年] *(\d{1,2}) *[-/.月] *(\d{1,2}) *日?$`)
	eraCompact  = lazy.Regexp(`^([a-z])(\d\d)(\d\d)(\d\d)$`)
	dayFirst    = lazy.Regexp(`^(\d{1,2})(?:st|nd|rd|th)?[- /.]*` + monthName + `[- /,]*(\d{4})$`)
	monthFirst  = lazy.Regexp(`^` + monthName + `[- /]*(\d{1,2})(?:st|nd|rd|th)?[- /,]+(\d{4})$`)
	yearLast    = lazy.Regexp(`^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})$`)
	shortYear   = lazy.Regexp(`^(\d{1,2})[-/. ](\d{1,2}|` + monthName + `)[-/. ](\d{1,2})$`)
)

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // matched as digits, or absent
	return n
}

func monthOf(name string) int {
	if name[0] <= '9' {
		return atoi(name)
	}
	return strings.Index("jan feb mar apr may jun jul aug sep oct nov dec", name[:3])/4 + 1
}

var daysBefore = [...]int{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}

// calendarDate returns the date, or 0 if there is none such.
func calendarDate(year, month, day int) domain.Date {
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 {
		return 0
	}
	before, length := daysBefore[month-1], daysBefore[month]-daysBefore[month-1]
	if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		if month == 2 {
			length++
		} else if month > 2 {
			before++
		}
	}
	if day > length {
		return 0
	}
	past := year - 1
	return domain.Date(past*365 + past/4 - past/100 + past/400 + before + day)
}

// plainDate is the fast way through 2025-03-31, 2025/3/31 and 20250331. It
// returns 0 for anything else.
func plainDate(text string) domain.Date {
	if len(text) < 8 || len(text) > 10 {
		return 0
	}
	if len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' {
		return calendarDate(100*twoDigits(text[0:2])+twoDigits(text[2:4]), twoDigits(text[5:7]), twoDigits(text[8:10]))
	}
	var parts [3]int
	part := 0
	for i := range len(text) {
		if c := text[i]; c-'0' <= 9 {
			parts[part] = parts[part]*10 + int(c-'0')
		} else if (c == '-' || c == '/') && (part == 0 && i == 4 || part == 1 && i <= 7 && len(text)-i <= 3) {
			part++
		} else {
			return 0
		}
	}
	if part == 0 && len(text) == 8 {
		return calendarDate(parts[0]/10000, parts[0]/100%100, parts[0]%100)
	}
	return calendarDate(parts[0], parts[1], parts[2])
}

// twoDigits returns the number that two characters spell, or else one too large for any part of a date.
func twoDigits(text string) int {
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return 10_000
	}
	return 10*int(tens) + int(ones)
}

// writtenTime is a cell's date and time as written.
type writtenTime struct {
	day   string
	clock time.Duration // since the start of that day in Japan
	timed bool
	// midnight marks 24:00, for which clock is the last second of the day.
	midnight bool
}

// splitClock parts the day from the time of day, which is in Japan unless it names a zone.
func splitClock(text string) (writtenTime, bool) {
	if strings.ContainsAny(text, "¹²³⁰⁴⁵⁶⁷⁸⁹") {
		return writtenTime{}, false
	}
	text = strings.ToLower(narrow(norm.NFKC.String(text)))
	text = strings.TrimSpace(weekdayForm().ReplaceAllString(text, " "))
	if m := compactTime().FindStringSubmatch(text); m != nil {
		text = m[1] + "t" + m[2] + ":" + m[3] + ":" + max(m[4], "00") + m[5]
	}
	m := clockForm().FindStringSubmatch(text)
	if m == nil {
		return writtenTime{day: text}, true
	}
	hour := atoi(m[4])
	minute := atoi(m[5] + m[8])
	second := atoi(m[6] + m[9])
	if half := m[3] + m[10]; half != "" {
		if hour > 12 || half == "午前" && hour == 12 { // 午前12時 is noon to some and midnight to others
			return writtenTime{}, false
		}
		hour %= 12
		if half == "午後" || half == "pm" {
			hour += 12
		}
	}
	east, ok := zoneMinutes(m[11])
	clock := time.Duration((hour*60+minute-east+9*60)*60+second)*time.Second + time.Duration(atoi((m[7] + "000000000")[:9]))
	day := strings.TrimSpace(m[1] + m[2])
	if hour == 24 && minute == 0 && second == 0 {
		return writtenTime{day, clock - time.Second, true, true}, ok
	}
	return writtenTime{day, clock, true, false}, ok && hour < 24 && minute < 60 && second < 60
}

func zoneMinutes(zone string) (int, bool) {
	switch zone {
	case "", "jst":
		return 9 * 60, true
	case "z", "utc", "gmt":
		return 0, true
	}
	hours, minutes := atoi(zone[1:3]), atoi(strings.TrimPrefix(zone[3:], ":"))
	if zone[0] == '-' {
		return -hours*60 - minutes, hours <= 14 && minutes < 60
	}
	return hours*60 + minutes, hours <= 14 && minutes < 60
}

// parseDay reads a day. The order is "dmy", "mdy", "ymd", or "" if unknown.
func parseDay(text, order string) (date domain.Date, problem domain.Code) {
	var m []string
	is := func(form func() *regexp.Regexp) bool {
		m = form().FindStringSubmatch(text)
		return m != nil
	}
	switch {
	case is(yearFirst), is(compact):
		date = calendarDate(atoi(m[1]), atoi(m[2]), atoi(m[3]))
	case is(eraForm), is(eraCompact):
		date = eraDate(m[1], m[2], atoi(m[3]), atoi(m[4]))
	case is(dayFirst):
		date = calendarDate(atoi(m[3]), monthOf(m[2]), atoi(m[1]))
	case is(monthFirst):
		date = calendarDate(atoi(m[3]), monthOf(m[1]), atoi(m[2]))
	case is(yearLast):
		dmy, mdy := bothOrders(m)
		switch {
		case order == "dmy":
			date = dmy
		case order == "mdy":
			date = mdy
		case dmy != 0 && mdy != 0 && dmy != mdy:
			return 0, "table.unclear_date"
		default:
			date = max(dmy, mdy)
		}
	case is(shortYear):
		return shortYearDate(m[1], m[2], m[4], order)
	}
	if date == 0 {
		return 0, "table.bad_date"
	}
	return date, ""
}

// bothOrders reads a match of yearLast with the day first, and with the month first.
func bothOrders(m []string) (dmy, mdy domain.Date) {
	year := atoi(m[3])
	return calendarDate(year, atoi(m[2]), atoi(m[1])), calendarDate(year, atoi(m[1]), atoi(m[2]))
}

func eraDate(name, year string, month, day int) domain.Date {
	number := atoi(strings.Replace(year, "元", "1", 1))
	for _, e := range eras {
		if strings.Contains(" "+e.names+" ", " "+name+" ") {
			if date := calendarDate(e.start.Time().Year()+number-1, month, day); date >= e.start {
				return date
			}
		}
	}
	return 0
}

// shortYearDate reads 25/03/31 only on the user's word, since its year may also
// be that of an era. As in spreadsheets, years below 50 are after 2000.
func shortYearDate(a, b, c, order string) (domain.Date, domain.Code) {
	if order == "" && b[0] > '9' {
		order = "dmy" // 31-Mar-25
	}
	var year, month, day string
	switch order {
	case "dmy":
		day = a
		month = b
		year = c
	case "mdy":
		month = a
		day = b
		year = c
	case "ymd":
		year = a
		month = b
		day = c
	default:
		return 0, "table.short_year"
	}
	if date := calendarDate(1950+(atoi(year)+50)%100, monthOf(month), atoi(day)); date != 0 && len(year) == 2 {
		return date, ""
	}
	return 0, "table.bad_date"
}

// ParseDate reads a date as a cell may spell it, such as 令和7年3月31日.
func ParseDate(text string) (domain.Date, error) {
	m, ok := splitClock(trim(text))
	date, problem := parseDay(m.day, "")
	if !ok || problem != "" {
		return 0, domain.Refuse("table.bad_date", valueArg(text))
	}
	return domain.DateOf(date.Time().Add(m.clock)), nil
}

// dateColumn is what a column has shown of its dates.
type dateColumn struct {
	order  string
	sought bool
	// known remembers slow spellings, which repeat from row to row.
	known    map[string]moment
	lastText string
	last     domain.Date
	// clock is the time of day of the cell last read.
	clock time.Duration
}

type moment struct {
	day   domain.Date
	clock time.Duration
}

const maxKnownDates = 1 << 15

// Date returns the day in Japan.
func (f *Field) Date() domain.Date {
	f.dates.clock = 0
	text, ok := f.filled()
	if !ok {
		return 0
	}
	if text == f.dates.lastText {
		return f.dates.last
	}
	if date := plainDate(text); date != 0 {
		f.dates.lastText, f.dates.last = text, date
		return date
	}
	if known, ok := f.dates.known[text]; ok {
		f.dates.clock = known.clock
		return known.day
	}
	at, _, ok := f.instant(text)
	if !ok {
		return 0
	}
	if f.dates.known == nil || len(f.dates.known) == maxKnownDates {
		f.dates.known = map[string]moment{}
	}
	day := domain.DateOf(at)
	f.dates.clock = at.Sub(day.Time())
	f.dates.known[strings.Clone(text)] = moment{day, f.dates.clock}
	return day
}

// Clock returns the time of day in Japan of the cell that Date last read. It is 0 if the cell
// had none, and also at midnight, which is how many systems write a plain date.
func (f *Field) Clock() time.Duration { return f.dates.clock }

// Time returns an instant in Japan time, and whether the cell gave a time of
// day. If not, it is the start of the day.
func (f *Field) Time() (at time.Time, timed bool) {
	if text, ok := f.filled(); ok {
		at, timed, _ = f.instant(text)
	}
	return at, timed
}

func (f *Field) instant(text string) (at time.Time, timed, ok bool) {
	if f.hasNoDate(text) {
		return time.Time{}, false, false
	}
	m, ok := splitClock(text)
	date, problem := statedDate(m.day, f.reader.options.DateForm), domain.Code("")
	// Five digits are the days from 1927 to 2173, in a workbook's cell that lost its format.
	maybeSerial := date == 0 && !mayBeEraDigits(text) || f.reader.options.DateForm == "serial"
	if epoch := f.reader.serialEpoch; epoch != 0 && text[0] != '0' && maybeSerial {
		if serial, err := strconv.ParseFloat(text, 64); err == nil && serial >= 1e4 && serial < 1e5 {
			return serialTime(epoch, serial), serial != math.Trunc(serial), true
		}
	}
	if date == 0 {
		date, problem = parseDay(m.day, f.order(m.day))
	}
	if m.midnight && f.bound == Start {
		m.clock += time.Second
	}
	if ok && problem == "" {
		at = date.Time().Add(m.clock)
		if at.Year() <= lastYear {
			return at, m.timed, true
		}
	}
	if problem == "table.bad_date" && f.dates.order != "" && orderShown(m.day) != "" {
		problem = "table.mixed_dates"
	} else if mayBeEraDigits(m.day) {
		problem = "table.date_digits"
	} else if n, whole := plainInteger(text, false); whole && 1e4 <= n && n < 1e5 {
		problem = "table.serial_date" // it may count from 1900 or from 1904
	} else if !ok || problem == "" {
		problem = "table.bad_date"
	}
	f.Refuse(problem)
	return time.Time{}, false, false
}

func serialTime(epoch domain.Date, serial float64) time.Time {
	days := math.Floor(serial)
	return (epoch + domain.Date(days)).Time().Add(time.Duration(math.Round((serial-days)*24*60*60)) * time.Second)
}

// order returns the order of the parts of day: the user's, or else that shown
// by the first date in the column that can be read in only one way.
func (f *Field) order(day string) string {
	if f.reader.options.DateOrder != "" || !yearLast().MatchString(day) {
		return f.reader.options.DateOrder
	}
	d := &f.dates
	if d.order == "" {
		d.order = orderShown(day)
	}
	if d.order == "" && !d.sought {
		d.sought = true
		last := ""
		f.reader.lookAhead(func(cells []string) bool {
			if uint(f.index) < uint(len(cells)) && cells[f.index] != last {
				last = cells[f.index]
				m, _ := splitClock(trim(last))
				d.order = orderShown(m.day)
			}
			return d.order != ""
		})
	}
	return d.order
}

func orderShown(day string) string {
	m := yearLast().FindStringSubmatch(day)
	if m == nil {
		return ""
	}
	switch dmy, mdy := bothOrders(m); {
	case dmy != 0 && mdy == 0:
		return "dmy"
	case mdy != 0 && dmy == 0:
		return "mdy"
	}
	return ""
}
