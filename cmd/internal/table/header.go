package table

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
)

// fold reduces a name to what tells it from others: its letters and digits, in
// one case and width.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		r = unicode.ToLower(r)
		switch {
		case r == 'ō': // as in Tōkyō
			return 'o'
		case unicode.IsLetter(r), unicode.IsDigit(r):
			return r
		}
		return -1
	}, norm.NFKC.String(name))
}

// loosen gives one spelling to the endings that Japanese headers vary, as in
// 契約No. and 契約番号, or 計上年月日 and 計上日. It takes a folded name, and
// marks the result apart from those.
func loosen(name string) string {
	for _, ending := range [...][2]string{{"年月日", "日"}, {"日付", "日"}, {"no", "番号"}, {"id", "番号"}, {"cd", "番号"}, {"コード", "番号"}} {
		if stem, found := strings.CutSuffix(name, ending[0]); found && !isASCII([]byte(stem)) {
			return "~" + stem + ending[1]
		}
	}
	return "~" + name
}

// maxHeaderRow ends the search for a header among blank rows.
const maxHeaderRow = 100_000

// heading is a row taken as the header of a layout.
type heading struct {
	record
	titles []record
	layout *Layout
	// candidates lists, for each of the layout's columns, the cells that name it best.
	candidates       [][]int
	matched, missing int
}

func (h heading) fits() bool { return h.matched > 0 && h.missing == 0 }

func (h heading) beats(other heading) bool {
	if h.fits() != other.fits() {
		return h.fits()
	}
	if h.matched != other.matched {
		return h.matched > other.matched
	}
	if h.matched > 0 {
		return h.missing < other.missing
	}
	return other.layout == nil || len(h.cells) > len(other.cells)
}

// findHeading reads up to the first row that fits a layout. If none does, it
// returns the nearest.
func (r *Reader) findHeading(from source) (heading, error) {
	var best heading
	var titles []record
	for len(titles) <= maxTitleRows && !best.fits() {
		var rec record
		if err := from.next(&rec); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return best, err
		} else if rec.row > maxHeaderRow {
			break
		} else if firstFilled(rec.cells) < 0 {
			continue
		}
		headers := indexHeaders(rec.cells)
		for i := range r.layouts {
			if found := r.match(&r.layouts[i], rec, headers); found.beats(best) {
				best, best.titles = found, titles
			}
		}
		titles = append(titles, rec)
	}
	return best, nil
}

// indexHeaders lists the cells under their folded text, with and without any unit, and loosened.
func indexHeaders(cells []string) map[string][]int {
	index := make(map[string][]int, len(cells))
	for i, cell := range cells {
		if cell == "" || len(cell) > maxCellBytes {
			continue
		}
		name, _ := splitHeader(cell)
		for _, key := range slices.Compact([]string{fold(cell), fold(name), loosen(fold(name))}) {
			index[key] = append(index[key], i)
		}
	}
	delete(index, "")
	delete(index, loosen(""))
	return index
}

// match finds each column: by the user's map, or else by its name, or else by
// its Japanese name, or else by any other alias, or else loosely.
//
// The passes go from the surest name to the vaguest, and each offers the cells still free to
// every column that has none yet. So a vague name of one column never takes a cell from an exact
// name of another. A column that is offered two cells in one pass keeps both, and is refused later.
func (r *Reader) match(layout *Layout, rec record, headers map[string][]int) heading {
	h := heading{record: rec, layout: layout, candidates: make([][]int, len(layout.Columns))}
	taken, mapped := map[int]bool{}, make([]bool, len(layout.Columns))
	for _, header := range r.options.Ignore {
		for _, cell := range headers[fold(header)] {
			taken[cell] = true
		}
	}
	offer := func(i int, loosely bool, names ...string) {
		if mapped[i] || len(h.candidates[i]) > 0 {
			return
		}
		for _, name := range names {
			if _, known := r.folded[name]; !known {
				r.folded[name] = fold(name)
			}
			key := r.folded[name]
			if loosely {
				key = loosen(key)
			}
			for _, cell := range headers[key] {
				if !taken[cell] {
					h.candidates[i] = append(h.candidates[i], cell)
					taken[cell] = true
				}
			}
		}
	}
	for i, column := range layout.Columns {
		header := r.mapped(column, headers)
		offer(i, false, header)
		mapped[i] = header != ""
	}
	for i, column := range layout.Columns {
		offer(i, false, column.Name)
	}
	for i, column := range layout.Columns {
		if len(column.Aliases) > 0 && !isASCII([]byte(column.Aliases[0])) {
			japanese := column.Aliases[0]
			offer(i, false, japanese)
			offer(i, false, japanese+column.Name, column.Name+japanese) // as in 金額 (amount)
		}
		offer(i, false, column.Aliases...)
	}
	for i, column := range layout.Columns {
		offer(i, true, column.Aliases...)
		offer(i, true, column.Fallbacks...)
		if len(h.candidates[i]) > 0 {
			h.matched++
		} else if r.needs(column) {
			h.missing++
		}
	}
	return h
}

