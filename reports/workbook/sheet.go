package workbook

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rivo/uniseg"
	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
)

// book is a workbook being written. It keeps the first error.
type book struct {
	file   *excelize.File
	words  layout.Writer
	styles map[cellStyle]int
	sheets int
	// placed lists the cells that hold a figure.
	placed []placed
	err    error
}

func (b *book) check(err error) { b.err = cmp.Or(b.err, err) }

// cellStyle is how a cell looks.
type cellStyle struct {
	bold, wrap, right bool
	size              float64
	ink, fill         chart.Colour
	indent            int
	format            string
}

var (
	titleStyle  = cellStyle{bold: true, size: 14, ink: chart.Navy}
	boldStyle   = cellStyle{bold: true, ink: chart.Navy}
	headerStyle = cellStyle{bold: true, wrap: true, ink: chart.White, fill: chart.Navy}
	rowStyles   = map[layout.Style]cellStyle{
		layout.Total: {bold: true, fill: chart.Mist},
		layout.Group: boldStyle,
		layout.Aside: {ink: chart.Muted},
	}
)

func (b *book) styleID(style cellStyle) int {
	if id, known := b.styles[style]; known {
		return id
	}
	made := &excelize.Style{
		Font:      &excelize.Font{Bold: style.bold, Size: cmp.Or(style.size, 10), Color: fmt.Sprintf("%06X", style.ink)},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: style.wrap, Indent: style.indent},
		// The text format keeps text as text even when a reader edits the cell.
		CustomNumFmt: new(cmp.Or(style.format, "@")),
	}
	if style.right {
		made.Alignment.Horizontal = "right"
	}
	if style.fill != 0 {
		made.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fmt.Sprintf("%06X", style.fill)}}
	}
	id, err := b.file.NewStyle(made)
	b.check(err)
	b.styles[style] = id
	return id
}

// sheet is a worksheet being filled from the top.
type sheet struct {
	*book
	name    string
	row     int
	columns []layout.Column
	widths  []float64
}

// numberWidth holds a number of exactDigits. A narrower column would show ### for it.
const numberWidth = 21

const lineHeight = 14.0

func (b *book) sheet(name domain.Code, widths ...float64) *sheet {
	return b.sheetNamed(b.words.Say(name), widths...)
}

func (b *book) sheetNamed(name string, widths ...float64) *sheet {
	s := &sheet{book: b, name: name, row: 1}
	b.sheets++
	if b.sheets == 1 {
		b.check(b.file.SetSheetName(b.file.GetSheetName(0), s.name))
	} else {
		_, err := b.file.NewSheet(s.name)
		b.check(err)
	}
	for _, width := range widths {
		s.addColumn(width)
	}
	b.check(b.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	const a4 = 9
	b.check(b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{
		Size: new(a4), Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0),
	}))
	return s
}

func (s *sheet) addColumn(width float64) {
	s.widths = append(s.widths, width)
	column, err := excelize.ColumnNumberToName(len(s.widths))
	s.check(err)
	s.check(s.file.SetColWidth(s.name, column, column, width))
}

// makeRoom gives each cell of the row a column, and the row the height of its
// wrapped text, which not every spreadsheet works out for itself.
func (s *sheet) makeRoom(texts []string) {
	lines := 1
	for i, text := range texts {
		if i == len(s.widths) {
			s.addColumn(numberWidth)
		}
		lines = max(lines, (uniseg.StringWidth(text)-1)/int(s.widths[i])+1)
	}
	if lines > 1 {
		s.check(s.file.SetRowHeight(s.name, s.row, min(lineHeight*float64(lines), excelize.MaxRowHeight)))
	}
}

func (s *sheet) at(column int, style cellStyle) string {
	name, err := excelize.CoordinatesToCellName(column+1, s.row)
	s.check(err)
	s.check(s.file.SetCellStyle(s.name, name, name, s.styleID(style)))
	return name
}

// text fills a cell. What is too long for one is cut visibly; figures.json has it whole.
func (s *sheet) text(column int, text string, style cellStyle) {
	const most = excelize.TotalCellChars / 2 // a character may take two UTF-16 units
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most-1]) + "…"
	}
	s.check(s.file.SetCellStr(s.name, s.at(column, style), text))
}

// line writes a row of text that runs on over its neighbours, unless it is blank.
func (s *sheet) line(text string, style cellStyle) {
	if text != "" {
		s.text(0, text, style)
		s.row++
	}
}

// paragraphs wraps each text across the first four columns.
func (s *sheet) paragraphs(texts ...string) {
	const perLine = 115
	for _, text := range texts {
		if text != "" {
			s.check(s.file.MergeCell(s.name, fmt.Sprint("A", s.row), fmt.Sprint("D", s.row)))
			s.check(s.file.SetRowHeight(s.name, s.row, min(lineHeight*float64(uniseg.StringWidth(text)/perLine+1), excelize.MaxRowHeight)))
			s.line(text, cellStyle{wrap: true})
		}
	}
}

func (s *sheet) header(t *layout.Table) {
	for i, column := range t.Columns {
		style := headerStyle
		style.right = column.Numeric
		s.text(i, column.Title, style)
	}
	s.makeRoom(t.Titles())
	s.row++
}

// exactDigits is as many digits as a spreadsheet's number keeps.
const exactDigits = 15

func (s *sheet) writeRow(row layout.Row) {
	wrapped := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		style := rowStyles[row.Style]
		style.right = cell.Value != "" || i < len(s.columns) && s.columns[i].Numeric
		if i == 0 {
			style.indent = row.Indent
		}
		// A longer number stays text, so that no digit is lost.
		if digits := len(strings.Trim(string(cell.Value), "-")); digits == 0 || digits > exactDigits {
			style.wrap = row.Style != layout.Group
			if style.wrap {
				wrapped[i] = cell.Text
			}
			s.text(i, cell.Text, style)
			continue
		}
		style.format = s.numberFormat(cell)
		at := s.at(i, style)
		s.check(s.file.SetCellDefault(s.name, at, string(cell.Value)))
		if name := cmp.Or(cell.Figure, cell.Earlier); name != "" {
			s.placed = append(s.placed, placed{s.name, at, name, cell.Figure == ""})
		}
	}
	s.makeRoom(wrapped)
	s.row++
}

// numberFormat shows a number as the PDF does. A percentage holds its number of percent.
func (s *sheet) numberFormat(cell layout.Cell) string {
	mark, digits := "", "#,##0"
	if cell.Entered {
		mark = s.words.Say("filing.entered_mark")
	}
	if _, decimals, found := strings.Cut(string(cell.Value), "."); found {
		digits += "." + strings.Repeat("0", len(decimals))
	}
	if cell.Unit == figure.InPercent {
		digits += `"%"`
	}
	before := func(text string) string {
		if text == "" {
			return ""
		}
		return `"` + text + `"`
	}
	format := before(mark) + digits + ";" + before(mark+strings.TrimSuffix(s.words.Count(-1), "1")) + digits
	if cell.Unit == figure.InYen {
		format += ";" + before(mark+s.words.Nil())
	}
	return format
}
