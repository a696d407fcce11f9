package forms

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// line is a line of a form: the figure esr.ROW, labelled form.ROW and then its mark.
type line struct {
	depth int
	row   items.Row
	mark  string
}

// The rows are at second hand, from two companies' disclosures for 31 March 2026.
var (
	form1 = []line{{0, "eligible_capital", "(A)"}, {0, "required_capital", "(B)"}, {0, "ratio", "((A)/(B))"}}
	form2 = []line{
		{0, "tier1", "(A)"},
		{1, "tier1_basic", "(B)"}, {2, "tier1_unlimited", ""}, {2, "tier1_limited", ""}, {2, "tier1_other", ""},
		{3, "tier1_retained", ""}, {3, "tier1_surplus", ""}, {3, "tier1_comprehensive", ""}, {3, "tier1_contributions", ""},
		{3, "tier1_adjustment", ""},
		{1, "tier1_deductions", "(C)"}, {2, "deducted_intangibles", ""}, {2, "deducted_tax_assets", ""}, {2, "deducted_pension", ""},
		{2, "tier1_reciprocal", ""}, {2, "tier1_own", ""}, {2, "ineligible_reinsurance", ""}, {2, "encumbered", ""},
		{0, "tier2", "(D)"},
		{1, "tier2_basic", "(E)"}, {2, "tier2_instruments", ""}, {3, "tier1_over_limit", ""}, {3, "tier2_paid", ""},
		{3, "tier2_unpaid", ""},
		{2, "tier2_other", ""}, {3, "tier2_surplus", ""}, {3, "tier2_encumbered", ""}, {3, "tier2_basket", ""},
		{1, "tier2_deductions", "(F)"}, {2, "tier2_reciprocal", ""}, {2, "tier2_own", ""},
		{1, "tier2_over_limit", "(G)"},
		{0, "eligible_capital", "((A)+(D))"},
	}
	form3 = []line{
		{0, "life", "(A)"}, {1, "mortality", ""}, {1, "longevity", ""}, {1, "morbidity", ""}, {1, "lapse", ""}, {1, "expense", ""},
		{1, "life_actions", ""},
		{0, "non_life", "(B)"}, {1, "liability_class", ""}, {1, "motor_class", ""}, {1, "property_class", ""}, {1, "other_class", ""},
		{0, "catastrophe", "(C)"}, {1, "natural_catastrophe", ""}, {2, "earthquake", ""}, {2, "wind_flood", ""}, {2, "snow", ""},
		{2, "foreign_catastrophe", ""}, {2, "other_natural", ""}, {1, "other_catastrophe", ""}, {1, "catastrophe_actions", ""},
		{0, "market", "(D)"}, {1, "interest", ""}, {1, "spread", ""}, {1, "equity", ""}, {1, "property", ""}, {1, "currency", ""},
		{1, "concentration", ""}, {1, "market_actions", ""},
		{0, "credit", "(E)"}, {0, "operational", "(F)"}, {0, "management_excess", "(G)"}, {0, "diversification", "(H)"},
		{0, "non_insurance", "(I)"},
		{0, "required_before_tax", "(J)"}, {0, "tax_effect", "(K)"}, {0, "required_capital", "(税効果考慮後)"},
	}
	form4 = []line{
		{0, "assets", ""}, {1, "intangibles", ""}, {1, "reinsurance_recoverable", ""},
		{0, "liabilities", ""}, {1, "insurance_liabilities", ""}, {2, "current_estimate", ""}, {2, "moce", ""},
		{2, "reserves_in_liabilities", ""},
		{1, "other_liabilities", ""}, {2, "other_reserves", ""}, {2, "price_reserve", ""},
		{0, "net_assets", ""}, {1, "share_capital", ""}, {1, "capital_surplus", ""}, {1, "retained_earnings", ""},
		{1, "regulatory_reserves", ""}, {1, "comprehensive_income", ""}, {1, "adjustment", ""},
	}
)

func (w *writer) ofTheESR() []layout.Section {
	return []layout.Section{
		w.section("form1", w.twoYears(form1, "forms.note.rows", "forms.note.first_year")),
		w.section("form2", w.twoYears(form2, "forms.note.rows", "forms.note.cut_labels")),
		w.section("form3", w.twoYears(form3, "forms.note.rows", "forms.note.form3")),
		w.section("form4", w.balanceSheet()),
		w.section("form6", w.liabilities()),
		w.section("form7", w.sensitivities()),
		w.section("form8", w.movements()),
	}
}

