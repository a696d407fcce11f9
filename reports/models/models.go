// Package models sets model runs side by side, as a check on model risk.
package models

import (
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/compose"
	"github.com/isewan/isewan/reports/pdf"
)

// Run is a recorded run with its figures, as it gives them: before treaties, and
// not scaled for later exposure.
type Run struct {
	ID domain.Seq `json:"run"`
	event.Run
	RecordedAt time.Time     `json:"recorded_at"`
	RecordedBy string        `json:"recorded_by"`
	Figures    figure.Values `json:"figures"`
	// InUse marks the run that figures rest on. Adopted is the reason, if it was chosen.
	InUse   bool   `json:"in_use"`
	Adopted string `json:"adopted,omitempty"`
	// Curves holds points to draw, by curve.Measure.
	Curves [2][]curve.Point `json:"-"`
}

// title returns the run's number and name.
func (r Run) title() string { return fmt.Sprintf("#%d %s", r.ID, r.Name) }

type writer struct{ compose.Writer }

func in(lang domain.Lang) writer { return writer{compose.In(lang)} }

func unitFor(all ...figure.Values) (domain.Yen, domain.Code) {
	var largest int64
	for _, values := range all {
		for _, period := range curve.StandardPeriods() {
			loss, _ := values[curve.AEP.Figure(period)].Int64()
			largest = max(largest, loss)
		}
	}
	return compose.Unit(domain.Yen(largest))
}

// amount returns a figure in a unit, or nothing if it is absent.
func (w writer) amount(values figure.Values, name figure.Name, unit domain.Yen) string {
	amount, err := values[name].Int64()
	if err != nil {
		return ""
	}
	return w.Amount(domain.Yen(amount), unit)
}

// CurveTable returns one run's curves at the standard return periods.
func CurveTable(lang domain.Lang, values figure.Values) pdf.Table {
	w := in(lang)
	unit, unitName := unitFor(values)
	table := pdf.Table{Unit: w.Say(unitName),
		Columns: w.Columns(1, "model.period", curve.OEP.Label(), "model.tvar", curve.AEP.Label(), "model.tvar")}
	for _, period := range curve.StandardPeriods() {
		row := []string{w.Say("model.years_n", domain.Count("n", period))}
		for _, name := range []figure.Name{curve.OEP.Figure(period), curve.OEP.TVaRFigure(period), curve.AEP.Figure(period), curve.AEP.TVaRFigure(period)} {
			row = append(row, w.amount(values, name, unit))
		}
		if row[1] != "" {
			table.Rows = append(table.Rows, pdf.Cells(row...))
		}
	}
	table.Rows = append(table.Rows,
		pdf.Cells(w.Say("model.mean"), "", "", w.amount(values, "curve.mean", unit)),
		pdf.Cells(w.Say("model.sd"), "", "", w.amount(values, "curve.sd", unit)))
	return table
}

// ListTable returns a row for each run.
func ListTable(lang domain.Lang, runs []Run) pdf.Table {
	w := in(lang)
	unit, unitName := unitFor(figuresOf(runs)...)
	table := pdf.Table{Unit: w.Say(unitName), Columns: w.Columns(7, "model.run", "model.name", "model.peril",
		"model.effective", "model.model", "model.basis", "model.status", "model.years", "model.oep70", "model.mean")}
	for _, r := range runs {
		table.Rows = append(table.Rows, pdf.Cells(fmt.Sprint(r.ID), r.Name, w.Say(r.Peril.Label()), r.Effective.String(),
			w.Say(r.Model.Label()), w.Say(r.Basis.Label()), w.status(r),
			w.Count(r.Years), w.amount(r.Figures, curve.OEP.Figure(70), unit), w.amount(r.Figures, "curve.mean", unit)))
	}
	return table
}

func (w writer) status(r Run) string {
	switch {
	case r.Adopted != "":
		return w.Say("model.adopted")
	case r.InUse:
		return w.Say("model.in_use")
	}
	return ""
}

