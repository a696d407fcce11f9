package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// A column that is not read may be a column of marks whatever its header says. That shows only
// in its values taken together: D and C alone are debit and credit, but beside A and B they are grades.

// fewValues is the most different values that a column of marks has.
const fewValues = 12

// sighting is one of a column's values.
type sighting struct {
	text string
	// row is the first that has it beside an amount above nil, or 0.
	row int
}

// sides are the ways to mark the rows that count as they stand, and those that count against them.
var sides = []struct {
	plain, contrary string
	// alone is set if the contrary mark is clear even where the other rows are left blank.
	alone bool
}{
	{"dr", "cr", true}, {"debit", "credit", true}, {"借", "貸", true}, {"黒", "赤", true}, {"プラス", "マイナス", true},
	{"d", "c", false}, {"s", "h", false}, {"+", "-", false}, {"正", "負", false}, {"増", "減", false}, {"増額", "減額", false},
	{"出金", "入金", false}, {"出", "入", false},
}

var (
	markNumber = lazy.Regexp(`^\d{1,2}[ :._)]*([^\d :._)])`)
	cancelMark = lazy.Regexp(`^[^未非]{0,4}(取消し?|取り消し|キャンセル|トリケシ|削除|抹消)(済み?|分)?$|^(cxl|canc|cancel|cancellation|delete)$`)
	// foreignMark is written as markOf leaves it, with a hyphen for a long vowel.
	foreignMark = lazy.Regexp(`^((米|豪|香港|us ?)?(ドル|\$|dollars?)|ユ-ロ|英?ポンド|人民元|外貨|€|£|euros?)(建て?)?$`)
	isoCode     = lazy.Regexp(`^[a-z]{3}$`)
	yenMarks    = strings.Fields("jpy yen 円 日本円 円貨 邦貨 円建 円建て ¥")
)

// markOf gives a value one spelling, and drops the number from such as 9:取消.
func markOf(text string) string {
	return strings.TrimSuffix(markNumber().ReplaceAllString(strings.ToLower(narrow(norm.NFKC.String(text))), "$1"), ".")
}

// sight notes a value of the current row, for as long as the column has few.
func (w *watch) sight(text string) {
	at := slices.IndexFunc(w.seen, func(s sighting) bool { return s.text == text })
	switch {
	case at >= 0:
	case len(w.seen) == fewValues:
		w.seen, w.varied = nil, true
		return
	default:
		at = len(w.seen)
		w.seen = append(w.seen, sighting{text: strings.Clone(text)})
	}
	if r := w.field.reader; w.seen[at].row == 0 && r.mainAmount() > 0 {
		w.seen[at].row = r.Row()
	}
}

// checkSightings judges, once all rows are read, each unread column that has few values.
func (r *Reader) checkSightings() {
	for _, w := range r.watches {
		if w.refused || w.field.used && !w.marked {
			continue
		}
		for _, s := range w.seen {
			code := w.doubtAmongOthers(s.text)
			if s.row == 0 || code == "" || code == unreadCurrency && r.accountsFor(code) {
				continue
			}
			if w.marked {
				r.warnAt(domain.Place{Row: s.row, Column: w.field.header}, "table.mark_missed", valueArg(s.text))
			} else {
				r.refuseUnread(w, s.row, code, s.text)
			}
			break
		}
	}
}

// doubtAmongOthers returns what a value may do to its row, given the column's other values.
func (w *watch) doubtAmongOthers(text string) domain.Code {
	var marks, filled []string
	for _, s := range w.seen {
		marks = append(marks, markOf(s.text))
		if !isEmpty(s.text) {
			filled = append(filled, markOf(s.text))
		}
	}
	mark := markOf(text)
	signed := w.meaning != nil && w.meaning.code == unreadSign
	for _, side := range sides {
		other := func(m string) bool { return m != side.plain && m != side.contrary }
		if mark == side.contrary && !slices.ContainsFunc(filled, other) && (side.alone || signed || slices.Contains(marks, side.plain)) {
			return unreadSign
		}
	}
	isYen := func(m string) bool { return slices.Contains(yenMarks, m) }
	switch {
	case isEmpty(text):
		return ""
	case tellingWords()[mark] != "":
		return tellingWords()[mark]
	case cancelMark().MatchString(mark):
		return unreadStatus
	case foreignMark().MatchString(mark), !isYen(mark) && isoCode().MatchString(mark) && slices.ContainsFunc(marks, isYen):
		return unreadCurrency
	case w.marked && w.meaning != nil && len(filled) > 1 && !slices.Contains(w.meaning.plain, mark):
		return w.meaning.code // one value that no option names is the ordinary one, but two cannot both be
	}
	return ""
}