func (w *writer) addLine(t *layout.Table, l line, cells ...layout.Cell) {
	code := domain.Code("form." + l.row)
	if strings.HasSuffix(string(l.row), "_actions") {
		code = "form.actions"
	}
	row := add(t, w.label(code, l.mark), cells...)
	row.Indent = l.depth
	if l.depth == 0 {
		row.Style = layout.Total
	}
}

func (w *writer) twoYears(lines []line, notes ...domain.Code) *layout.Table {
	titles := []string{w.Date(w.YearBefore.AsOf), w.Date(w.Now.AsOf)}
	if w.recomputes {
		titles = append(titles, w.Say("forms.recomputed"))
	}
	t := w.table(titles, notes...)
	for _, l := range lines {
		name := figure.Name("esr." + l.row)
		cells := []layout.Cell{{}, w.cell(w.Now, name)}
		// A year without a ratio has only the nils of rows that nobody entered.
		if _, found := w.YearBefore.Figure("esr.ratio"); found {
			cells[0] = w.cell(w.YearBefore, name)
		}
		if w.recomputes {
			cells = append(cells, w.cell(w.Now, name+".derived"))
		}
		w.addLine(t, l, cells...)
	}
	return t
}

func (w *writer) balanceSheet() *layout.Table {
	t := w.table(w.labels("form.", "book", "reclassified", "revalued", "economic"), "forms.note.partial", "forms.note.form4")
	for _, l := range form4 {
		w.addLine(t, l, w.cells(w.Now, "esr."+string(l.row)+"*", "_book", "_reclassified", "_revalued", "")...)
	}
	return t
}

func keysOf(rows []items.Row) (keys []string) {
	for _, row := range rows {
		keys = append(keys, string(row))
	}
	return keys
}

func (w *writer) liabilities() *layout.Table {
	steps := keysOf(items.LiabilitySteps())
	t := w.table(w.labels("form.", append(steps, "economic")...), "forms.note.partial", "forms.note.form6")
	w.addLine(t, line{row: "product_liabilities"}, append(make([]layout.Cell, len(steps)), w.cell(w.Now, "esr.product_liabilities"))...)
	for _, kind := range []string{"unexpired", "incurred"} {
		totals := append(w.cells(w.Now, "esr."+kind+".*", steps...), w.cell(w.Now, figure.Name("esr."+kind)))
		w.addLine(t, line{1, items.Row(kind), ""}, totals...)
		for _, product := range domain.Lines() {
			cells := w.cells(w.Now, "esr.liabilities."+kind+"."+product.String()+".*", append(steps, "economic")...)
			if anyKnown(cells) {
				add(t, w.label(product.Label(), ""), cells...).Indent = 2
			}
		}
	}
	return t
}

func (w *writer) sensitivities() *layout.Table {
	scenarios := keysOf(items.Scenarios())
	t := w.table(w.labels("form.", append([]string{"base"}, scenarios...)...), "forms.note.rows", "forms.note.form7")
	for _, row := range append([]items.Row{"ratio"}, items.ScenarioRows()...) {
		name := "esr." + string(row)
		add(t, w.label(domain.Code("form."+row), ""), append(w.cells(w.Now, name, ""), w.cells(w.Now, name+"_*", scenarios...)...)...)
	}
	t.Rows[0].Style = layout.Total
	return t
}

// movements has a row for each cause that diff finds. The form's own rows have not been found.
func (w *writer) movements() *layout.Table {
	moving := []string{"eligible_capital", "required_capital"}
	t := w.table(w.labels("form.", moving...), "forms.note.form8")
	if _, found := w.YearBefore.Figure("esr.ratio"); found {
		add(t, w.Date(w.YearBefore.AsOf), w.cells(w.YearBefore, "esr.*", moving...)...).Style = layout.Total
	} else {
		t.Notes = append(t.Notes, w.Say("forms.note.no_movements"))
	}
	for i, cause := range w.Movements.Causes {
		cells := make([]layout.Cell, len(moving))
		for _, movement := range w.Movements.Figures {
			column := slices.Index(moving, strings.TrimPrefix(string(movement.Name), "esr."))
			at := slices.IndexFunc(movement.Parts, func(p diff.Part) bool { return p.Cause == i })
			if column >= 0 && at >= 0 {
				amount := figure.Figure{Unit: figure.InYen, Value: cmp.Or(movement.Parts[at].Amount, "0")}
				cells[column] = layout.Cell{Text: w.Figure(amount, w.Unit), Value: amount.Value, Unit: amount.Unit}
			}
		}
		if anyKnown(cells) {
			add(t, wording.Printable(cause.Label), cells...).Indent = 1
		}
	}
	add(t, w.Date(w.Now.AsOf), w.cells(w.Now, "esr.*", moving...)...).Style = layout.Total
	return t
}
