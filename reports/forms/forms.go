// Package forms sets a filing on the disclosure forms of Financial Services Agency notice 75 of 2025,
// and adds the annual disclosure tables. Labels are Japanese, and an English reader has a gloss beside each.
package forms

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/reports/workbook"
)

// Forms is what the forms are made from.
type Forms struct {
	// Now and YearBefore have the figures of the disclosure tables, if they are of a year end.
	Now, YearBefore *results.Results
	Stamp           layout.Stamp
	// Movements leads from the one's eligible and required capital to the other's.
	Movements diff.Report
}

// rowsOnAPage is about how many fit. A form starts a new page unless it is likely to fit on this one.
const rowsOnAPage = 40

// PDF returns the forms in millions of yen, cut.
func (f Forms) PDF(lang domain.Lang) ([]byte, error) {
	w := &writer{Forms: f, Writer: layout.In(lang)}
	w.Unit = domain.Million
	report := w.report()
	d := typeset.Start(lang, report)
	d.Date = cmp.Or(f.Stamp.Approved.Time, f.Stamp.Prepared.Time)
	if f.Stamp.Draft() {
		d.Mark = w.Say("filing.draft_mark")
	}
	for _, section := range report.Sections[1:] {
		d.Add(pdf.PageBreak{UnlessFree: min(0.15+float64(len(section.Parts[0].Table.Rows))/rowsOnAPage, 0.9)})
		d.Add(typeset.Section(section)...)
	}
	return d.Render()
}

// Workbook returns the forms in whole yen, with a formula in each total. Beside an entered total stands what its rows give.
func (f Forms) Workbook(lang domain.Lang) ([]byte, error) {
	w := &writer{Forms: f, Writer: layout.In(lang), recomputes: true}
	return workbook.WriteLive(w.report(), lang, &f.Now.Document, &f.YearBefore.Document)
}

type writer struct {
	Forms
	layout.Writer
	recomputes bool
}

// ofTheForms are the findings that a reader of the forms needs.
var ofTheForms = []domain.Code{
	"calc.total_differs", "calc.forms_disagree", "calc.tier_limits", "calc.sensitivity_implausible",
	"calc.tax_effect_above_law", "calc.no_tax_credit", "calc.line_reserves_differ", "calc.row_not_counted", "calc.line_without_risk",
	"calc.tier1_limit",
}

// concernsTheForms includes a row that is taken as nil, because its dash would otherwise pass for the company's word.
func concernsTheForms(m domain.Message) bool {
	isRow := func(arg domain.Arg) bool { return arg.Name == "item" && strings.HasPrefix(arg.Value, "esr_") }
	return slices.Contains(ofTheForms, m.Code) || m.Code == "calc.item_taken_as_nil" && slices.ContainsFunc(m.Args, isRow)
}

func (w *writer) report() layout.Report {
	report := layout.Report{
		Company:  wording.Printable(w.Now.Company),
		Title:    w.Say("forms.title"),
		BaseDate: w.Say("forms.base_date", domain.Text("date", w.Date(w.Now.AsOf))),
		Footer: w.Say("filing.footer", domain.Text("id", w.Stamp.ID), domain.Word("state", w.Stamp.State()),
			domain.Count("size", w.Now.KnownAt), domain.Text("root", w.Stamp.Root)),
	}
	var cover []layout.Part
	if w.Now.Sample {
		cover = append(cover, layout.Part{Callout: &layout.Callout{Text: w.Say("filing.sample")}})
	}
	findings := slices.DeleteFunc(slices.Clone(w.Now.Warnings), func(m domain.Message) bool { return !concernsTheForms(m) })
	if len(findings) > 0 {
		cover = append(cover, layout.Part{Callout: w.Warn(findings)})
	}
	cover = append(cover, layout.Part{Bullets: []string{w.Say("forms.sources"), w.Say("forms.marks"), w.Say("forms.explain")}})
	report.Sections = []layout.Section{{ID: "about", Parts: cover}}
	if w.Now.Basis == results.EconomicValue {
		report.Sections = append(report.Sections, w.ofTheESR()...)
	}
	report.Sections = append(report.Sections, w.annual()...)
	for i, section := range report.Sections {
		report.Sections[i].ID = w.Say(domain.Code("forms.sheet." + section.ID))
	}
	return report
}

func (w *writer) section(id string, tables ...*layout.Table) layout.Section {
	return layout.Section{ID: id, Title: w.glossed(domain.Code("forms."+id), "", " / "), Parts: layout.Tables(tables...)}
}

// label is Japanese, with its mark such as "(A)", and for an English reader a gloss.
func (w *writer) label(code domain.Code, mark string) string {
	if w.recomputes {
		return w.glossed(code, mark, " / ")
	}
	return w.glossed(code, mark, "\n")
}

func (w *writer) glossed(code domain.Code, mark, between string) string {
	text := wording.In(domain.Japanese).Say(code) + mark
	if w.Lang == domain.Japanese {
		return text
	}
	return text + between + w.Say(code)
}

// table starts one whose first column has the labels, and the rest numbers.
func (w *writer) table(titles []string, notes ...domain.Code) *layout.Table {
	t := &layout.Table{Unit: w.UnitCaption(), Columns: []layout.Column{{}}}
	for _, title := range titles {
		t.Columns = append(t.Columns, layout.Column{Title: title, Numeric: true})
	}
	for _, note := range notes {
		t.Notes = append(t.Notes, w.Say(note))
	}
	return t
}

func (w *writer) labels(prefix string, keys ...string) (labels []string) {
	for _, key := range keys {
		labels = append(labels, w.label(domain.Code(prefix+key), ""))
	}
	return labels
}

func add(t *layout.Table, label string, cells ...layout.Cell) *layout.Row {
	row := t.Add(label)
	row.Cells = append(row.Cells, cells...)
	return row
}

// cell shows a figure of one of the two years. It is blank if the books do not give it.
func (w *writer) cell(of *results.Results, name figure.Name) layout.Cell {
	f, found := of.Figure(name)
	if !found {
		return layout.Cell{}
	}
	cell := layout.Cell{Text: w.Figure(f, w.Unit), Value: f.Value, Unit: f.Unit, Figure: name}
	if of != w.Now {
		cell.Figure = ""
		cell.Earlier, cell.EarlierDate = name, of.AsOf
	}
	return cell
}

// cells shows the figures whose names fill the * in a pattern.
func (w *writer) cells(of *results.Results, pattern string, keys ...string) (cells []layout.Cell) {
	for _, key := range keys {
		cells = append(cells, w.cell(of, figure.Name(strings.Replace(pattern, "*", key, 1))))
	}
	return cells
}

func anyKnown(cells []layout.Cell) bool {
	return slices.ContainsFunc(cells, func(cell layout.Cell) bool { return cell.Value != "" })
}
