package forms

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/disclosure"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// annual returns the annual disclosure tables for which the books give anything.
func (w *writer) annual() (sections []layout.Section) {
	offer := func(id string, tables ...*layout.Table) {
		tables = slices.DeleteFunc(tables, func(t *layout.Table) bool {
			return !slices.ContainsFunc(t.Rows, func(row layout.Row) bool { return anyKnown(row.Cells) })
		})
		for i, t := range tables {
			if i < len(tables)-1 {
				t.Notes = nil
			}
		}
		if len(tables) > 0 {
			sections = append(sections, w.section(id, tables...))
		}
	}
	offer("reserves", w.byLine("forms.note.reserves", "ordinary", "catastrophe", "contingency", "refund", "dividend", "reserves")...)
	offer("ratios", slices.Concat(
		w.byLine("forms.note.ratios", "premiums", "claims", "handling", "commissions", "expenses"),
		w.byLine("forms.note.ratios", "loss_ratio", "expense_ratio", "combined_ratio"),
	)...)
	if tables := w.cededBusiness(); len(tables) > 0 {
		sections = append(sections, w.section("ceded", tables...))
	}
	offer("uncollected", w.sideBySide("forms.note.uncollected",
		"uncollected_opening", "recoveries_arisen", "recoveries_collected", "uncollected_closing"))
	offer("one_point", w.sideBySide("forms.note.one_point", "extra_loss", "extra_paid", "extra_drawdown", "profit_fall"))
	offer("run_off", w.runOff())
	offer("development", w.development()...)
	return sections
}

func (w *writer) fiscalYear(year domain.FiscalYear) string {
	return w.Say("forms.fiscal_year", domain.Number("year", year))
}

// byLine returns a table for each of the two years that has one.
func (w *writer) byLine(note domain.Code, parts ...string) (tables []*layout.Table) {
	for _, year := range []*results.Results{w.YearBefore, w.Now} {
		t := w.table(w.labels("disclosure.", parts...), note)
		t.Title = w.fiscalYear(year.AsOf.FiscalYear())
		for _, line := range domain.Lines() {
			if hasLine(year, line) {
				add(t, w.label(line.Label(), ""), w.cells(year, "disclosure.line."+line.String()+".*", parts...)...)
			}
		}
		add(t, w.label("filing.total", ""), w.cells(year, "disclosure.*", parts...)...).Style = layout.Total
		if parts[0] == "loss_ratio" {
			t.Unit = ""
		}
		tables = append(tables, t)
	}
	return tables
}

// hasLine reports whether a year's tables have a row for a line, even one that is all blank.
func hasLine(year *results.Results, line domain.Line) bool {
	name := figure.Name("disclosure.line." + line.String() + ".reserves")
	_, known := year.Figure(name)
	return known || slices.ContainsFunc(year.Absent, func(a figure.Absence) bool { return a.Name == name })
}

// sideBySide has a row for each part, and a column for each of the two years.
func (w *writer) sideBySide(note domain.Code, parts ...string) *layout.Table {
	t := w.table([]string{w.fiscalYear(w.YearBefore.AsOf.FiscalYear()), w.fiscalYear(w.Now.AsOf.FiscalYear())}, note)
	for _, part := range parts {
		name := figure.Name("disclosure." + part)
		add(t, w.label(domain.Code(name), ""), w.cell(w.YearBefore, name), w.cell(w.Now, name))
	}
	return t
}

// cededBusiness has ceded premium by rating, and this year's by reinsurer. For a year that the books cannot give, a note says why.
func (w *writer) cededBusiness() []*layout.Table {
	const whole figure.Name = "disclosure.ceded_premium"
	t := w.sideBySide("forms.note.ceded", "ceded_premium", "reinsurers", "top_five", "rated_a", "rated_bbb", "rated_other")
	var lacks []string
	for _, year := range []*results.Results{w.YearBefore, w.Now} {
		if i := slices.IndexFunc(year.Absent, func(a figure.Absence) bool { return a.Name == whole }); i >= 0 {
			lacks = append(lacks, w.Say("forms.note.not_given", domain.Text("year", w.fiscalYear(year.AsOf.FiscalYear())),
				domain.Text("why", wording.Printable(w.Statement(year.Absent[i].Lacks[0])))))
		}
	}
	if len(lacks) == 0 && !anyKnown(t.Rows[0].Cells) {
		return nil
	}
	t.Notes = append(lacks, t.Notes...)
	each := w.table(w.labels("disclosure.", "rating", "ceded_premium"))
	each.Title = w.fiscalYear(w.Now.AsOf.FiscalYear())
	for _, r := range w.Now.Reinsurers {
		if premium := w.cell(w.Now, r.Stem.Figure("premium")); premium.Value != "" {
			rating := cmp.Or(string(r.Rating), w.Say("filing.reinsurance.no_rating"))
			add(each, wording.Printable(r.Reinsurer), layout.Cell{Text: rating}, premium)
		}
	}
	if len(each.Rows) == 0 {
		return []*layout.Table{t}
	}
	return []*layout.Table{t, each}
}

// byYear adds a row for each of the last five years that has figures. pattern has a %d for the year.
func (w *writer) byYear(t *layout.Table, pattern string, parts []string) {
	last := w.Now.AsOf.FiscalYear()
	for year := last - disclosure.Years + 1; year <= last; year++ {
		if cells := w.cells(w.Now, fmt.Sprintf(pattern, year), parts...); anyKnown(cells) {
			add(t, w.fiscalYear(year), cells...)
		}
	}
}

func (w *writer) runOff() *layout.Table {
	parts := []string{"opening", "paid", "closing", "result"}
	t := w.table(w.labels("disclosure.run_off.", parts...), "forms.note.claims", "forms.note.statutory")
	w.byYear(t, "disclosure.run_off.%d.*", parts)
	return t
}

func (w *writer) development() (tables []*layout.Table) {
	ages := []string{"after0", "after1", "after2", "after3", "after4"}
	for _, line := range disclosure.LongTail() {
		t := w.table(w.labels("disclosure.development.", ages...), "forms.note.development", "forms.note.claims")
		t.Title = w.glossed(line.Label(), "", " / ")
		w.byYear(t, "disclosure.development."+line.String()+".%d.*", ages)
		tables = append(tables, t)
	}
	return tables
}
