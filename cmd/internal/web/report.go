package web

import (
	"html/template"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// origin is where a page's figures come from: a filing, or else a base date as known at one point.
type origin struct {
	Filing  event.FilingID
	AsOf    domain.Date
	KnownAt domain.Seq
	// Quake is the earthquake of the stress test, if one was named.
	Quake string
}

// Explain returns the address of a figure's derivation. It pins the point in the
// log, so that the page explains the very number that was clicked.
func (o origin) Explain(name figure.Name) string {
	if o.Filing != "" {
		return link("/explain", "figure", name, "filing", o.Filing)
	}
	return link("/explain", "figure", name, "as_of", o.AsOf, "known_at", o.KnownAt, "stress_earthquake", o.Quake)
}

// section, part, tile, grid and picture are those of reports/layout, with links and drawings.
type section struct {
	ID, Title string
	Parts     []part
}

type part struct {
	Text    string
	Bullets []string
	Callout *layout.Callout
	Tiles   []tile
	Grid    *grid
	Picture *picture
}

type tile struct {
	layout.Tile
	Link string
}

type grid struct {
	Title, Unit string
	// Columns is nil for a table without a header.
	Columns []layout.Column
	Width   int
	Rows    []gridRow
	Notes   []string
}

type gridRow struct {
	Style  layout.Style
	Indent int
	Cells  []gridCell
}

type gridCell struct {
	Text, Link string
	Numeric    bool
}

type picture struct {
	Title  string
	Notes  []string
	chart  chart.Chart
	height float64
}

// SVG lays the chart out for a width, in points. Its text keeps its size, so a narrow one stays legible.
func (p *picture) SVG(width float64) template.HTML {
	return template.HTML(chart.SVG(p.chart, p.Title, width, p.height)) // which escapes all its text
}

func newGrid(title, unit string, columns []layout.Column, notes []string) *grid {
	g := &grid{Title: title, Unit: unit, Width: len(columns), Notes: notes}
	if slices.ContainsFunc(columns, func(c layout.Column) bool { return c.Title != "" }) {
		g.Columns = columns
	}
	return g
}

// gridOf returns a table that was made for a PDF.
func gridOf(t pdf.Table) *grid {
	columns := make([]layout.Column, len(t.Columns))
	for i, c := range t.Columns {
		columns[i] = layout.Column{Title: c.Title, Numeric: c.Numeric}
	}
	g := newGrid(t.Title, t.Unit, columns, t.Notes)
	styles := map[pdf.RowStyle]layout.Style{pdf.Total: layout.Total, pdf.Group: layout.Group, pdf.Aside: layout.Aside}
	for _, r := range t.Rows {
		row := gridRow{Style: styles[r.Style], Indent: r.Indent, Cells: make([]gridCell, len(columns))}
		for i, text := range r.Cells[:min(len(r.Cells), len(columns))] {
			row.Cells[i] = gridCell{Text: text, Numeric: columns[i].Numeric}
		}
		g.Rows = append(g.Rows, row)
	}
	return g
}

// report is a set of results, ready to draw.
type report struct {
	origin
	BaseDate string
	Sections []section
	// Figures lists every figure, since the sections show only those that a reader expects.
	Figures  []figure.Figure
	Warnings []string

	// earlier holds the earlier quarters, by the titles that their columns have.
	earlier map[string]results.Prior
}

func (w voice) report(derived *results.Results, from origin, options layout.Options) *report {
	shown := *derived
	shown.Missing, shown.Warnings = slices.Clone(shown.Missing), slices.Clone(shown.Warnings)
	for _, messages := range [][]domain.Message{shown.Missing, shown.Warnings} {
		for i, m := range messages {
			messages[i] = onPage(m)
		}
	}
	options.Lang = w.Lang
	composed := layout.Compose(&shown, options)
	r := &report{origin: from, BaseDate: composed.BaseDate, Figures: derived.Figures}
	r.earlier = map[string]results.Prior{w.format.ShortDate(derived.Prior.AsOf): derived.Prior}
	for _, quarter := range derived.History {
		r.earlier[w.format.ShortMonth(quarter.AsOf)] = quarter
	}
	for _, s := range composed.Sections {
		drawn := section{ID: s.ID, Title: s.Title}
		for _, p := range s.Parts {
			drawn.Parts = append(drawn.Parts, r.part(p))
		}
		r.Sections = append(r.Sections, drawn)
	}
	r.Warnings = r.warningsOf(derived)
	return r
}

func (r *report) part(p layout.Part) part {
	drawn := part{Text: p.Text, Bullets: p.Bullets, Callout: p.Callout}
	for _, t := range p.Tiles {
		drawn.Tiles = append(drawn.Tiles, tile{t, r.linkOf(t.Value)})
	}
	if p.Picture != nil {
		drawn.Picture = &picture{p.Picture.Title, p.Picture.Notes, p.Picture.Chart, p.Picture.Height}
	}
	if t := p.Table; t != nil {
		drawn.Grid = newGrid(t.Title, t.Unit, t.Columns, t.Notes)
		for _, row := range t.Rows {
			cells := make([]gridCell, len(row.Cells))
			for i, cell := range row.Cells {
				if cells[i] = (gridCell{cell.Text, r.linkOf(cell), t.Columns[i].Numeric}); cells[i].Link == "" {
					cells[i].Link = r.linkToEarlier(r.earlier[t.Columns[i].Title], row, cell)
				}
			}
			drawn.Grid.Rows = append(drawn.Grid.Rows, gridRow{row.Style, row.Indent, cells})
		}
	}
	return drawn
}

func (r *report) linkOf(cell layout.Cell) string {
	if cell.Figure == "" {
		return ""
	}
	return r.Explain(cell.Figure)
}

// linkToEarlier links a cell that shows its row's figure at an earlier quarter-end.
func (r *report) linkToEarlier(quarter results.Prior, row layout.Row, cell layout.Cell) string {
	for _, other := range row.Cells {
		if cell.Value != "" && quarter.Figures[other.Figure] == cell.Value {
			return origin{AsOf: quarter.AsOf, KnownAt: r.KnownAt}.Explain(other.Figure)
		}
	}
	return ""
}

// parts returns those of the section with an id.
func (r *report) parts(id string) []part {
	if i := slices.IndexFunc(r.Sections, func(s section) bool { return s.ID == id }); i >= 0 {
		return r.Sections[i].Parts
	}
	return nil
}

// warningsOf finds the warnings in the summary, where they follow what is missing.
func (r *report) warningsOf(derived *results.Results) []string {
	for _, p := range slices.Backward(r.parts("summary")) {
		if p.Callout != nil && p.Callout.Warning && len(derived.Warnings) > 0 {
			return p.Callout.Items
		}
	}
	return nil
}
