package forms

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/disclosure"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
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
			if _, written := year.Figure(figure.Name("disclosure.line." + line.String() + ".refund")); written {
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

// sideBySide has a row for each part, and a column for each of the two years.
func (w *writer) sideBySide(note domain.Code, parts ...string) *layout.Table {
	t := w.table([]string{w.fiscalYear(w.YearBefore.AsOf.FiscalYear()), w.fiscalYear(w.Now.AsOf.FiscalYear())}, note)
	for _, part := range parts {
		name := figure.Name("disclosure." + part)
		add(t, w.label(domain.Code(name), ""), w.cell(w.YearBefore, name), w.cell(w.Now, name))
	}
	return t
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
