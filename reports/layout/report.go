// Package layout turns the results of a base date into worded sections, tables
// and charts, in the order that templates/layout gives. It knows no medium: the
// PDF, the workbook, the terminal and the pages each draw the same Report.
package layout

import (
	"encoding/json"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
)

// Options says how to word a report.
type Options struct {
	Lang domain.Lang
	// InYen shows whole yen in place of millions. Charts stay in millions.
	InYen bool
	// Brief keeps only the headline results, the warnings and the main tables.
	Brief bool
	// Stamp is nil for figures that are not a filing.
	Stamp *Stamp
}

// Stamp is what makes a set of figures a filing.
type Stamp struct {
	ID event.FilingID
	// Root is the Merkle root of the log, at the size that the results' KnownAt gives.
	Root     string
	Prepared Signature
	// Approved is zero in a draft.
	Approved Signature
	// Acknowledged is the approver's reason for publishing despite warnings.
	Acknowledged string
	// Amends is the published filing that this one replaces, and Before is its figures.
	Amends event.FilingID
	Before []figure.Figure
	// BeforeMethod is the method that derived those figures.
	BeforeMethod int
}

// Signature is who did something, and when.
type Signature struct {
	User string
	Time time.Time
}

// Draft reports whether the filing awaits approval.
func (s *Stamp) Draft() bool { return s.Approved.Time.IsZero() }

// State returns the code of the wording for draft or published.
func (s *Stamp) State() domain.Code {
	if s.Draft() {
		return "filing.draft"
	}
	return "filing.published"
}

// Report is the worded results. Users' text in it has been made printable, but
// is not escaped for any medium.
type Report struct {
	Company, Title, BaseDate string
	// Sections begin with the summary. None is empty.
	Sections []Section
}

// Section is one result, or another chapter.
type Section struct {
	ID, Title string
	Parts     []Part
}

// Part is a piece of a section. Exactly one field is set.
type Part struct {
	Text    string
	Bullets []string
	Callout *Callout
	Tiles   []Tile
	Table   *Table
	Picture *Picture
}

// Callout is something that a reader must not miss.
type Callout struct {
	Title, Text string
	Items       []string
	Warning     bool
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

// Column is one column of a table.
type Column struct {
	Title   string
	Numeric bool
}

// Row is one row of a table. A Group has one cell, and any other row has one for each column.
type Row struct {
	Cells  []Cell
	Style  Style
	Indent int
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
	// Entered marks an amount entered in place of a derived one. Text has the mark.
	Entered bool
}
