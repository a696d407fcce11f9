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
	qualified []string
	// titles stand above the header. pageRows are those and the header's own rows, as the file has them.
	titles, pageRows []record
	layout           *Layout
	spread           *spread
	// joined marks the columns whose candidates are all wanted.
	joined map[int]bool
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
	try := func(rec record, qualified []string, above []record) {
		headers := indexHeaders(rec.cells, qualified)
		for i := range r.layouts {
			if found := r.match(&r.layouts[i], rec, qualified, headers); found.beats(best) {
				best, best.titles = found, above
			}
		}
	}
	if r.stated.names != nil {
		try(record{cells: r.stated.names}, nil, nil)
		return best, nil
	}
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
		if last := len(titles) - 1; last >= 0 && titles[last].row == rec.row-1 {
			s := stack(titles[last], rec)
			try(rec, s.qualified, titles)
			if countFilled(titles[last].cells) > 1 && !slices.ContainsFunc(rec.cells, isValue) {
				try(s.record, s.qualified, append(titles[:last:last], s.groups))
			}
		} else {
			try(rec, nil, titles)
		}
		titles = append(titles, rec)
	}
	best.pageRows = titles
	return best, nil
}

func hasDigit(cell string) bool { return strings.ContainsAny(narrow(cell), "0123456789") }

// isValue reports whether a cell is a plain number, which heads no column.
func isValue(cell string) bool {
	_, ok := plainInteger(trim(cell), true)
	return ok
}

// indexHeaders lists the cells under their folded text: with and without any unit or group, and loosened.
func indexHeaders(cells, qualified []string) map[string][]int {
	index := make(map[string][]int, len(cells))
	for i, cell := range cells {
		if cell == "" || len(cell) > maxCellBytes {
			continue
		}
		name, _ := splitHeader(cell)
		keys := []string{fold(cell), fold(name), loosen(fold(name))}
		if full := cellAt(qualified, i); full != "" && !isValue(cell) {
			name, _ = splitHeader(full)
			keys = append(keys, fold(full), fold(name))
		}
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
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
func (r *Reader) match(layout *Layout, rec record, qualified []string, headers map[string][]int) heading {
	h := heading{record: rec, qualified: qualified, joined: map[int]bool{}, layout: layout, candidates: make([][]int, len(layout.Columns))}
	taken, mapped := map[int]bool{}, make([]bool, len(layout.Columns))
	for _, header := range r.options.Ignore {
		for _, cell := range cellsNamed(header, headers, len(rec.cells)) {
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
		if header == "" {
			continue
		}
		mapped[i] = true
		cells := cellsJoined(header, headers, len(rec.cells))
		h.joined[i] = cells != nil
		if cells == nil {
			cells = cellsNamed(header, headers, len(rec.cells))
		}
		for _, cell := range cells {
			if !isValue(rec.cells[cell]) && (!taken[cell] || h.joined[i]) {
				h.candidates[i], taken[cell] = append(h.candidates[i], cell), taken[cell] || !h.joined[i]
			}
		}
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
	}
	if slices.ContainsFunc(h.candidates, func(cells []int) bool { return len(cells) > 0 }) {
		r.matchAcross(&h, taken)
	}
	for i, column := range layout.Columns {
		if len(h.candidates[i]) > 0 || h.spread.gives(column) {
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
	if h.matched == 0 && countFilled(h.cells) == 1 && r.summary.Format == "csv" {
		return domain.Refuse("table.no_header", valueArg(h.cells[0]))
	}
	if h.fits() && h.row > 0 {
		h = r.readSubheader(h)
	}
	r.header, r.qualified = h.cells, h.qualified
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
		r.declare(column, h, i)
	}
	if !h.fits() {
		return nil
	}
	if h.spread != nil {
		r.bindAcross(h.spread)
	}
	r.checkMap()
	r.bindUndeclared()
	r.applyValues()
	r.skips = r.marksOf("skip", r.options.Skip)
	r.negations = r.marksOf("negate", r.options.Negate)
	r.watchUnread()
	for _, row := range h.pageRows {
		if row.row != h.row || !slices.Equal(row.cells, h.cells) {
			r.pageRows = append(r.pageRows, pageText(row.cells))
		}
	}
	for _, f := range r.fields {
		if f.required && f.index >= 0 && f.key == "" {
			r.required = append(r.required, f.index)
		}
	}
	for _, title := range h.titles {
		if len(h.cells) > 2 && countFilled(title.cells) >= countFilled(h.cells) && slices.ContainsFunc(title.cells, hasDigit) {
			r.warnAt(domain.Place{Row: title.row}, "table.above_header")
		}
	}
	return nil
}

func (r *Reader) declare(column Column, h heading, i int) {
	field := &Field{reader: r, name: column.Name, index: -1, required: column.Required, money: column.Amount, bound: column.Bound}
	switch cells := h.candidates[i]; {
	case h.spread.gives(column):
	case h.joined[i]:
		field.join(cells)
	case len(cells) > 1:
		r.Refuse("table.column_twice", domain.Text("column", column.Name),
			domain.Text("first", r.headerAt(cells[0])), domain.Text("second", r.headerAt(cells[1])),
			domain.Text("left", lettersOf(cells[0])), domain.Text("right", lettersOf(cells[1])))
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
	headers := indexHeaders(r.header, r.qualified)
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
	bound := slices.Concat(r.parts, r.fields)
	for r.width > 1 && isBlank(r.header[r.width-1]) && !slices.ContainsFunc(bound, func(f *Field) bool { return f.index == r.width-1 }) {
		r.width--
	}
	r.fieldAt = make([]*Field, r.width)
	for _, f := range bound {
		if f.index >= 0 {
			r.fieldAt[f.index] = f
		}
	}
	ignored := map[int]bool{}
	if len(r.options.Ignore) > 0 {
		headers := indexHeaders(r.header, r.qualified)
		for _, name := range r.options.Ignore {
			for _, cell := range cellsNamed(name, headers, r.width) {
				ignored[cell] = true
			}
		}
	}
	for i, header := range r.header[:r.width] {
		if _, note := findUnitNote(header); r.fieldAt[i] != nil || header == "-" && r.stated.names != nil || note && startsAsNote(header) {
			continue
		}
		field := &Field{reader: r, undeclared: true}
		field.name, _ = splitHeader(r.headerAt(i))
		field.bind(i)
		r.fields = append(r.fields, field)
		r.fieldAt[i], field.explained = field, ignored[i]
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

// headerAt returns a column's header: after its group's if another column has the same, or its letters if it has none.
func (r *Reader) headerAt(i int) string {
	header := trim(r.header[i])
	if header == "" {
		return lettersOf(i)
	}
	if full := cellAt(r.qualified, i); full != "" && (slices.Index(r.header, r.header[i]) < i || slices.Contains(r.header[i+1:], r.header[i])) {
		header = full
	}
	return clip(header, 100)
}

func lettersOf(column int) string {
	letters, _ := excelize.ColumnNumberToName(column + 1) // it is below maxColumns
	return letters
}
