// Package models sets model runs side by side, as a check on model risk.
package models

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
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

// Label returns the code of the name of the run's part, or else of its peril. Pages call it on a copy of the run.
func (r Run) Label() domain.Code { return r.Run.Label() }

// title returns the run's number and name.
func (r Run) title() string { return fmt.Sprintf("#%d %s", r.ID, r.Name) }

// writerFor returns a writer whose unit suits the figures of all the runs.
func writerFor(lang domain.Lang, runs ...Run) layout.Writer {
	var largest int64
	for _, r := range runs {
		for _, period := range curve.StandardPeriods() {
			loss, _ := cmp.Or(r.Figures[curve.AEP.Figure(period)], r.Figures[curve.OEP.Figure(period)]).Int64()
			largest = max(largest, loss)
		}
	}
	return layout.In(lang).Fitting(domain.Yen(largest))
}

// amount shows a figure, or a blank if it is absent.
func amount(w layout.Writer, values figure.Values, name figure.Name) string {
	return w.Figure(figure.Figure{Unit: figure.InYen, Value: values[name]}, w.Unit)
}

// Curves returns a table of one run's curves at the standard return periods.
func Curves(lang domain.Lang, values figure.Values) *layout.Table {
	w := writerFor(lang, Run{Figures: values})
	shown := func(name figure.Name) string { return amount(w, values, name) }
	oep, aep := curve.OEP, curve.AEP
	table := w.MoneyTable("", 1, "model.period", oep.Label(), "model.tvar", aep.Label(), "model.tvar")
	for _, period := range curve.StandardPeriods() {
		if loss := shown(oep.Figure(period)); loss+shown(aep.Figure(period)) != "" {
			table.Add(w.Say("model.years_n", domain.Count("n", period)),
				loss, shown(oep.TVaRFigure(period)), shown(aep.Figure(period)), shown(aep.TVaRFigure(period)))
		}
	}
	if mean := shown("curve.mean"); mean != "" {
		table.Add(w.Say("model.mean"), "", "", mean)
		table.Add(w.Say("model.sd"), "", "", shown("curve.sd"))
	}
	return table
}

// List returns a table with a row for each run.
func List(lang domain.Lang, runs []Run) *layout.Table {
	w := writerFor(lang, runs...)
	table := w.MixedTable("", 7, "model.run", "model.name", "model.peril",
		"model.effective", "model.model", "model.basis", "model.status", "model.years", "model.oep70", "model.mean")
	for _, r := range runs {
		table.Add(fmt.Sprint(r.ID), r.Name, w.Say(r.Label()), w.Date(r.Effective),
			w.Say(r.Model.Label()), w.Say(r.Basis.Label()), r.status(w),
			r.years(w), amount(w, r.Figures, curve.OEP.Figure(70)), amount(w, r.Figures, "curve.mean"))
	}
	return table
}

// years is blank for a listed curve, which has none of its own.
func (r Run) years(w layout.Writer) string {
	if r.Curve != "" {
		return ""
	}
	return w.Count(r.Years)
}

// toldApart names the parts, lines and places whose losses the run keeps.
func (r Run) toldApart(w layout.Writer) (names []string) {
	for _, part := range r.Parts {
		names = append(names, w.Say(part.Label()))
	}
	for _, line := range r.Lines {
		names = append(names, w.Say(line.Label()))
	}
	if r.ByPrefecture {
		names = append(names, w.Say("model.prefectures"))
	}
	return names
}

func (r Run) status(w layout.Writer) string {
	switch {
	case r.Adopted != "":
		return w.Say("model.adopted")
	case r.InUse:
		return w.Say("model.in_use")
	}
	return ""
}

// Facts returns what is recorded about a run, as labels and values.
func Facts(lang domain.Lang, r Run) *layout.Table {
	w := layout.In(lang)
	table := &layout.Table{Title: r.title(), Columns: make([]layout.Column, 2)}
	add := func(label domain.Code, value string) {
		if value != "" {
			table.Add(w.Say(label), value)
		}
	}
	add("model.peril", w.Say(r.Label()))
	add("model.effective", w.Date(r.Effective))
	add("model.model", w.Say(r.Model.Label()))
	add("model.basis", w.Say(r.Basis.Label()))
	add("model.years", r.years(w))
	if r.Curve != "" {
		add("model.listed", w.Say(r.Curve.Label()))
	}
	add("model.told_apart", strings.Join(r.toldApart(w), w.Say("model.comma")))
	if r.SameYears {
		add("model.same_years", w.Say("model.same_years_yes"))
	}
	for _, weight := range r.Weights {
		add("model.blend_of", fmt.Sprintf("#%d × %s", weight.Run, weight.Weight.Percent()))
	}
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
	add("model.status", r.status(w))
	add("model.reason", r.Adopted)
	if r.Illustrative {
		table.Notes = []string{w.Say("model.illustrative")}
	}
	table.Notes = append(table.Notes, w.Statements(r.Caveats)...)
	return table
}

// Compared returns a table of one curve of several runs, with the ratio of the highest to the lowest.
func Compared(lang domain.Lang, runs []Run, m curve.Measure) *layout.Table {
	w := writerFor(lang, runs...)
	table := w.MoneyTable(m.Label(), 1, "model.period")
	for _, r := range runs {
		table.Columns = append(table.Columns, layout.Column{Title: fmt.Sprint("#", r.ID), Numeric: true})
	}
	table.Columns = append(table.Columns, w.Columns(0, "model.spread")...)
	add := func(label string, name figure.Name, style layout.Style) {
		cells := []string{label}
		var losses []int64
		for _, r := range runs {
			cells = append(cells, amount(w, r.Figures, name))
			if loss, err := r.Figures[name].Int64(); err == nil {
				losses = append(losses, loss)
			}
		}
		if len(losses) > 1 && slices.Min(losses) > 0 {
			cells = append(cells, w.Decimal(big.NewRat(slices.Max(losses), slices.Min(losses)).FloatString(2)))
		}
		if len(losses) > 0 {
			table.Add(cells...).Style = style
		}
	}
	for _, period := range curve.StandardPeriods() {
		var style layout.Style
		if m == curve.OEP && period == 70 || m == curve.AEP && period == 200 { // the points that the rules use
			style = layout.Total
		}
		add(w.Say("model.years_n", domain.Count("n", period)), m.Figure(period), style)
	}
	if m == curve.AEP {
		add(w.Say("model.mean"), "curve.mean", "")
		add(w.Say("model.sd"), "curve.sd", "")
	}
	return table
}

// Chart returns one curve of each run, in million yen.
func Chart(lang domain.Lang, runs []Run, m curve.Measure) chart.XY {
	w := layout.In(lang)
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
	w := layout.In(lang)
	report := layout.Report{Company: company, Title: w.Say("model.comparison")}
	report.Add("", layout.Part{Text: w.Say("model.comparison_basis")}, layout.Part{Callout: w.Warn(warnings)})
	for _, m := range []curve.Measure{curve.OEP, curve.AEP} {
		table := Compared(lang, runs, m)
		table.Title = ""
		picture := &layout.Picture{Chart: Chart(lang, runs, m), Height: 190}
		report.Add(w.Say(m.Label()), layout.Part{Picture: picture}, layout.Part{Table: table})
	}
	facts := report.Add(w.Say("model.runs"))
	for _, r := range runs {
		facts.Parts = append(facts.Parts, layout.Part{Table: Facts(lang, r)})
	}
	return typeset.PDF(lang, report)
}
