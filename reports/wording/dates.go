package wording

import (
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/display"
)

// WithFullDates returns the wording of a page or a PDF, in which a date is written as 30 September 2026.
// Otherwise English keeps 2026-09-30, for the terminal and for JSON. Japanese has one form everywhere.
func (w Words) WithFullDates() Words {
	w.fullDates = true
	return w
}

const isoDate, isoMinute = `\d{4}-\d\d-\d\d`, ` \d\d:\d\d`

var (
	anyDate = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(isoDate + `(` + isoMinute + `)?`) })
	// datedValue matches a date, a date and a time, a list of dates, and a name with a date in brackets.
	datedValue = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^` + isoDate + `(` + isoMinute + `|(, ` + isoDate + `)*)$| \(` + isoDate + `\)$`)
	})
)

// holdsDates reports whether an argument gives dates, unless the text quotes it or offers it in a command.
func holdsDates(text string, arg domain.Arg) bool {
	if strings.Count(arg.Value, "-") < 2 || !datedValue().MatchString(arg.Value) {
		return false
	}
	before, _, _ := strings.Cut(text, "{"+arg.Name+"}")
	words := strings.Fields(before)
	inCommand := len(words) > 0 && strings.HasPrefix(words[len(words)-1], "--")
	return !inCommand && !strings.HasSuffix(before, "「") && !strings.HasSuffix(before, `"`)
}

// inFull writes each date in a value, and each time in Japan, as reports do.
func (w Words) inFull(value string) string {
	format := display.In(w.Lang)
	return strings.ReplaceAll(anyDate().ReplaceAllStringFunc(value, func(text string) string {
		if day, err := time.Parse(time.DateOnly, text); err == nil {
			return format.Date(domain.NewDate(day.Date()))
		}
		if minute, err := time.ParseInLocation("2006-01-02 15:04", text, domain.Japan); err == nil {
			return format.Time(minute)
		}
		return text
	}), "日, ", "日、")
}
