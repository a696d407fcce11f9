package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
)

// start finds the header in from, and binds the fields to it.
func (r *Reader) start(from source) error {
	from = r.glimpse.watch(from)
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
	if amount := h.amountInHeader(); amount != "" {
		r.RefuseRow(h.row, "table.header_is_data", valueArg(amount))
		return nil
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
		r.fieldAt[i] = field
		field.ignored, field.explained = ignored[i], ignored[i]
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
	full := cellAt(r.qualified, i)
	if full != "" && (slices.Contains(r.header[:i], r.header[i]) || slices.Contains(r.header[i+1:], r.header[i])) {
		header = full
	}
	return clip(header, 100)
}

func lettersOf(column int) string {
	letters, _ := excelize.ColumnNumberToName(column + 1) // it is below maxColumns
	return letters
}
