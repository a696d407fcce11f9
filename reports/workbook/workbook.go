// Package workbook writes a filing as an xlsx workbook: a sheet for each
// section, in whole yen, and one with every figure and its formula. That holds
// values only, where the workbook of the disclosure forms has formulas too. No text,
// whoever typed it, becomes a formula.
package workbook

import (
	"fmt"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Write returns the workbook in one language. stamp is nil for figures that
// are not a filing. The same arguments give the same bytes.
func Write(r *results.Results, stamp *layout.Stamp, lang domain.Lang) ([]byte, error) {
	report := layout.Compose(r, layout.Options{Lang: lang, InYen: true, Stamp: stamp})
	r = r.WithReview()
	b := &book{file: excelize.NewFile(), words: layout.In(lang), styles: map[cellStyle]int{}}
	properties := &excelize.DocProperties{Title: report.Title, Creator: "Isewan"}
	for i, section := range report.Sections {
		s := b.sheet(domain.Code("workbook.sheet."+section.ID), 58, numberWidth, numberWidth, numberWidth)
		if i > 0 {
			s.line(section.Title, titleStyle)
		} else {
			s.line(report.Company, boldStyle)
			s.line(report.Title, titleStyle)
			s.line(report.BaseDate, cellStyle{})
			if stamp != nil {
				properties.Created = stamp.Prepared.Time.UTC().Format(time.RFC3339)
				s.line(b.words.Say("workbook.log", domain.Count("size", r.KnownAt), domain.Text("root", stamp.Root)), cellStyle{})
			}
		}
		for _, part := range section.Parts {
			s.part(part)
		}
	}
	b.list("workbook.sheet.figures", figuresTable(b.words, r), 40, 52, 21, 12, 70, 70)
	b.list("workbook.sheet.rules", rulesTable(b.words, r), 44, 60, 21, 14, 90)
	return b.close(properties)
}

func (b *book) close(properties *excelize.DocProperties) ([]byte, error) {
	b.check(b.file.SetDocProps(properties))
	out, err := b.file.WriteToBuffer()
	b.check(err)
	b.check(b.file.Close())
	if b.err != nil {
		return nil, fmt.Errorf("writing a workbook: %w", b.err)
	}
	return out.Bytes(), nil
}

func (s *sheet) part(part layout.Part) {
	if part.Picture != nil {
		return
	}
	s.row++
	switch {
	case part.Table != nil:
		s.table(part.Table)
	case part.Callout != nil:
		s.line(part.Callout.Title, boldStyle)
		s.paragraphs(part.Callout.Text)
		s.paragraphs(part.Callout.Items...)
	case part.Tiles != nil:
		for _, tile := range part.Tiles {
			s.writeRow(layout.Row{Cells: []layout.Cell{{Text: tile.Label}, tile.Value, {Text: tile.Unit}}, Style: layout.Total})
		}
	default:
		s.paragraphs(part.Text, part.Note)
		s.paragraphs(part.Bullets...)
	}
}

func (s *sheet) table(t *layout.Table) {
	title := t.Title
	if t.Title == "" {
		title = t.Unit
	} else if t.Unit != "" {
		title = s.words.Say("filing.aside", domain.Text("text", t.Title), domain.Text("aside", t.Unit))
	}
	s.line(title, boldStyle)
	s.columns = t.Columns
	if t.HasHeader() {
		s.header(t)
	}
	for _, row := range t.Rows {
		s.writeRow(row)
	}
	s.paragraphs(t.Notes...)
}

// list makes a sheet of one table, whose header stays in view.
func (b *book) list(name domain.Code, t *layout.Table, widths ...float64) {
	s := b.sheet(name, widths...)
	s.table(t)
	b.check(b.file.SetPanes(s.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

// figuresTable lists every figure with its formula, by name and then with numbers.
func figuresTable(w layout.Writer, r *results.Results) *layout.Table {
	t := w.NewTable("", 6, "workbook.name", "workbook.label", "filing.value", "workbook.origin", "workbook.formula", "workbook.working")
	values := map[string]string{}
	for _, rule := range r.Rules {
		values[rule.Key()] = rules.Show(rule.Rule)
	}
	for _, f := range r.Figures {
		values[string(f.Name)] = domain.Grouped(string(f.Value))
		origin := ""
		if f.Entered {
			origin = w.Say("filing.entered.value")
		}
		row := t.Add(wording.Printable(string(f.Name)), w.Label(f.Name), w.Figure(f, 1), origin,
			wording.Printable(f.Expand(func(name string) string { return name })),
			wording.Printable(f.Expand(func(name string) string { return values[name] })))
		row.Cells[2].Value, row.Cells[2].Unit = f.Value, f.Unit
	}
	for _, absent := range r.Absent {
		cells := []string{wording.Printable(string(absent.Name)), w.Label(absent.Name), w.Say("filing.absent"), ""}
		if len(absent.Lacks) > 0 {
			cells = append(cells, w.Message(absent.Lacks[0]))
		}
		t.Add(cells...).Style = layout.Aside
	}
	return t
}

// rulesTable lists the rules by the keys that formulas use.
func rulesTable(w layout.Writer, r *results.Results) *layout.Table {
	t := w.NewTable("", 5, "workbook.name", "workbook.label", "filing.value", "filing.rule.status", "workbook.citation")
	for _, rule := range r.Rules {
		citation := wording.Printable(rules.Citation(rule.Rule, w.Lang))
		t.Add(rule.Key(), w.Message(rules.Label(rule.ID)), rules.Show(rule.Rule), w.Say(rule.Status.Label()), citation)
	}
	return t
}
