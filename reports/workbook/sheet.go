package workbook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// book is a workbook being written. It keeps the first error.
type book struct {
	file   *excelize.File
	words  wording.Words
	styles map[look]int
	sheets int
	err    error
}

func (b *book) check(err error) { b.err = cmp.Or(b.err, err) }

// look is the style of a cell.
type look struct {
	bold, wrap, right bool
	size              float64
	ink, fill         chart.Colour
	indent            int
	format            string
}

var (
	titleLook  = look{bold: true, size: 14, ink: chart.Navy}
	boldLook   = look{bold: true, ink: chart.Navy}
	headerLook = look{bold: true, wrap: true, ink: chart.White, fill: chart.Navy}
	rowLooks   = map[layout.Style]look{layout.Total: {bold: true, fill: chart.Mist}, layout.Group: boldLook, layout.Aside: {ink: chart.Muted}}
)

func (b *book) style(l look) int {
	if id, made := b.styles[l]; made {
		return id
	}
	style := &excelize.Style{
		Font:      &excelize.Font{Bold: l.bold, Size: cmp.Or(l.size, 10), Color: fmt.Sprintf("%06X", l.ink)},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: l.wrap, Indent: l.indent},
		// The text format keeps text as text even when a reader edits the cell.
		CustomNumFmt: new(cmp.Or(l.format, "@")),
	}
	if l.right {
		style.Alignment.Horizontal = "right"
	}
	if l.fill != 0 {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fmt.Sprintf("%06X", l.fill)}}
	}
	id, err := b.file.NewStyle(style)
	b.check(err)
	b.styles[l] = id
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
	s := &sheet{book: b, name: b.words.Say(name), row: 1}
	if b.sheets++; b.sheets == 1 {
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
	b.check(b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}))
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

func (s *sheet) at(column int, l look) string {
	name, err := excelize.CoordinatesToCellName(column+1, s.row)
	s.check(err)
	s.check(s.file.SetCellStyle(s.name, name, name, s.style(l)))
	return name
}

// text fills a cell. What is too long for one is cut visibly; figures.json has it whole.
func (s *sheet) text(column int, text string, l look) {
	const most = excelize.TotalCellChars / 2 // a character may take two UTF-16 units
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most-1]) + "…"
	}
	s.check(s.file.SetCellStr(s.name, s.at(column, l), text))
}

// line writes a row of text that runs on over its neighbours, unless it is blank.
func (s *sheet) line(text string, l look) {
	if text != "" {
		s.text(0, text, l)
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
			s.line(text, look{wrap: true})
		}
	}
}

func (s *sheet) header(columns []layout.Column) {
	if s.columns = columns; !slices.ContainsFunc(columns, func(c layout.Column) bool { return c.Title != "" }) {
		return
	}
	titles := make([]string, len(columns))
	for i, column := range columns {
		titles[i] = column.Title
		l := headerLook
		l.right = column.Numeric
		s.text(i, column.Title, l)
	}
	s.makeRoom(titles)
	s.row++
}

// exactDigits is as many digits as a spreadsheet's number keeps.
const exactDigits = 15

func (s *sheet) put(row layout.Row) {
	wrapped := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		l := rowLooks[row.Style]
		l.right = cell.Value != "" || i < len(s.columns) && s.columns[i].Numeric
		if i == 0 {
			l.indent = row.Indent
		}
		// A longer number stays text, so that no digit is lost.
		if digits := len(strings.Trim(string(cell.Value), "-")); digits == 0 || digits > exactDigits {
			if l.wrap = row.Style != layout.Group; l.wrap {
				wrapped[i] = cell.Text
			}
			s.text(i, cell.Text, l)
			continue
		}
		l.format = s.numberFormat(cell)
		s.check(s.file.SetCellDefault(s.name, s.at(i, l), string(cell.Value)))
	}
	s.makeRoom(wrapped)
	s.row++
}

// numberFormat shows a number as the PDF does. A percentage holds its number of percent.
func (s *sheet) numberFormat(cell layout.Cell) string {
	f, mark, digits := display.In(s.words.Lang), "", "#,##0"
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
	format := before(mark) + digits + ";" + before(mark+strings.TrimSuffix(f.Count(-1), "1")) + digits
	if cell.Unit == figure.InYen {
		format += ";" + before(mark+f.Nil())
	}
	return format
}
