// Package workbook writes a filing as an xlsx workbook: a sheet for each
// section, in whole yen, and one with every figure and its formula. It holds
// values only. No text, whoever typed it, becomes a formula.
package workbook

import (
	"fmt"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Write returns the workbook in one language. stamp is nil for figures that
// are not a filing. The same arguments give the same bytes.
func Write(r *results.Results, stamp *layout.Stamp, lang domain.Lang) ([]byte, error) {
	report := layout.Compose(r, layout.Options{Lang: lang, InYen: true, Stamp: stamp})
	b := &book{file: excelize.NewFile(), words: wording.In(lang), styles: map[look]int{}}
	properties := &excelize.DocProperties{Title: report.Title, Creator: "Isewan"}
	for i, section := range report.Sections {
		s := b.sheet(domain.Code("workbook.sheet."+section.ID), 58, numberWidth, numberWidth, numberWidth)
		if i > 0 {
			s.line(section.Title, titleLook)
		} else {
			s.line(report.Company, boldLook)
			s.line(report.Title, titleLook)
			s.line(report.BaseDate, look{})
			if stamp != nil {
				properties.Created = stamp.Prepared.Time.UTC().Format(time.RFC3339)
				s.line(b.words.Say("workbook.log", domain.Count("size", r.KnownAt), domain.Text("root", stamp.Root)), look{})
			}
		}
		for _, part := range section.Parts {
			s.part(part)
		}
	}
	b.figures(r)
	b.rules(r)
	b.check(b.file.SetDocProps(properties))
	out, err := b.file.WriteToBuffer()
	b.check(err)
	if b.check(b.file.Close()); b.err != nil {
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
		s.table(*part.Table)
	case part.Callout != nil:
		s.line(part.Callout.Title, boldLook)
		s.paragraphs(part.Callout.Text)
		s.paragraphs(part.Callout.Items...)
	case part.Tiles != nil:
		for _, tile := range part.Tiles {
			s.put(layout.Row{Cells: []layout.Cell{{Text: tile.Label}, tile.Value, {Text: tile.Unit}}, Style: layout.Total})
		}
	default:
		s.paragraphs(part.Text)
		s.paragraphs(part.Bullets...)
	}
}

func (s *sheet) table(t layout.Table) {
	if t.Unit != "" {
		t.Title = s.words.Say("filing.aside", domain.Text("text", t.Title), domain.Text("aside", t.Unit))
	}
	s.line(t.Title, boldLook)
	s.header(t.Columns)
	for _, row := range t.Rows {
		s.put(row)
	}
	s.paragraphs(t.Notes...)
}

// list starts a sheet of one table, whose header stays in view.
func (b *book) list(name domain.Code, titles []domain.Code, widths ...float64) *sheet {
	s := b.sheet(name, widths...)
	var columns []layout.Column
	for _, title := range titles {
		columns = append(columns, layout.Column{Title: b.words.Say(title)})
	}
	s.header(columns)
	b.check(b.file.SetPanes(s.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	return s
}

// figures lists every figure with its formula, by name and then with numbers.
func (b *book) figures(r *results.Results) {
	s := b.list("workbook.sheet.figures", []domain.Code{
		"workbook.name", "workbook.label", "filing.value", "workbook.origin", "workbook.formula", "workbook.working",
	}, 40, 52, 21, 12, 70, 70)
	values := map[string]string{}
	for _, rule := range r.Rules {
		values[rule.Key()] = rules.Show(rule.Rule)
	}
	for _, f := range r.Figures {
		values[string(f.Name)] = domain.Grouped(string(f.Value))
		value := layout.Cell{Text: display.In(b.words.Lang).Figure(f, 1), Value: f.Value, Unit: f.Unit}
		s.put(layout.Row{Cells: []layout.Cell{
			{Text: wording.Printable(string(f.Name))}, {Text: b.words.Message(results.Label(f.Name))}, value, {Text: b.origin(f)},
			{Text: wording.Printable(f.Expand(func(name string) string { return name }))},
			{Text: wording.Printable(f.Expand(func(name string) string { return values[name] }))},
		}})
	}
	for _, absent := range r.Absent {
		cells := []layout.Cell{{Text: wording.Printable(string(absent.Name))}, {Text: b.words.Message(results.Label(absent.Name))}, {Text: b.words.Say("filing.absent")}, {}}
		if len(absent.Lacks) > 0 {
			cells = append(cells, layout.Cell{Text: b.words.Message(absent.Lacks[0])})
		}
		s.put(layout.Row{Cells: cells, Style: layout.Aside})
	}
}

func (b *book) origin(f figure.Figure) string {
	if f.Entered {
		return b.words.Say("filing.entered.value")
	}
	return ""
}

// rules lists the rules by the keys that formulas use.
func (b *book) rules(r *results.Results) {
	s := b.list("workbook.sheet.rules", []domain.Code{
		"workbook.name", "workbook.label", "filing.value", "filing.rule.status", "workbook.citation",
	}, 44, 60, 21, 14, 90)
	for _, rule := range r.Rules {
		s.put(layout.Row{Cells: []layout.Cell{
			{Text: rule.Key()}, {Text: b.words.Message(rules.Label(rule.ID))}, {Text: rules.Show(rule.Rule)},
			{Text: b.words.Say(rule.Status.Label())}, {Text: wording.Printable(rules.Citation(rule.Rule, b.words.Lang))},
		}})
	}
}
