package table

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// isData reports whether the record just read is a row of data, and fills in its
// ditto marks and merged cells. Whatever else it is, it is checked or refused.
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
	if c := cells[first][0]; (c < '0' || c > '9') && r.isRepeatedHeader(first) {
		return false
	}
	bare := r.lacksRequired()
	if bare && r.isFurniture(first) {
		return false
	}
	if len(r.merges) > 0 {
		r.fillMerged()
		bare = r.lacksRequired()
	}
	labelled, kind := r.readMarks()
	if r.isTotal(labelled, kind, bare) {
		return false
	}
	return r.fitsHeader(first)
}

// readMarks fills in the row's ditto marks, and returns its surest label of a total.
func (r *Reader) readMarks() (labelled *Field, surest label) {
	cells := r.current.cells
	for i, cell := range cells[:min(len(cells), r.width)] {
		if len(cell) < 3 || cell[0]-'0' <= 9 && cell[len(cell)-1]-'0' <= 9 || !isNotable(cell) {
			continue
		}
		f, text := r.fieldAt[i], trim(cell)
		switch {
		case f == nil:
		case f.codes != nil && f.isTranslated(), f.knows != nil && f.knows(text), r.layout.Reads != nil && r.layout.Reads(text):
		case isDitto(text) && i < len(r.above) && !isBlank(r.above[i]):
			cells[i] = r.above[i]
		case isDitto(text) || text == "同左":
			if !f.undeclared {
				f.Refuse("table.ditto")
			}
		case cellAt(r.above, i) == text: // what was data in the row above is so here
		case !f.explained || r.lacksRequired():
			if kind := labelOf(text); kind > surest && !r.fits(r.skips) {
				labelled, surest = f, kind
			}
		}
	}
	return labelled, surest
}

func (r *Reader) fitsHeader(first int) bool {
	cells := r.current.cells
	if len(cells) > r.width && firstFilled(cells[r.width:]) >= 0 {
		if !r.isWorkbook() {
			r.Refuse("table.long_row", domain.Count("cells", len(cells)), domain.Count("columns", r.width))
			return false
		}
		// No separator can have shifted a workbook's cells.
		r.Warn("table.beside_table", valueArg(cells[r.width+firstFilled(cells[r.width:])]))
		r.checkRemarks(cells[r.width:])
		return first < r.width
	}
	if len(cells) < r.width && r.summary.Format == "csv" {
		r.shortRows, r.lastShortRow = r.shortRows+1, r.Row()
		r.Warn("table.short_row")
	}
	return true
}

func (r *Reader) isWorkbook() bool { return r.summary.Source.Sheet != "" }

func (r *Reader) lacksRequired() bool {
	cells := r.current.cells
	for _, i := range r.required {
		if i >= len(cells) || cells[i] == "" || cells[i][0] == ' ' && isBlank(cells[i]) {
			return true
		}
	}
	return false
}

func (r *Reader) isRepeatedHeader(first int) bool {
	cells := r.current.cells
	return len(cells) >= r.width && first < r.width && trim(cells[first]) == trim(r.header[first]) &&
		slices.Equal(cells[first+1:r.width], r.header[first+1:r.width])
}

var (
	noteMarks  = []string{"#", "※", "＊", "*", "注", "（注", "(注", "出典", "出所", "以上", "以下余白", "該当なし", "該当データなし", "Note", "Source:"}
	pageNumber = lazy.Regexp(`(?i)(page|ページ|頁|\bp)[ .:]*\d+( ?(/|of) ?\d+)?|\d+( ?/ ?\d+)? ?(頁|ページ)|^- ?\d+ ?-$|\d+:\d\d(:\d\d)?`)
)

// pageText is a row's text without what changes from one printed page to the next.
func pageText(cells []string) string {
	var text strings.Builder
	for _, cell := range cells {
		if cell != "" {
			text.WriteString(pageNumber().ReplaceAllString(narrow(trim(cell)), ""))
		}
	}
	return strings.Join(strings.Fields(text.String()), "")
}

// isFurniture reports whether a row that is too bare to be data is a note, a page
// number, or a title or header that comes again on a further page.
func (r *Reader) isFurniture(first int) bool {
	cells := r.current.cells
	text := trim(cells[first])
	alone := firstFilled(cells[first+1:]) < 0
	if text == "\x1a" && alone { // the end-of-file mark of older systems
		return true
	}
	if (alone || len(r.pageRows) > 0) && r.repeatsPage() {
		return true
	}
	if slices.ContainsFunc(r.fields, func(f *Field) bool { return f.holdsAmounts() && f.isNumber() }) {
		return false
	}
	isNote := slices.ContainsFunc(noteMarks, func(mark string) bool { return strings.HasPrefix(text, mark) })
	switch {
	case isNote && (alone || countFilled(cells) == 2 && len(r.required) > 2) && labelOf(text) == noLabel:
		r.Warn("table.note_skipped", valueArg(text))
	case !alone || !isUnitNote(text):
		return false
	}
	r.checkRemarks(cells)
	return true
}

func (r *Reader) repeatsPage() bool {
	text := pageText(r.current.cells)
	return text == "" || slices.Contains(r.pageRows, text)
}

func (f *Field) isNumber() bool {
	_, ok := f.peek()
	return ok && f.index >= 0
}

// merge is a block of merged cells, of which only the first holds the value. Columns count from 0.
type merge struct {
	top, bottom, left, right int
	value                    string
}

// fillMerged gives the row the value of each cell that is merged with it from above. A name
// is meant for each of the rows. An amount may be meant for only one, so its getter refuses it.
func (r *Reader) fillMerged() {
	row := r.Row()
	for r.nextMerge < len(r.merges) && r.merges[r.nextMerge].top <= row {
		if m := r.merges[r.nextMerge]; m.top == row && m.bottom > row && m.left < min(r.width, len(r.current.cells)) {
			m.value = r.current.cells[m.left]
			r.openMerges = append(r.openMerges, m)
		}
		r.nextMerge++
	}
	r.openMerges = slices.DeleteFunc(r.openMerges, func(m merge) bool { return m.bottom < row })
	for _, m := range r.openMerges {
		for len(r.current.cells) <= m.left {
			r.current.cells = append(r.current.cells, "")
		}
		// A value hidden under a merged cell is not what the reader of the sheet sees.
		r.current.cells[m.left] = m.value
		if f := r.fieldAt[m.left]; f != nil && m.top < row {
			f.mergedRow = row
		}
	}
}
