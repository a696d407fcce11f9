// Package layout is the one description of what a reader is shown: a Report of
// worded sections, tables and charts. It knows no medium. The PDF, the workbook,
// the terminal and the pages each have one renderer of it.
//
// Compose lays out the results of a base date, in the order that templates/layout
// gives. Any other report, such as a model's, is put together with a Writer.
package layout

import (
	"cmp"
	"encoding/json"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
)

// Report is a worded document. Its text is not escaped for any medium.
type Report struct {
	Company, Title, BaseDate string
	// Subtitle stands in for BaseDate in a report that has none.
	Subtitle string
	// Footer is a line for the foot of each page.
	Footer string
	// Sections begin with the summary, which follows the title without a heading.
	Sections []Section
}

// Add appends a section.
func (r *Report) Add(title string, parts ...Part) *Section {
	r.Sections = append(r.Sections, Section{Title: title, Parts: parts})
	return &r.Sections[len(r.Sections)-1]
}

// Part returns the part with an id, or an empty one if the report lacks it.
func (r Report) Part(id string) Part {
	for _, section := range r.Sections {
		for _, part := range section.Parts {
			if part.ID == id {
				return part
			}
		}
	}
	return Part{}
}

// Section is one result, or another chapter.
type Section struct {
	ID, Title string
	Parts     []Part
	// NewPage starts it on a page of its own, in a medium that has pages.
	NewPage bool
}

// Part is a piece of a section. Besides its ID, at most one field is set. An empty part is not drawn.
type Part struct {
	// ID names a part that a page picks out, such as "warnings".
	ID string
	// Text is a paragraph, and Note is one in small print.
	Text, Note string
	Bullets    []string
	Callout    *Callout
	Tiles      []Tile
	Table      *Table
	Picture    *Picture
}

// Tables returns a part for each table.
func Tables(tables ...*Table) (parts []Part) {
	for _, t := range tables {
		parts = append(parts, Part{Table: t})
	}
	return parts
}

// Callout is something that a reader must not miss.
type Callout struct {
	Title, Text string
	Items       []string
	Warning     bool
	// Lead sets it in larger type, as the first thing to read.
	Lead bool
}

// Tile is a headline result.
type Tile struct {
	Label string
	Value Cell
	Unit  string
	// Notes end with the prior period's value, if there is one.
	Notes []string
	// Alert marks a result that calls for corrective action.
	Alert bool
}

// Picture is a chart with its caption.
type Picture struct {
	Title string
	Chart chart.Chart
	// Height suits a width of 500.
	Height float64
	Notes  []string
}

// Table is rows of cells. Columns without titles mean that it has no header.
type Table struct {
	Title, Unit string
	Columns     []Column
	Rows        []Row
	Notes       []string
	// Narrow marks a long, thin table that may be set in two halves side by side.
	Narrow bool
}

// Add appends a row of text. The row that it returns may be changed until another is added.
func (t *Table) Add(cells ...string) *Row { return t.addCells(texts(cells...)...) }

func (t *Table) addCells(cells ...Cell) *Row {
	t.Rows = append(t.Rows, Row{Cells: cells})
	return &t.Rows[len(t.Rows)-1]
}

// AlignRight marks columns as numeric, counting from 0.
func (t *Table) AlignRight(columns ...int) *Table {
	for _, i := range columns {
		t.Columns[i].Numeric = true
	}
	return t
}

// Titles returns the title of each column.
func (t *Table) Titles() (titles []string) {
	for _, column := range t.Columns {
		titles = append(titles, column.Title)
	}
	return titles
}

// HasHeader reports whether any column has a title.
func (t *Table) HasHeader() bool { return cmp.Or(t.Titles()...) != "" }

// Column is one column of a table.
type Column struct {
	Title   string
	Numeric bool
}

// Row is one row of a table. A Group has one cell, and any other row may have fewer than the columns.
type Row struct {
	Cells  []Cell
	Style  Style
	Indent int
}

// Texts returns the text of each cell.
func (r Row) Texts() (texts []string) {
	for _, cell := range r.Cells {
		texts = append(texts, cell.Text)
	}
	return texts
}

// Style is a row's weight within its table.
type Style string

// The styles of a row, besides the plain one.
const (
	Total Style = "total"
	Group Style = "group" // a label for the rows below
	Aside Style = "aside" // detail that a reader may skip
)

// Cell is one entry of a table.
type Cell struct {
	Text string
	// Value is the number that Text shows, if any; an amount is in whole yen.
	Value json.Number
	Unit  figure.Unit
	// Figure names the base date's figure that it shows, if any, for explain.
	Figure figure.Name
	// Earlier names instead the figure that it shows at an earlier base date, EarlierDate.
	Earlier     figure.Name
	EarlierDate domain.Date
	// Entered marks an amount entered in place of a derived one. Text has the mark.
	Entered bool
}