// needs reports whether the file itself must have the column.
func (r *Reader) needs(column Column) bool {
	_, given := optionFor(r.options.Set, column)
	return column.Required && !given
}

// mapped returns the header that the user gave for a column. A pair written
// the other way round is understood, if only that way fits the file.
func (r *Reader) mapped(column Column, headers map[string][]int) string {
	if len(r.options.Map) == 0 {
		return ""
	}
	for _, key := range slices.Sorted(maps.Keys(r.options.Map)) {
		name, header := key, r.options.Map[key]
		if headers[fold(header)] == nil && headers[fold(name)] != nil {
			name, header = header, name
		}
		if column.isCalled(name) {
			return header
		}
	}
	return ""
}

// isCalled reports whether name is the column's own, in either language.
func (c Column) isCalled(name string) bool {
	return fold(name) == fold(c.Name) || len(c.Aliases) > 0 && fold(name) == fold(c.Aliases[0])
}

// start finds the header in from, and binds the fields to it.
func (r *Reader) start(from source) error {
	h, err := r.findHeading(from)
	if err != nil {
		return err
	} else if h.layout == nil {
		return domain.Refuse("table.empty")
	}
	r.source = from
	r.header = h.cells
	r.layout = h.layout
	r.current.row = h.row
	r.lastRead = h.row
	r.summary.Layout, r.summary.HeaderRow = h.layout.Name, h.row
	for _, rec := range append(h.titles, h.record) {
		if rec.flaw == "table.bad_bytes" || rec.flaw != "" && rec.row == h.row {
			r.RefuseRow(rec.row, rec.flaw)
		}
	}
	r.findUnit(h)
	for i, column := range h.layout.Columns {
		r.declare(column, h.candidates[i])
	}
	if !h.fits() {
		return nil
	}
	r.checkMap()
	r.bindUndeclared()
	r.applyValues()
	r.skips = r.marksOf("skip", r.options.Skip)
	r.negations = r.marksOf("negate", r.options.Negate)
	for _, f := range r.fields {
		if f.required && f.index >= 0 {
			r.required = append(r.required, f.index)
		}
	}
	for _, title := range h.titles {
		if len(h.cells) > 2 && countFilled(title.cells) >= countFilled(h.cells) {
			r.warnAt(domain.Place{Row: title.row}, "table.above_header")
		}
	}
	return nil
}

func (r *Reader) declare(column Column, cells []int) {
	field := &Field{reader: r, name: column.Name, index: -1, required: column.Required, money: column.Amount}
	switch {
	case len(cells) > 1:
		r.Refuse("table.column_twice", domain.Text("column", column.Name),
			domain.Text("first", r.headerAt(cells[0])), domain.Text("second", r.headerAt(cells[1])))
	case len(cells) == 1:
		field.bind(cells[0])
	case r.needs(column):
		names := column.Name
		if len(column.Aliases) > 0 {
			names += " (" + column.Aliases[0] + ")"
		}
		r.Refuse("table.column_missing", domain.Text("names", names), domain.Text("column", column.Name),
			domain.Text("found", clip(strings.Join(r.header, ", "), 200)))
	}
	r.fields = append(r.fields, field)
}

// checkMap refuses a pair of the user's map that took no effect.
func (r *Reader) checkMap() {
	headers := indexHeaders(r.header)
	for _, name := range slices.Sorted(maps.Keys(r.options.Map)) {
		header := r.options.Map[name]
		if !slices.ContainsFunc(r.layout.Columns, func(column Column) bool {
			return r.Field(column.Name).Present() && (column.isCalled(name) || column.isCalled(header) && r.mapped(column, headers) == name)
		}) {
			r.Refuse("table.bad_map", domain.Text("column", name), domain.Text("header", header))
		}
	}
}

// bindUndeclared makes a field of each other column. One that gives each row's
// unit or currency cannot be ignored, so the reader itself attends to it.
func (r *Reader) bindUndeclared() {
	r.width = len(r.header)
	for isBlank(r.header[r.width-1]) {
		r.width--
	}
	declared := make([]bool, r.width)
	for _, f := range r.fields {
		if f.Present() {
			declared[f.index] = true
		}
	}
	for i, header := range r.header[:r.width] {
		if _, note := findUnitNote(header); declared[i] || note && startsAsNote(header) {
			continue
		}
		field := &Field{reader: r, undeclared: true}
		field.name, _ = splitHeader(r.headerAt(i))
		field.bind(i)
		r.fields = append(r.fields, field)
		field.explained = slices.ContainsFunc(r.options.Ignore, func(name string) bool {
			return fold(name) == fold(field.header) || fold(name) == fold(field.name)
		})
		if field.explained {
			continue
		}
		switch fold(header) {
		case "unit", "units", "単位", "金額単位":
			r.unitField = field
		case "currency", "ccy", "currencycode", "通貨", "通貨コード":
			r.currencyField = field
		}
	}
}

// headerAt returns a column's header, or its letter if it has none.
func (r *Reader) headerAt(i int) string {
	if header := trim(r.header[i]); header != "" {
		return clip(header, 100)
	}
	letter, _ := excelize.ColumnNumberToName(i + 1) // i is below maxColumns
	return letter
}
