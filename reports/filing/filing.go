// Package filing sets a filing as a PDF, with its figures document attached.
package filing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
	"github.com/isewan/isewan/reports/wording"
)

// Filing is a draft or published filing.
type Filing struct {
	Results *results.Results
	Stamp   layout.Stamp
	// Figures is the figures document as the log keeps it. It is attached unchanged.
	Figures []byte
}

// PDF returns the filing in one language, followed by any appendix, such as a
// model's report. The same filing gives the same bytes. It is safe to set both
// languages at once.
func (f Filing) PDF(lang domain.Lang, appendix ...pdf.Block) ([]byte, error) {
	report, words := layout.Compose(f.Results, layout.Options{Lang: lang, Stamp: &f.Stamp}), wording.In(lang)
	heading := words.Say("filing.header", domain.Text("title", report.Title), domain.Text("date", display.In(lang).Date(f.Results.AsOf)))
	d := pdf.Document{
		Lang: lang, Title: heading, Author: report.Company, Date: cmp.Or(f.Stamp.Approved.Time, f.Stamp.Prepared.Time),
		Header: report.Company, HeaderRight: heading,
		Footer: words.Say("filing.footer", domain.Text("id", f.Stamp.ID), domain.Word("state", f.Stamp.State()),
			domain.Count("size", f.Results.KnownAt), domain.Text("root", f.Stamp.Root)),
		Attachments: []pdf.Attachment{{Name: event.FiguresFile, Bytes: f.Figures}},
	}
	if f.Results.Sample {
		d.Header = words.Say("filing.sample_header", domain.Text("company", report.Company))
	}
	if f.Stamp.Draft() {
		d.Mark = words.Say("filing.draft_mark")
	}
	d.Add(pdf.Title{Above: report.Company, Text: report.Title, Below: report.BaseDate})
	for i, section := range report.Sections {
		if i > 0 {
			d.Add(pdf.PageBreak{UnlessFree: roomForASection}, pdf.Heading(section.Title))
		}
		for _, part := range section.Parts {
			d.Add(block(part))
		}
		if i == 0 {
			d.Add(pdf.Contents{Title: words.Say("filing.contents")}, pdf.PageBreak{})
		}
	}
	if len(appendix) > 0 {
		d.Add(pdf.PageBreak{})
		d.Add(appendix...)
	}
	return d.Render()
}

// roomForASection is the share of a page that must be free for a section to start on it.
const roomForASection = 0.45

// Figures returns the figures document attached to one of our filings. It
// reports false for any other file.
func Figures(file []byte) ([]byte, bool) { return pdf.Attached(file, event.FiguresFile) }

func block(part layout.Part) pdf.Block {
	switch {
	case part.Table != nil:
		if part.Table.Narrow {
			return halved(Table(*part.Table))
		}
		return Table(*part.Table)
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
	}
	return pdf.Paragraph(part.Text)
}

var styles = map[layout.Style]pdf.RowStyle{layout.Total: pdf.Total, layout.Group: pdf.Group, layout.Aside: pdf.Aside}

// Table returns a table of the layout as a block.
func Table(t layout.Table) pdf.Table {
	out := pdf.Table{Title: t.Title, Unit: t.Unit, Notes: t.Notes}
	for _, column := range t.Columns {
		out.Columns = append(out.Columns, pdf.Column(column))
	}
	for _, row := range t.Rows {
		cells := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			cells[i] = cell.Text
		}
		out.Rows = append(out.Rows, pdf.Row{Cells: cells, Style: styles[row.Style], Indent: row.Indent})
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
	t.Columns, t.Rows = slices.Concat(t.Columns, []pdf.Column{{}}, t.Columns), t.Rows[:half]
	return t
}
