package table

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// DateForms are the ways of writing a date that only the user can vouch for.
var DateForms = []string{"gyymmdd", "reiwa", "heisei", "yymmdd", "serial"}

var partedForm = lazy.Regexp(`^(\d{1,3}) *[-/.年] *(\d{1,2}) *[-/.月] *(\d{1,2}) *日?$`)

// statedDate reads digits in the form that the user named, or returns 0.
//
//	gyymmdd  5070110, where the eras count from 1 for Meiji to 5 for Reiwa
//	reiwa    070110 or 7.1.10, and likewise heisei
//	yymmdd   250110
//	serial   45667, counted as a spreadsheet does from 1900
func statedDate(text, form string) domain.Date {
	var year, month, day int
	if m := partedForm().FindStringSubmatch(text); m != nil {
		year, month = atoi(m[1]), atoi(m[2])
		day = atoi(m[3])
	} else if isDigits(text) && len(text) >= 5 && len(text) <= 7 { // a spreadsheet drops the zero of 070110
		year, month = atoi(text)/10000, atoi(text)/100%100
		day = atoi(text) % 100
	} else {
		return 0
	}
	inEra := func(e era, year int) domain.Date {
		if date := calendarDate(e.start.Time().Year()+year-1, month, day); date >= e.start && year < 100 {
			return date
		}
		return 0
	}
	switch {
	case form == "gyymmdd" && year >= 100 && year/100 <= len(eras):
		return inEra(eras[len(eras)-year/100], year%100)
	case form == "reiwa":
		return inEra(eras[0], year)
	case form == "heisei":
		return inEra(eras[1], year)
	case form == "yymmdd" && year < 100:
		return calendarDate(1950+(year+50)%100, month, day)
	case form == "serial" && len(text) == 5 && isDigits(text):
		return epoch1900 + domain.Date(atoi(text))
	}
	return 0
}

var epoch1900 = domain.NewDate(1899, 12, 30)

// mayBeEraDigits reports whether a number could be a date whose era or century was left out.
func mayBeEraDigits(text string) bool {
	return isDigits(text) && (statedDate(text, "heisei") != 0 || statedDate(text, "yymmdd") != 0 || statedDate(text, "gyymmdd") != 0)
}

// isOpenEnded knows the ways in which systems write that there is no end date.
func isOpenEnded(text string) bool {
	digits := strings.NewReplacer("/", "", "-", "", ".", "").Replace(narrow(text))
	return len(digits) >= 6 && strings.Trim(digits, "9") == "" || isNoDate(text) ||
		text == "無期限" || text == "期限なし" || text == "なし" || strings.EqualFold(text, "open") || strings.EqualFold(text, "none")
}

// isNoDate knows the zeros that a fixed-width system writes for a blank date.
func isNoDate(text string) bool { return text[0] == '0' && strings.Trim(text, "0/-.: ") == "" }

// hasNoDate reports whether an optional date is written as absent.
func (f *Field) hasNoDate(text string) bool {
	return !f.required && (f.bound == End && isOpenEnded(text) || f.bound == Start && isNoDate(text))
}
