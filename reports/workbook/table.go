package workbook

import (
	"fmt"

	"github.com/rivo/uniseg"
	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

// WriteTable returns a workbook of one table, under lines that say where it is from. Its header stays in view.
func WriteTable(t *layout.Table, heading []string, lang domain.Lang) ([]byte, error) {
	b := &book{file: excelize.NewFile(), words: layout.In(lang), styles: map[cellStyle]int{}}
	s := b.sheet("workbook.sheet.table", fittingWidths(t)...)
	for _, line := range heading {
		s.line(line, boldStyle)
	}
	s.row++
	header := s.row
	if t.Title != "" || t.Unit != "" {
		header++
	}
	s.table(t)
	if t.HasHeader() {
		b.check(b.file.SetPanes(s.name, &excelize.Panes{
			Freeze: true, YSplit: header, TopLeftCell: fmt.Sprint("A", header+1), ActivePane: "bottomLeft",
		}))
	}
	return b.close(&excelize.DocProperties{Creator: "Isewan"})
}

// fittingWidths gives each column room for its longest text, up to a width at which text wraps.
func fittingWidths(t *layout.Table) (widths []float64) {
	const least, most, margin = 10, 60, 3
	fit := func(texts []string) {
		for i, text := range texts {
			if i == len(widths) {
				widths = append(widths, least)
			}
			widths[i] = max(widths[i], float64(min(uniseg.StringWidth(text)+margin, most)))
		}
	}
	fit(t.Titles())
	for _, row := range t.Rows {
		fit(row.Texts())
	}
	return widths
}
