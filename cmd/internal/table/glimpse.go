package table

import (
	"slices"
	"strings"
)

// Bounds on what a glimpse holds.
const (
	glimpsedRows    = 8
	glimpsedColumns = 200
	glimpsedValues  = 2000 // of one column; of a column with more, none is kept
	glimpsedLength  = 100  // characters of a cell
)

// Glimpse is what a file looks like. Read fills in that of a File even if it refuses
// the file, so that a user can be shown it, and offered a way to read it.
type Glimpse struct {
	// Thorough asks for each column's Values, which slows the reading.
	Thorough bool `json:"-"`

	HeaderRow int              `json:"header_row,omitempty"`
	Columns   []GlimpsedColumn `json:"columns"`
	// Rows are the first below the header, with a cell for each of the Columns.
	Rows [][]string `json:"rows"`

	from source
	// first are the records that may be titles, the header or the rows shown. The rest are only counted.
	first  []record
	values []map[string]*GlimpsedValue
}

// GlimpsedColumn is one of a file's columns.
type GlimpsedColumn struct {
	Header string `json:"header"`
	// Column is the name of the layout's column that it was taken for, if any.
	Column string `json:"column,omitempty"`
	// Values are its different cells in the order first met, unless it has very many.
	Values []*GlimpsedValue `json:"-"`
}

// GlimpsedValue is a cell that Count rows have. Cells are those of the first of them.
type GlimpsedValue struct {
	Text  string
	Count int64
	Cells []string
	row   int
}

// Headers returns the file's headers.
func (g *Glimpse) Headers() (headers []string) {
	for _, column := range g.Columns {
		headers = append(headers, column.Header)
	}
	return headers
}

// watch returns a source that shows g, if there is one, the records of another.
func (g *Glimpse) watch(from source) source {
	if g == nil {
		return from
	}
	*g = Glimpse{Thorough: g.Thorough, from: from}
	return g
}

func (g *Glimpse) next(into *record) error {
	err := g.from.next(into)
	switch {
	case err != nil:
	case len(g.first) < maxTitleRows+2*glimpsedRows:
		if firstFilled(into.cells) >= 0 {
			g.first = append(g.first, record{row: into.row, cells: shownCells(into.cells)})
		}
	case g.Thorough:
		g.count(*into)
	}
	return err
}

func shownCells(cells []string) []string {
	shown := make([]string, min(len(cells), glimpsedColumns))
	for i := range shown {
		shown[i] = strings.Clone(clip(trim(cells[i]), glimpsedLength))
	}
	return shown
}

func (g *Glimpse) count(rec record) {
	var kept []string
	for i, cell := range rec.cells[:min(len(rec.cells), glimpsedColumns)] {
		if i == len(g.values) {
			g.values = append(g.values, map[string]*GlimpsedValue{})
		}
		if len(g.values[i]) > glimpsedValues {
			continue
		}
		value := g.values[i][clip(trim(cell), glimpsedLength)]
		if value == nil {
			if kept == nil {
				kept = shownCells(rec.cells)
			}
			value = &GlimpsedValue{Text: kept[i], Cells: kept, row: rec.row}
			g.values[i][value.Text] = value
		}
		value.Count++
		value.row = min(value.row, rec.row)
	}
}

// finish fills in g, if there is one, from what the reader made of the file.
func (g *Glimpse) finish(r *Reader) {
	if g == nil || r.header == nil {
		return
	}
	g.nameColumns(r)
	for _, rec := range g.first {
		if rec.row <= g.HeaderRow {
			continue
		}
		if len(g.Rows) < glimpsedRows {
			cells := make([]string, len(g.Columns))
			copy(cells, rec.cells)
			g.Rows = append(g.Rows, cells)
		}
		if g.Thorough {
			g.count(rec)
		}
	}
	for i, values := range g.values[:min(len(g.values), len(g.Columns))] {
		if len(values) > glimpsedValues {
			continue
		}
		for _, text := range sortedKeys(values) {
			g.Columns[i].Values = append(g.Columns[i].Values, values[text])
		}
		slices.SortStableFunc(g.Columns[i].Values, func(a, b *GlimpsedValue) int { return a.row - b.row })
	}
	g.from, g.first = nil, nil
}

func (g *Glimpse) nameColumns(r *Reader) {
	g.HeaderRow = r.summary.HeaderRow
	var headers []string
	for i := range min(len(r.header), glimpsedColumns) {
		headers = append(headers, strings.Clone(r.headerAt(i)))
	}
	width := filledWidth(r.header)
	// Where no header was recognised, the reader's best row may be a title. The first that is fullest is likelier.
	if !slices.ContainsFunc(r.fields, func(f *Field) bool { return f.index >= 0 }) {
		most := countFilled(r.header)
		for _, rec := range g.first {
			if filled := countFilled(rec.cells); filled > most {
				most, g.HeaderRow = filled, rec.row
				headers, width = rec.cells, filledWidth(rec.cells)
			}
		}
	}
	for _, header := range headers[:min(width, len(headers))] {
		g.Columns = append(g.Columns, GlimpsedColumn{Header: header})
	}
	for _, f := range r.fields {
		if !f.undeclared && uint(f.index) < uint(len(g.Columns)) {
			g.Columns[f.index].Column = f.name
		}
	}
}

func filledWidth(cells []string) int {
	width := len(cells)
	for width > 0 && isBlank(cells[width-1]) {
		width--
	}
	return width
}