// FactsTable returns what is recorded about a run, as labels and values.
func FactsTable(lang domain.Lang, r Run) pdf.Table {
	w := in(lang)
	table := pdf.Table{Title: r.title(), Columns: make([]pdf.Column, 2)}
	add := func(label domain.Code, value string) {
		if value != "" {
			table.Rows = append(table.Rows, pdf.Cells(w.Say(label), value))
		}
	}
	add("model.peril", w.Say(r.Peril.Label()))
	add("model.effective", w.Date(r.Effective))
	add("model.model", w.Say(r.Model.Label()))
	add("model.basis", w.Say(r.Basis.Label()))
	add("model.years", w.Count(r.Years))
	if r.Seed != 0 {
		add("model.seed", fmt.Sprint(r.Seed))
	}
	add("model.approach", w.Say(r.Approach.Label()))
	add("model.attested_by", r.AttestedBy)
	if r.Kanto != nil {
		add("model.kanto", w.Yen(*r.Kanto))
	}
	if r.Comonotone70 != nil {
		add("model.comonotone", w.Yen(*r.Comonotone70))
	}
	for _, source := range r.Sources {
		add("model.source", source.Name)
		add("model.digest", source.SHA256)
	}
	add("model.recorded", w.Time(r.RecordedAt))
	add("model.recorded_by", r.RecordedBy)
	add("model.status", w.status(r))
	add("model.reason", r.Adopted)
	if r.Illustrative {
		table.Notes = []string{w.Say("model.illustrative")}
	}
	table.Notes = append(table.Notes, w.Messages(r.Caveats)...)
	return table
}

func figuresOf(runs []Run) (all []figure.Values) {
	for _, r := range runs {
		all = append(all, r.Figures)
	}
	return all
}

// ComparisonTable returns one curve of several runs, with the ratio of the highest to the lowest.
func ComparisonTable(lang domain.Lang, runs []Run, m curve.Measure) pdf.Table {
	w := in(lang)
	unit, unitName := unitFor(figuresOf(runs)...)
	table := pdf.Table{Title: w.Say(m.Label()), Unit: w.Say(unitName), Columns: w.Columns(1, "model.period")}
	for _, r := range runs {
		table.Columns = append(table.Columns, pdf.Column{Title: fmt.Sprint("#", r.ID), Numeric: true})
	}
	table.Columns = append(table.Columns, w.Columns(0, "model.spread")...)
	add := func(label string, name figure.Name, style pdf.RowStyle) {
		row := pdf.Row{Cells: []string{label}, Style: style}
		var losses []int64
		for _, r := range runs {
			row.Cells = append(row.Cells, w.amount(r.Figures, name, unit))
			if loss, err := r.Figures[name].Int64(); err == nil {
				losses = append(losses, loss)
			}
		}
		if len(losses) > 1 && slices.Min(losses) > 0 {
			row.Cells = append(row.Cells, w.Decimal(big.NewRat(slices.Max(losses), slices.Min(losses)).FloatString(2)))
		}
		if len(losses) > 0 {
			table.Rows = append(table.Rows, row)
		}
	}
	for _, period := range curve.StandardPeriods() {
		style := pdf.Plain
		if m == curve.OEP && period == 70 || m == curve.AEP && period == 200 { // the points that the rules use
			style = pdf.Total
		}
		add(w.Say("model.years_n", domain.Count("n", period)), m.Figure(period), style)
	}
	if m == curve.AEP {
		add(w.Say("model.mean"), "curve.mean", pdf.Plain)
		add(w.Say("model.sd"), "curve.sd", pdf.Plain)
	}
	return table
}

// Chart returns one curve of each run, in million yen.
func Chart(lang domain.Lang, runs []Run, m curve.Measure) chart.XY {
	w := in(lang)
	plot := chart.XY{
		X: chart.Axis{Title: w.Say("model.period_axis"), Log: true, Ticks: []float64{2, 5, 10, 20, 50, 100, 200, 500, 1000}},
		Y: chart.Axis{Title: w.Say("display.million_yen")},
	}
	for _, r := range runs {
		series := chart.Series{Name: r.title()}
		for _, p := range r.Curves[m] {
			series.Points = append(series.Points, chart.Point{X: float64(p.Period), Y: float64(p.Loss) / float64(domain.Million)})
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// Comparison returns a PDF of the runs' curves together.
func Comparison(lang domain.Lang, company string, runs []Run, warnings []domain.Message) ([]byte, error) {
	w := in(lang)
	d := w.Document(company, "model.comparison", "")
	d.Add(pdf.Paragraph(w.Say("model.comparison_basis")))
	d.Add(w.Warnings(warnings)...)
	for _, m := range []curve.Measure{curve.OEP, curve.AEP} {
		table := ComparisonTable(lang, runs, m)
		table.Title = ""
		d.Add(pdf.Heading(w.Say(m.Label())), pdf.Figure{Chart: Chart(lang, runs, m)}, table, pdf.PageBreak{})
	}
	d.Add(pdf.Heading(w.Say("model.runs")))
	for _, r := range runs {
		d.Add(FactsTable(lang, r))
	}
	return d.Render()
}
