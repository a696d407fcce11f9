package pdf

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/chart"
)

// Table is rows of text under a header. Columns size themselves and cells wrap.
// A long table, or even one row, breaks across pages under a repeated header.
type Table struct {
	Title string
	// Unit is set at the right above the table, such as "Million yen".
	Unit string
	// Columns without any titles make a table without a header.
	Columns []Column
	Rows    []Row
	Notes   []string
}

// Column is one column of a table.
type Column struct {
	Title string
	// Numeric sets it to the right, and keeps its cells from wrapping.
	Numeric bool
}

// Row is one row of a table. Cells may be fewer than the columns.
type Row struct {
	Cells []string
	Style RowStyle
	// Indent is the first cell's depth.
	Indent int
}

// RowStyle is a row's weight within its table.
type RowStyle int

// The styles of a row.
const (
	Plain  RowStyle = iota
	Total           // bold and tinted
	Group           // a bold label for the rows below
	Aside           // muted
	header          // white on navy
)

// Cells returns a plain row.
func Cells(cells ...string) Row { return Row{Cells: cells} }

const (
	cellInset   = 5.0
	cellPadding = 2.0
	indentWidth = 9.0
	// A row of up to shortRow lines is not split.
	shortRow = 12
	// A table that is split leaves at least leastRows on its first page and on its last.
	leastRows = 3
)

func (r Row) font() chart.Font {
	font := cellFont
	switch r.Style {
	case Total:
		font.Bold = true
	case Group:
		font.Bold, font.Colour = true, chart.Navy
	case Aside:
		font.Colour = chart.Muted
	case header:
		font = chart.Font{Size: 7.2, Bold: true, Colour: chart.White}
	}
	return font
}

// breaks returns how the row's text is cut into the pieces that a line never parts.
func (r Row) breaks() func(string) []string {
	if r.Style == header {
		return phrases
	}
	return words
}

// fitting returns a header's font, made a little smaller if that keeps every phrase whole.
func (s setter) fitting(head Row, widths []float64) chart.Font {
	const smallest = 5.5
	font := head.font()
	for i, title := range head.Cells {
		if phrase, _ := s.extent(phrases, title, font); phrase > widths[i]-2*cellInset+0.01 {
			font.Size = max(smallest, font.Size*(widths[i]-2*cellInset)/phrase)
		}
	}
	return font
}

// indent returns the space before the text of the given cell.
func (r Row) indent(column int) float64 {
	if column > 0 {
		return 0
	}
	return float64(min(max(r.Indent, 0), 6)) * indentWidth
}

// strips sets the caption and the header, then the rows, then the notes. The caption
// and header are kept with the first row, and the last row with the notes. Every
// row carries a copy of the caption and header, which paginate draws if that row
// comes first on a page. A header taller than a third of a page is not repeated.
func (t Table) strips(s setter) []strip {
	head := Row{Style: header}
	t.Columns = slices.Clone(t.Columns)
	for _, row := range t.Rows {
		t.Columns = append(t.Columns, make([]Column, max(0, len(row.Cells)-len(t.Columns)))...)
	}
	for _, column := range t.Columns {
		head.Cells = append(head.Cells, column.Title)
	}
	widths := t.widths(s, head)
	top := []strip{{height: 0.5, draw: func(c canvas) { c.rule(0, 0.4, chart.Rule) }}}
	if slices.ContainsFunc(head.Cells, func(title string) bool { return title != "" }) {
		top = t.row(s, head, widths)
	}
	continued := t.Title
	if continued != "" {
		continued = s.words.Say("display.continued", domain.Text("title", t.Title))
	}
	resume := slices.Concat(t.caption(s, continued), top)
	if heightOf(resume) > textHeight/3 {
		resume = nil
	}
	var body []strip
	for _, row := range t.Rows {
		body = append(body, t.row(s, row, widths)...)
	}
	for i := range body {
		body[i].resume = resume
		body[i].keep = body[i].keep || i < len(body)-1 && (i < leastRows-1 || i >= len(body)-leastRows)
	}
	strips := append(kept(slices.Concat(t.caption(s, t.Title), top)...), body...)
	strips[len(strips)-1].keep = len(t.Notes) > 0
	if len(t.Notes) > 0 {
		strips = append(strips, kept(space(3))...)
	}
	for _, note := range t.Notes {
		strips = append(strips, s.lines(note, noteFont, 0, textWidth)...)
	}
	return append(strips, space(blockGap+2))
}

func (t Table) caption(s setter, title string) []strip {
	if title == "" && t.Unit == "" {
		return nil
	}
	unitFont := s.shrunk(t.Unit, anchored(noteFont, chart.End), textWidth/2)
	lines := s.lines(title, captionFont, 0, textWidth-s.width(t.Unit, unitFont)-blockGap)
	return append(lines, strip{height: max(2, leading(noteFont)+2-heightOf(lines)), draw: func(c canvas) {
		c.write(textWidth, -min(heightOf(lines), leading(noteFont)+0.5), t.Unit, unitFont)
	}})
}

// row returns one strip, or for a tall row a strip for each line.
func (t Table) row(s setter, row Row, widths []float64) []strip {
	font := row.font()
	if row.Style == Group && len(row.Cells) == 1 {
		widths = []float64{textWidth}
	} else if row.Style == header {
		font = s.fitting(row, widths)
	}
	cells, count := make([][]string, len(row.Cells)), 1
	for i, cell := range row.Cells {
		breaks := row.breaks()
		if i == 0 && len(row.Cells) > 1 {
			breaks = phrases // a row's label is a title too
		}
		cells[i] = s.wrapAt(breaks, cell, font, widths[i]-2*cellInset-row.indent(i))
		count = max(count, len(cells[i]))
	}
	step := count
	if count > shortRow {
		step = 1
	}
	var strips []strip
	for first := 0; first < count; first += step {
		above, below := 0.0, 0.0
		if first == 0 {
			above = cellPadding
		}
		if first+step == count {
			below = cellPadding
		}
		height := above + float64(step)*leading(font) + below
		strips = append(strips, strip{height: height, keep: row.Style == Group, draw: func(c canvas) {
			row.background(c, height, below > 0)
			for i, lines := range cells {
				x, font := cellInset+row.indent(i), font
				if t.Columns[i].Numeric {
					x, font.Anchor = widths[i]-cellInset, chart.End
				}
				for n := first; n < min(first+step, len(lines)); n++ {
					c.write(x, above+float64(n-first)*leading(font), lines[n], font)
				}
				c = c.moved(widths[i], 0)
			}
		}})
	}
	return together(strips, 0)
}

func (r Row) background(c canvas, height float64, last bool) {
	overlap := seam
	if last {
		overlap = 0
	}
	switch r.Style {
	case header:
		c.box(textWidth, height+overlap, chart.Navy)
		return
	case Total:
		c.box(textWidth, height+overlap, panel)
	}
	if last {
		c.rule(height-0.2, 0.4, chart.Rule)
	}
}
