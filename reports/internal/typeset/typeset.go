// Package typeset draws a layout.Report as a PDF. It chooses a block of
// reports/pdf for each part, and that package breaks the lines and pages.
package typeset

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// PDF returns a report as a document of its own.
func PDF(lang domain.Lang, r layout.Report) ([]byte, error) {
	d := Start(lang, r)
	for _, section := range r.Sections[1:] {
		d.Add(Section(section)...)
	}
	return d.Render()
}

// Start returns a document that holds a report's title and its summary.
func Start(lang domain.Lang, r layout.Report) *pdf.Document {
	d := &pdf.Document{Lang: lang, Title: r.Title, Author: r.Company, Header: r.Company, HeaderRight: r.Title, Footer: r.Footer}
	d.Add(pdf.Title{Above: r.Company, Text: r.Title, Below: cmp.Or(r.Subtitle, r.BaseDate)})
	d.Add(blocksOf(r.Sections[0].Parts)...)
	return d
}

// Section returns one of the sections that follow the summary.
func Section(s layout.Section) (blocks []pdf.Block) {
	if s.NewPage {
		blocks = append(blocks, pdf.PageBreak{})
	}
	if s.Title != "" {
		blocks = append(blocks, pdf.Heading(s.Title))
	}
	return append(blocks, blocksOf(s.Parts)...)
}

// Appendix returns a whole report as one section of another document.
func Appendix(r layout.Report) []pdf.Block {
	blocks := []pdf.Block{pdf.Heading(r.Title), pdf.Note(r.Subtitle)}
	for i, s := range r.Sections {
		if i > 0 {
			blocks = append(blocks, pdf.Subheading(s.Title))
		}
		blocks = append(blocks, blocksOf(s.Parts)...)
	}
	return blocks
}

func blocksOf(parts []layout.Part) (blocks []pdf.Block) {
	for _, part := range parts {
		if block := blockOf(part); block != nil {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// blockOf returns nil for an empty part.
func blockOf(part layout.Part) pdf.Block {
	switch {
	case part.Table != nil && part.Table.Narrow:
		return halved(Table(part.Table))
	case part.Table != nil:
		return Table(part.Table)
	case part.Picture != nil:
		p := part.Picture
		return pdf.Figure{Title: p.Title, Chart: p.Chart, Height: p.Height, Note: strings.Join(p.Notes, "\n")}
	case part.Callout != nil:
		return pdf.Callout(*part.Callout)
	case part.Tiles != nil:
		var tiles pdf.Tiles
		for _, t := range part.Tiles {
			tiles = append(tiles, pdf.Tile{Label: t.Label, Value: t.Value.Text, Unit: t.Unit, Notes: t.Notes, Alert: t.Alert})
		}
		return tiles
	case part.Bullets != nil:
		return pdf.List(part.Bullets)
	case part.Note != "":
		return pdf.Note(part.Note)
	case part.Text != "":
		return pdf.Paragraph(part.Text)
	}
	return nil
}

var styles = map[layout.Style]pdf.RowStyle{layout.Total: pdf.Total, layout.Group: pdf.Group, layout.Aside: pdf.Aside}

// Table returns a table as a block.
func Table(t *layout.Table) pdf.Table {
	out := pdf.Table{Title: t.Title, Unit: t.Unit, Notes: t.Notes}
	for _, column := range t.Columns {
		out.Columns = append(out.Columns, pdf.Column(column))
	}
	for _, row := range t.Rows {
		out.Rows = append(out.Rows, pdf.Row{Cells: row.Texts(), Style: styles[row.Style], Indent: row.Indent})
	}
	return out
}

// Tables returns each table as a block.
func Tables(tables []*layout.Table) (out []pdf.Table) {
	for _, t := range tables {
		out = append(out, Table(t))
	}
	return out
}

// halved sets the second half of a long table beside the first.
func halved(t pdf.Table) pdf.Table {
	const worthHalving = 8
	if len(t.Rows) < worthHalving {
		return t
	}
	half := (len(t.Rows) + 1) / 2
	for i, row := range t.Rows[half:] {
		t.Rows[i].Cells = slices.Concat(t.Rows[i].Cells, []string{""}, row.Cells)
	}
	t.Columns = slices.Concat(t.Columns, []pdf.Column{{}}, t.Columns)
	t.Rows = t.Rows[:half]
	return t
}
