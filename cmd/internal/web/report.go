package web

import (
	"html/template"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
)

// This file and the template "part" draw reports/layout on a page.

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

// CellLink returns the address that explains a cell, or a blank if the cell shows no figure.
func (o origin) CellLink(cell layout.Cell) string {
	switch {
	case cell.Figure != "":
		return o.Explain(cell.Figure)
	case cell.Earlier != "":
		return origin{AsOf: cell.EarlierDate, KnownAt: o.KnownAt}.Explain(cell.Earlier)
	}
	return ""
}

// linkedPart is what the template "part" draws: a part of a report, and where its figures lead.
type linkedPart struct {
	origin
	layout.Part
}

// Linked returns a part whose figures come from this origin.
func (o origin) Linked(part layout.Part) linkedPart { return linkedPart{o, part} }

// tablePart returns a table that shows no figures of the books, such as a model's.
func tablePart(t *layout.Table) linkedPart { return linkedPart{Part: layout.Part{Table: t}} }

// cellAt returns a blank for a column that a row leaves out.
func cellAt(row layout.Row, column int) layout.Cell {
	if column < len(row.Cells) {
		return row.Cells[column]
	}
	return layout.Cell{}
}

// svg lays a picture out for a width, in points. Its text keeps its size, so a narrow one stays legible.
func svg(p *layout.Picture, width float64) template.HTML {
	return template.HTML(chart.SVG(p.Chart, p.Title, width, p.Height)) // which escapes all its text
}

// report is a set of results, ready to draw.
type report struct {
	origin
	layout.Report
	// Figures lists every figure, since the sections show only those that a reader expects.
	Figures []figure.Figure
}

func (w pageWriter) report(derived results.Results, from origin, options layout.Options) *report {
	options.Lang, options.OnPage = w.Lang, true
	return &report{from, layout.Compose(&derived, options), derived.Figures}
}

// Findings returns the items of one of the report's callouts of findings, in its words and order.
func (r *report) Findings(part string) []string {
	if callout := r.Part(part).Callout; callout != nil {
		return callout.Items
	}
	return nil
}
