package table

import (
	"context"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Reader goes through the rows of a table.
type Reader struct {
	ctx     context.Context
	options Options
	layouts []Layout
	folded  map[string]string // the layouts' names, which are tried against many rows
	summary Summary

	given  *meteredReader
	text   *decoder // nil for a workbook
	source source
	spools []*spool

	layout                   *Layout
	header                   []string
	width                    int // of the header, without trailing blanks
	fields                   []*Field
	unitField, currencyField *Field
	required                 []int // the indexes of those columns
	// percentTitle is set if a title says that rates are in per cent.
	percentTitle bool
	// leadingTotal is a total row that stands above the rows that it sums.
	leadingTotal *record
	// uncheckedSum is set if a total row that could not be checked holds more than zeros.
	uncheckedSum                         bool
	shortRows, lastShortRow, lastDataRow int
	merges                               []merge
	// serialEpoch is the day that a workbook's date 0 stands for, or 0 for text.
	serialEpoch domain.Date
	// decimal is the file's decimal mark, once something has shown it.
	decimal        byte
	soughtDecimal  bool
	current        record
	lastRead       int // the furthest row read, which may be ahead of the current
	ended, faulted bool

	skips, negations []*mark
	negated          bool // whether the current row's amounts change sign

	unknown    map[codeInColumn]*rowCount
	faults     []domain.Message
	faultCount int
	listed     map[faultKey]int
	warned     map[faultKey]*warning
	warnings   []*warning
	err        error // ends the reading
}

// Layout returns the name of the layout that the header fits.
func (r *Reader) Layout() string { return r.layout.Name }

// Field returns the declared column of that name. If the file or its layout
// lacks the column, the field is blank in every row.
func (r *Reader) Field(name string) *Field {
	for _, f := range r.fields {
		if f.name == name && !f.undeclared {
			return f
		}
	}
	return &Field{reader: r, name: name, index: -1}
}

// Extra returns the undeclared columns, in the file's order, if the layout asks for them.
func (r *Reader) Extra() []*Field {
	return slices.DeleteFunc(slices.Clone(r.fields), func(f *Field) bool {
		return !r.layout.Extra || !f.undeclared || f.explained || f == r.unitField || f == r.currencyField
	})
}

// Row returns the current row's number, as a spreadsheet shows it.
func (r *Reader) Row() int { return r.current.row }

// OK reports whether the current row is without fault so far.
func (r *Reader) OK() bool { return !r.faulted }

// Failed reports whether any fault has been found, so that the file will be refused.
func (r *Reader) Failed() bool { return r.faultCount > 0 || r.err != nil }

// Next moves to the next row of data, and reports whether there is one. It
// passes over blank rows, notes and repeated headers, and checks total rows
// against the amounts read so far: read a row's amounts even to leave it out.
func (r *Reader) Next() bool {
	for r.err == nil && !r.ended {
		r.faulted, r.negated = false, false
		if err := r.read(&r.current); err != nil {
			r.ended = errors.Is(err, io.EOF)
			if !r.ended {
				r.err = err
			} else {
				r.checkEnd()
			}
		} else if r.isData() {
			if r.isMarked(r.skips) {
				r.skipRow()
				continue
			}
			r.negated = r.isMarked(r.negations)
			r.summary.Rows++
			r.lastDataRow = r.current.row
			return true
		}
	}
	return false
}

func (r *Reader) read(into *record) error {
	if err := r.source.next(into); err != nil {
		return err
	}
	r.lastRead = max(r.lastRead, into.row)
	if into.row > maxRows {
		return domain.Refuse("table.too_many_rows", domain.Count("limit", maxRows))
	} else if into.row%4096 == 0 {
		return r.ctx.Err()
	}
	return nil
}

func (r *Reader) isData() bool {
	cells := r.current.cells
	if r.current.flaw != "" {
		r.Refuse(r.current.flaw)
		return false
	}
	first := firstFilled(cells)
	if first < 0 {
		return false
	}
	if c := cells[first][0]; (c < '0' || c > '9') && r.isNotData(first) {
		return false
	}
	if r.lacksRequired() && r.isSparseTotal() {
		return false
	}
	if len(cells) > r.width && firstFilled(cells[r.width:]) >= 0 {
		if r.summary.Format != "xlsx" {
			r.Refuse("table.long_row", domain.Count("cells", len(cells)), domain.Count("columns", r.width))
			return false
		}
		// No separator can have shifted a workbook's cells.
		r.Warn("table.beside_table", valueArg(cells[r.width+firstFilled(cells[r.width:])]))
		return first < r.width
	}
	if len(cells) < r.width && r.summary.Format == "csv" {
		r.shortRows, r.lastShortRow = r.shortRows+1, r.Row()
		r.Warn("table.short_row")
	}
	return true
}

func (r *Reader) lacksRequired() bool {
	cells := r.current.cells
	for _, i := range r.required {
		if i >= len(cells) || cells[i] == "" {
			return true
		}
	}
	return false
}

// checkEnd makes the checks that need all the rows.
func (r *Reader) checkEnd() {
	r.checkLeadingTotal()
	r.checkMerges()
	r.reportMarks("table.rows_skipped", r.skips)
	r.reportMarks("table.rows_negated", r.negations)
	// What is left of its last amount would pass for a smaller one.
	if r.shortRows == 1 && r.lastShortRow == r.lastRead && r.summary.Rows > 1 && r.text.midLine {
		r.RefuseRow(r.lastRead, "table.cut_short")
	}
	switch {
	case r.summary.Rows > 0 || r.Failed():
	case r.layout.MayBeEmpty && !r.uncheckedSum:
		r.Warn("table.no_rows")
	default:
		r.RefuseRow(0, "table.no_rows")
	}
}

// isNotData reports whether the row, whose first filled cell is given, is a
// repeated header, a note or a total.
func (r *Reader) isNotData(first int) bool {
	cells := r.current.cells
	label := trim(cells[first])
	switch {
	case len(cells) >= r.width && first < r.width && strings.TrimPrefix(label, "\ufeff") == trim(r.header[first]):
		return slices.Equal(cells[first+1:r.width], r.header[first+1:r.width])
	case isTotalLabel(label) && r.checkTotal(first):
		return true
	case firstFilled(cells[first+1:]) >= 0:
		return false
	case label == "\x1a": // the end-of-file mark of older systems
		return true
	}
	if u, ok := findUnitNote(label); ok {
		if u.yen != r.summary.Unit || u.second != 0 {
			r.Refuse("table.late_unit", valueArg(label))
		}
		return true
	}
	if slices.ContainsFunc([]string{"#", "※", "注", "（注", "(注", "出典", "出所", "以上", "該当なし", "該当データなし", "Note", "Source:"},
		func(mark string) bool { return strings.HasPrefix(label, mark) }) {
		r.Warn("table.note_skipped", valueArg(label))
		return true
	}
	return false
}

func (r *Reader) finish() (Summary, error) {
	if r.err == nil && r.faultCount == 0 {
		_, r.err = io.Copy(io.Discard, r.given) // the digest covers the whole file
	}
	if err := r.ctx.Err(); err != nil {
		return Summary{}, err
	}
	if r.Failed() {
		return Summary{}, r.fault()
	}
	s := &r.summary
	s.Source.SHA256 = hex.EncodeToString(r.given.digest.Sum(nil))
	s.Source.Encoding = s.Format
	if r.text != nil {
		s.Source.Encoding = r.text.name()
		if r.text.guess != "" {
			r.warnAt(domain.Place{}, "table.guessed_encoding", domain.Text("encoding", r.text.name()), domain.Text("value", r.text.guess))
		}
	}
	var unexplained []string
	for _, f := range r.fields {
		if f.undeclared && !f.used {
			s.Ignored = append(s.Ignored, f.header)
			if !f.explained {
				unexplained = append(unexplained, f.header)
			}
		} else if f.Present() {
			s.Columns = append(s.Columns, Match{f.name, f.header})
			r.summariseAmounts(f)
		}
	}
	if len(unexplained) > 0 && !r.layout.Quiet {
		r.warnAt(domain.Place{}, "table.ignored", domain.Text("columns", clip(strings.Join(unexplained, ", "), 600)))
	}
	for _, w := range r.warnings {
		s.Warnings = append(s.Warnings, w.message)
		if w.rows > 1 {
			place := domain.Place{File: w.message.Place.File, Column: w.message.Place.Column}
			s.Warnings = append(s.Warnings, domain.Say("table.likewise", domain.Count("count", w.rows-1)).At(place))
		}
	}
	return *s, nil
}

func isBlank(cell string) bool { return cell == "" || trim(cell) == "" }

func firstFilled(cells []string) int {
	for i, cell := range cells {
		if !isBlank(cell) {
			return i
		}
	}
	return -1
}

func countFilled(cells []string) int {
	return len(slices.DeleteFunc(slices.Clone(cells), isBlank))
}
