package workbook

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/layout"
)

// placed is a cell that holds a figure, of the base date or of the earlier one.
type placed struct {
	sheet, cell string
	figure      figure.Name
	earlier     bool
}

// WriteLive returns a report as a workbook, with a sheet for each section, named by its ID. A cell whose
// figure is worked out from other cells has that figure's own formula, so the two cannot disagree.
func WriteLive(report layout.Report, lang domain.Lang, now, earlier *figure.Document) ([]byte, error) {
	b := &book{file: excelize.NewFile(), words: layout.In(lang), styles: map[cellStyle]int{}}
	for i, section := range report.Sections {
		s := b.sheetNamed(section.ID, 72, numberWidth, numberWidth, numberWidth)
		if i == 0 {
			s.line(report.Company, boldStyle)
			s.line(report.Title, titleStyle)
			s.line(report.BaseDate, cellStyle{})
			s.paragraphs(strings.Split(report.Footer, "\n")...)
		}
		s.line(section.Title, titleStyle)
		for _, part := range section.Parts {
			s.part(part)
		}
	}
	for _, at := range b.placed {
		t := translator{cells: b.placed, at: at, document: now}
		if at.earlier {
			t.document = earlier
		}
		if formula := t.cellFormula(); formula != "" {
			b.check(b.file.SetCellFormula(at.sheet, at.cell, formula))
		}
	}
	written, err := b.close(&excelize.DocProperties{Title: report.Title, Creator: "Isewan"})
	if err != nil {
		return nil, err
	}
	return withNumericResults(written)
}

// translator puts one cell's figure into a spreadsheet's terms.
type translator struct {
	cells    []placed
	at       placed
	document *figure.Document
}

// cellFormula is blank for a cell that holds a value.
func (t translator) cellFormula() string {
	f, _ := t.document.Figure(t.at.figure)
	formula, live := t.translate(f)
	switch {
	case !live:
		// A value that stands in several places is typed in the first.
		if first := t.find(f.Name, ""); first != t.at {
			return t.address(first)
		}
		return ""
	case f.Unit == figure.InPercent:
		return "TRUNC(ROUND(" + formula + ",8),1)"
	case strings.ContainsAny(formula, "*/^"):
		return "TRUNC(ROUND(" + formula + ",3))"
	}
	return formula
}

var (
	// arithmetic matches a formula that a spreadsheet can work out, once its references are taken away.
	arithmetic = lazy.Regexp(`^(?:[-0-9.()+−×÷²√ ]|, |min|max|round)*$`)
	signs      = strings.NewReplacer("−", "-", "×", "*", "÷", "/", "²", "^2", "√", "SQRT",
		"min", "MIN", "max", "MAX", "round", "ROUND", " ", "")
	// Sheets' names stand in quotes, and are left as they are.
	unquoted = lazy.Regexp(`'[^']*'|[^']+`)
)

// translate reports whether a figure rests on any cell. What it uses that has no cell is worked in, or else given as a number.
func (t translator) translate(f figure.Figure) (formula string, live bool) {
	if f.Entered || !arithmetic().MatchString(f.Expand(func(string) string { return "" })) {
		return "", false
	}
	formula = f.Expand(func(reference string) string {
		if i := slices.IndexFunc(t.document.Rules, func(r figure.Rule) bool { return r.Key() == reference }); i >= 0 {
			return "(" + t.document.Rules[i].Value.String() + ")"
		}
		if cell := t.find(figure.Name(reference), t.at.sheet); cell.cell != "" {
			live = true
			return t.address(cell)
		}
		used, _ := t.document.Figure(figure.Name(reference))
		inner, restsOnCells := t.translate(used)
		if !restsOnCells {
			return "(" + string(used.Value) + ")"
		}
		live = true
		return "TRUNC(" + inner + ")"
	})
	return unquoted().ReplaceAllStringFunc(formula, func(piece string) string {
		if piece[0] == '\'' {
			return piece
		}
		return signs.Replace(piece)
	}), live
}

// find returns a figure's cell on a sheet, or else its first anywhere.
func (t translator) find(name figure.Name, sheet string) (found placed) {
	for _, cell := range slices.Backward(t.cells) {
		if cell.figure == name && cell.earlier == t.at.earlier && (found.sheet != sheet || found.cell == "" || cell.sheet == sheet) {
			found = cell
		}
	}
	return found
}

func (t translator) address(cell placed) string {
	if cell.sheet == t.at.sheet {
		return cell.cell
	}
	return "'" + cell.sheet + "'!" + cell.cell
}

// withNumericResults lets a reader that does not calculate see the formulas' results as numbers. excelize marks them all as text.
func withNumericResults(workbook []byte) ([]byte, error) {
	in, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, file := range in.File {
		content, err := fs.ReadFile(in, file.Name)
		if err != nil {
			return nil, err
		}
		if strings.HasPrefix(file.Name, "xl/worksheets/") {
			content = bytes.ReplaceAll(content, []byte(` t="str"`), nil)
		}
		member, err := archive.Create(file.Name)
		if err != nil {
			return nil, err
		}
		if _, err := member.Write(content); err != nil {
			return nil, err
		}
	}
	err = archive.Close()
	return out.Bytes(), err
}
