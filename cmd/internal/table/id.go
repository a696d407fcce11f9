package table

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// exactDigits is as many digits as a spreadsheet keeps of a number.
const exactDigits = 15

var (
	exponentID = lazy.Regexp(`^\d([.,]\d+)?E\+\d\d$|^\d\.\d+e\+\d\d$`)
	// dateID is what a spreadsheet makes of a code such as 1-2 or 3-25.
	dateID = lazy.Regexp(`^\d{1,2}月\d{1,2}日$|^\d{1,2}-` + spreadsheetMonth + `$|^` + spreadsheetMonth + `-\d\d$`)
)

const spreadsheetMonth = `(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`

// ID is Text for a name that ties rows together, such as a policy number. It refuses
// one that a spreadsheet has damaged, unless the user's codes say what it stands for.
func (f *Field) ID() string {
	text, ok := f.filled()
	if !ok {
		return ""
	}
	f.isID = true
	n := len(text)
	switch last := text[n-1]; {
	case f.codes != nil && f.isTranslated():
	case n > 4 && text[n-3] == '+' && exponentID().MatchString(text):
		f.Refuse("table.digits_lost")
	case (last > '9' || n == len("Mar-25") && text[3] == '-') && looksLikeDate(text):
		f.Refuse("table.id_as_date", domain.Text("keep", f.wayToKeep(text)))
	case last == '0' && n > 2 && text[n-2] == '.' && isDigits(text[:n-2]):
		f.Warn("table.id_as_decimal")
	case n > exactDigits && text[0] != '0' && isDigits(text):
		f.noteLongNumber(text)
	case last == '"' && n > 3 && text[0] == '=' && text[1] == '"':
		return text[2 : n-1] // ="00123" is how exports keep a spreadsheet from dropping zeros
	case last > '9' && f.reader.summary.Rows == 1 && labelOf(text) >= namedTotal: // in later rows the reader sees to it
		f.refuseFirstTotal(text)
	}
	return text
}

func looksLikeDate(text string) bool {
	return len(text) >= len("2-Jan") && len(text) <= len("12月31日") && (text[0] <= '9' || text[1] >= 'a') && dateID().MatchString(text)
}

func (f *Field) refuseFirstTotal(text string) {
	if strings.EqualFold(text, "total") {
		f.Warn("table.named_total")
	} else {
		f.reader.refuseTotal(f.reader.Row(), f, text)
	}
}

// longNumbers counts a column's numbers that are too long for a spreadsheet, and those that end as it would leave them.
type longNumbers struct {
	all, zeroed int
	last        string
	row         int
}

func (f *Field) noteLongNumber(text string) {
	if text == f.long.last {
		return
	}
	f.long.all++
	f.long.last, f.long.row = text, f.reader.Row()
	if strings.Trim(text[exactDigits:], "0") == "" {
		f.long.zeroed++
	}
}

// checkLongNumbers warns of a column in which every long number has only zeros after its 15th digit.
func (f *Field) checkLongNumbers() {
	if f.long.all > 0 && f.long.all == f.long.zeroed {
		f.reader.warnAt(domain.Place{Row: f.long.row, Column: f.header}, "table.id_zeroed", valueArg(f.long.last))
	}
}
