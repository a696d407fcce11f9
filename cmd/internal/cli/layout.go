package cli

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// This file draws reports/layout on the terminal.

// printSections writes the body of a report.
func (a *app) printSections(report layout.Report) {
	for i, section := range report.Sections {
		if i > 0 && section.Title != "" {
			a.printParagraph(section.Title, strings.Repeat("=", uniseg.StringWidth(section.Title)))
		}
		for _, part := range section.Parts {
			a.printPart(part)
		}
	}
}

// printPart leaves out pictures, and also warnings, which commands write to standard error.
func (a *app) printPart(part layout.Part) {
	switch {
	case part.Table != nil:
		a.printLine("")
		a.printTables(indentedAndFolded(*part.Table))
	case part.Tiles != nil:
		tiles := plainTable(1)
		for _, tile := range part.Tiles {
			tiles.Add(tile.Label, tile.Value.Text, tile.Unit)
		}
		a.printLine("")
		a.printTables(tiles)
	case part.Callout != nil && part.Callout.Items == nil:
		a.printParagraph(part.Callout.Text)
	case part.Bullets != nil:
		a.printParagraph(part.Bullets...)
	case part.Text+part.Note != "":
		a.printParagraph(part.Text + part.Note)
	}
}

// printParagraph writes lines after a blank one.
func (a *app) printParagraph(lines ...string) {
	a.printLine("")
	for _, line := range lines {
		a.printLine(line)
	}
}

// indentedAndFolded shows the depth of a table's rows by spaces, and folds the
// long titles of its columns onto two lines.
func indentedAndFolded(t layout.Table) *layout.Table {
	const longTitle = 12
	out := &layout.Table{Title: t.Title, Unit: t.Unit, Columns: slices.Clone(t.Columns), Notes: t.Notes}
	second := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		first, rest := "", column.Title
		if at := strings.LastIndex(rest[:min(len(rest), len(rest)/2+4)], " "); len(rest) > longTitle && at > 0 {
			first, rest = rest[:at], rest[at+1:]
		}
		out.Columns[i].Title, second[i] = first, rest
	}
	out.Add(second...)
	for _, row := range t.Rows {
		cells := row.Texts()
		cells[0] = strings.Repeat("  ", 1+row.Indent) + cells[0]
		out.Add(cells...)
	}
	return out
}

// newTable starts a table of text under a header.
func (a *app) newTable(titles ...domain.Code) *layout.Table {
	return a.NewTable("", len(titles), titles...)
}

// plainTable starts a table without a header, whose column of that index holds numbers.
func plainTable(numeric int) *layout.Table {
	return &layout.Table{Columns: append(make([]layout.Column, numeric), layout.Column{Numeric: true})}
}

// printTables writes tables with a blank line between them.
func (a *app) printTables(tables ...*layout.Table) {
	for i, t := range tables {
		if i > 0 {
			a.printLine("")
		}
		if t.Unit != "" {
			a.printLine(strings.TrimSpace(t.Title + " (" + t.Unit + ")"))
		} else if t.Title != "" {
			a.printLine(t.Title)
		}
		for _, line := range slices.Concat(alignedRows(t), t.Notes) {
			a.printLine(line)
		}
	}
}

// alignedRows returns a table's header and rows, with each cell padded to the
// widest of its column. A Japanese character takes two places on the screen.
func alignedRows(t *layout.Table) (lines []string) {
	var rows [][]string
	if t.HasHeader() {
		rows = headerRows(t.Titles())
	}
	for _, row := range t.Rows {
		rows = append(rows, row.Texts())
	}
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = wording.Printable(cell)
			widths[i] = max(widths[i], uniseg.StringWidth(row[i]))
		}
	}
	for _, row := range rows {
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			row[i] = cell + padding
			if i < len(t.Columns) && t.Columns[i].Numeric {
				row[i] = padding + cell
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(row, "  "), " "))
	}
	return lines
}

// headerRows returns the titles as one row, or as two if any has a second line.
func headerRows(titles []string) [][]string {
	above := make([]string, len(titles))
	for i, title := range titles {
		if first, second, found := strings.Cut(title, "\n"); found {
			above[i], titles[i] = first, second
		}
	}
	if strings.Join(above, "") == "" {
		return [][]string{titles}
	}
	return [][]string{above, titles}
}
