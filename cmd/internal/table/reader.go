package table

import (
	"context"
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
	glimpse *Glimpse // may be nil

	given  *meteredReader
	text   *decoder // nil for a workbook
	source source
	spools []*spool

	stated statedLayout
	// unpacked is set once a file has been taken out of a zip archive.
	unpacked bool
	// held is a record that was read ahead, or heldErr the failure to read it.
	held    *record
	heldErr error

	layout *Layout
	header []string
	// qualified has each header after that of its group, if the header has two rows.
	qualified []string
	width     int // of the header, without trailing blanks
	// pageRows is the text of the titles and headers, which each printed page may repeat.
	pageRows []string
	fields   []*Field
	// parts are the columns that the user joined, and fieldAt has the field of each of the file's columns.
	parts, fieldAt           []*Field
	unitField, currencyField *Field
	main                     *Field // see mainField
	required                 []int  // the indexes of those columns
	across                   *spread
	watches                  []*watch

	units
	// above is the last row of data. fresh is set while that is still the current row.
	above     []string
	fresh     bool
	suspected *suspectRow
	unmarked  unmarkedTotals
	// merges are in the order of their top rows. Those before nextMerge have been reached.
	merges, openMerges      []merge
	nextMerge               int
	hiddenRows              bool
	shortRows, lastShortRow int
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
	if r.fresh {
		r.checkRowRead()
	}
	for r.err == nil && !r.ended {
		r.faulted, r.negated = false, false
		if r.across == nil && !r.nextRow() {
			continue
		}
		if r.across != nil && !r.across.step() {
			if r.nextRow() {
				r.across.next = 0
			}
			continue
		}
		if len(r.skips) > 0 && r.isMarked(r.skips) {
			r.skipRow()
			continue
		}
		r.negated = len(r.negations) > 0 && r.isMarked(r.negations)
		r.checkUnread()
		r.summary.Rows++
		return true
	}
	return false
}

// nextRow reads a record, and reports whether it is data.
func (r *Reader) nextRow() bool {
	if r.fresh {
		r.above, r.current.cells = r.current.cells, r.above
	}
	err := r.read(&r.current)
	r.fresh = err == nil && r.isData()
	if errors.Is(err, io.EOF) {
		r.ended = true
		r.checkEnd()
	} else if err != nil {
		r.err = err
	}
	return r.fresh
}

func (r *Reader) read(into *record) error {
	if r.held != nil {
		*into, r.held = *r.held, nil
		if r.heldErr != nil {
			return r.heldErr
		}
	} else if err := r.source.next(into); err != nil {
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

// checkEnd makes the checks that need all the rows.
func (r *Reader) checkEnd() {
	orphanTotal := r.checkWaitingTotals()
	r.warnOfUnmarkedTotals()
	r.checkLateUnits()
	r.checkSightings()
	for _, f := range r.fields {
		f.checkLongNumbers()
	}
	r.reportMarks("table.rows_skipped", r.skips)
	r.reportMarks("table.rows_negated", r.negations)
	// What is left of its last amount would pass for a smaller one.
	if r.shortRows == 1 && r.lastShortRow == r.lastRead && r.summary.Rows > 1 && r.text != nil && r.text.midLine {
		r.RefuseRow(r.lastRead, "table.cut_short")
	}
	switch {
	case r.summary.Rows > 0 || r.Failed():
	case r.layout.MayBeEmpty && !orphanTotal:
		r.Warn("table.no_rows")
	default:
		r.RefuseRow(0, "table.no_rows")
	}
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
	s.Source.SHA256 = r.given.digest.hex()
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
	if main := r.mainField(); main != nil && main.index >= 0 {
		s.Unit = main.Unit()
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
