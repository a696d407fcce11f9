package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/isewan/isewan/domain"
)

// Field is one column. Its getters read its cell in the current row. A blank
// gives the zero value, and is a fault if the column is required. A cell that
// cannot be read gives the zero value, and is recorded as a fault. Read an
// amount only once in each row, since it is added to the column's total.
type Field struct {
	reader       *Reader
	name, header string
	index        int // -1 if the file lacks it
	required     bool
	undeclared   bool
	used         bool
	refusedRow   int
	// money marks a column that was declared as an amount.
	money bool
	// explained is set if the user has said what the column means for a row.
	explained bool
	// ignored is set if what the user has said is that it means nothing.
	ignored bool

	// derive gives the cell of a column that is not simply one of the file's.
	derive func() string
	// codes translates the file's own values. numbered is set if some of those are numbers.
	codes    map[string]string
	numbered bool

	// isID and knows record how the caller reads the column: as an id, or as one of a set of names.
	isID  bool
	knows func(name string) bool
	// namesTotals is set once a cell of the column has labelled a total.
	namesTotals bool
	long        longNumbers
	// key is the value that the header of a spread column stands for.
	key string
	// mergedRow is the last row whose cell came from a merged cell above it.
	mergedRow int
	bound     Bound

	// doubt is why the column's unit is not known. It matters only if an amount is read.
	doubt   domain.Message
	stated  unit
	unit    domain.Yen
	percent bool
	tally   tally

	dates dateColumn
	known *knownNames
}

// Name returns the declared name, or for an extra column its header without any unit.
func (f *Field) Name() string { return f.name }

// Header returns the header as the file has it.
func (f *Field) Header() string { return f.header }

// Present reports whether the file has the column, or the user has given its value.
func (f *Field) Present() bool { return f.index >= 0 || f.derive != nil }

// Blank reports whether the cell is empty, or only a dash.
func (f *Field) Blank() bool { return isEmpty(f.cell()) }

func (f *Field) cell() string {
	text := f.Written()
	if f.codes != nil {
		if ours, ok := f.codes[codeKey(text)]; ok {
			return ours
		}
	}
	return text
}

// Written returns the cell before any translation of codes.
func (f *Field) Written() string {
	if f.derive != nil {
		return f.derive()
	}
	if cells := f.reader.current.cells; uint(f.index) < uint(len(cells)) {
		return trim(cells[f.index])
	}
	return ""
}

// filled returns the cell unless it is blank or too long.
func (f *Field) filled() (string, bool) {
	if !f.Present() {
		return "", false
	}
	f.used = true
	text := f.cell()
	switch {
	case isEmpty(text):
		if f.required {
			f.Refuse("table.blank")
		}
		return "", false
	case len(text) > maxCellBytes:
		f.Refuse("table.cell_too_long", domain.Count("limit", maxCellBytes))
		return "", false
	case text[0] == '#' && strings.HasPrefix(text, shownNegative):
		f.Refuse("table.shown_sign", valueArg(strings.TrimPrefix(text, shownNegative)))
		return "", false
	case text[0] == '#' && isSpreadsheetError(text):
		f.Refuse("table.error_cell")
		return "", false
	}
	return text, true
}

// Text returns the cell as typed, without the space around it. The string
// shares memory with its neighbours: clone those that are kept from a long file.
func (f *Field) Text() string {
	text, _ := f.filled()
	return text
}

// Refuse records a fault in the cell, unless it already has one. The cell's
// text fills the placeholder {value}.
func (f *Field) Refuse(code domain.Code, args ...domain.Arg) {
	if row := f.reader.Row(); f.refusedRow != row || row == 0 {
		f.refusedRow = row
		f.tally.spoilt = true
		f.reader.refuseAt(f.place(), code, f.withValue(args)...)
	}
}

// Warn is as Reader.Warn, for the cell. Its text fills the placeholder {value}.
func (f *Field) Warn(code domain.Code, args ...domain.Arg) {
	if earlier := f.reader.warned[faultKey{code, f.place().Column}]; earlier != nil {
		earlier.rows++
		return
	}
	f.reader.warnAt(f.place(), code, f.withValue(args)...)
}

func (f *Field) place() domain.Place {
	if !f.Present() {
		return domain.Place{Row: f.reader.Row(), Column: f.name}
	}
	return domain.Place{Row: f.reader.Row(), Column: f.header}
}

func (f *Field) withValue(args []domain.Arg) []domain.Arg {
	for _, arg := range args {
		if arg.Name == "value" {
			return args
		}
	}
	return append([]domain.Arg{valueArg(f.cell())}, args...)
}

// trim removes white space, and the invisible marks that come with pasted text.
func trim(text string) string {
	if text == "" || text[0]-'!' < utf8.RuneSelf-'!' && text[len(text)-1]-'!' < utf8.RuneSelf-'!' {
		return text
	}
	return trimWide(text)
}

func trimWide(text string) string {
	// Lead bytes E4 to E9 begin kanji, which most Japanese cells begin and end with.
	if n := len(text); n >= 3 && text[0]-0xe4 < 6 && text[n-3]-0xe4 < 6 {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || '\u200b' <= r && r <= '\u200f'
	})
}

func isEmpty(text string) bool {
	if len(text) > 3 {
		return false
	}
	switch text {
	case "", "-", "－", "−", "―", "—", "–", "‐", "ー", "ｰ":
		return true
	}
	return false
}

// uncalculated stands for a workbook's formula that was saved without its result.
const uncalculated = "#FORMULA!"

// shownNegative precedes a positive number that its format shows as a negative one.
const shownNegative = "#SIGN!"

func isSpreadsheetError(text string) bool {
	switch text {
	case "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", uncalculated:
		return true
	}
	return len(text) > 2 && strings.Trim(text, "#") == ""
}
