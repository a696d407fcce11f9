package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
	"github.com/xuri/excelize/v2"
)

// Sheet is a table to hand to a user. Its first row is the header.
type Sheet struct {
	Name string
	// Title, if there is one, stands on a row of its own above the header.
	Title string
	Rows  [][]string
	// Numeric marks the columns whose whole numbers are numbers. All else is text.
	Numeric map[int]bool
}

// titled returns the rows, after that of any title.
func (s Sheet) titled() [][]string {
	if s.Title == "" {
		return s.Rows
	}
	title := make([]string, len(s.Rows[0]))
	title[0] = s.Title
	return append([][]string{title}, s.Rows...)
}

// CSV returns the sheet as UTF-8, with the mark that Excel needs if it goes
// beyond ASCII. Text that a spreadsheet would run as a formula gets a leading '.
func (s Sheet) CSV() []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range s.titled() {
		cells := make([]string, len(row))
		for i, cell := range row {
			_, number := plainInteger(cell, false)
			cells[i] = cell
			if !number && strings.IndexAny(strings.TrimSpace(narrow(cell)), "=+-@") == 0 {
				cells[i] = "'" + cell
			}
		}
		_ = w.Write(cells) // to memory
	}
	w.Flush()
	if isASCII(out.Bytes()) {
		return out.Bytes()
	}
	return append([]byte(utf8Set.mark), out.Bytes()...)
}

// Workbook returns the sheets as xlsx. Text columns are formatted as text all
// the way down, so that a policy typed as 00123 keeps its zeros.
func Workbook(sheets ...Sheet) ([]byte, error) {
	book := excelize.NewFile()
	const thousands, text = 3, 49 // built-in number formats
	var errs []error
	style := func(s excelize.Style) int {
		id, err := book.NewStyle(&s)
		errs = append(errs, err)
		return id
	}
	styles := map[bool]int{true: style(excelize.Style{NumFmt: thousands}), false: style(excelize.Style{NumFmt: text})}
	bold := style(excelize.Style{NumFmt: text, Font: &excelize.Font{Bold: true}})
	errs = append(errs, book.SetSheetName("Sheet1", sheets[0].Name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.Name)
		errs = append(errs, err)
		rows := s.titled()
		headerRow := 1 + len(rows) - len(s.Rows)
		for x := range s.Rows[0] {
			column, _ := excelize.ColumnNumberToName(x + 1)
			errs = append(errs, book.SetColStyle(s.Name, column, styles[s.Numeric[x]]))
			width := 8
			for y, row := range rows {
				var value any = row[x]
				if n, whole := plainInteger(row[x], false); whole && s.Numeric[x] {
					value = n
				}
				if y+1 >= headerRow { // a title runs on over the cells beside it
					width = max(width, uniseg.StringWidth(row[x]))
				}
				if row[x] != "" {
					errs = append(errs, book.SetCellValue(s.Name, column+strconv.Itoa(y+1), value))
				}
			}
			errs = append(errs, book.SetColWidth(s.Name, column, column, float64(min(width+5, 120))),
				book.SetCellStyle(s.Name, column+"1", column+strconv.Itoa(headerRow), bold))
		}
		panes := excelize.Panes{Freeze: true, YSplit: headerRow, TopLeftCell: "A" + strconv.Itoa(headerRow+1), ActivePane: "bottomLeft"}
		errs = append(errs, book.SetPanes(s.Name, &panes))
	}
	packed, err := book.WriteToBuffer()
	if err := errors.Join(append(errs, err, book.Close())...); err != nil {
		return nil, err
	}
	return packed.Bytes(), nil
}
