package windreport

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/layout"
)

// Fit returns tables of the fitted parameters: those of each line, and those that the lines share.
func Fit(lang domain.Lang, fit windflood.Fit, unit domain.Yen) (lines, shared *layout.Table) {
	w := writer{Writer: layout.In(lang)}
	lines = w.NewTable("windreport.severity", 1, "windreport.line",
		"windreport.parameter.alpha", "windreport.parameter.beta", "windreport.parameter.threshold",
		"windreport.parameter.xi", "windreport.parameter.sigma", "windreport.bound")
	lines.Unit = w.parameterUnit(unit)
	for _, s := range fit.Lines {
		cells := []string{w.line(s.Line), w.Float(s.Alpha, 6), w.digits(s.Beta, 6), w.Nil(), w.Nil(), w.Nil(), w.Say("windreport.none")}
		if s.HasTail() {
			cells[3] = w.Float(s.Threshold, -1)
			cells[4] = w.Float(s.Xi, 6)
			cells[5] = w.digits(s.Sigma, 6)
		}
		if s.Xi < 0 {
			cells[6] = w.digits(s.Bound(), 4)
		}
		lines.Add(cells...)
	}
	shared = w.NewTable("windreport.shared", 1, "", "")
	add := func(label domain.Code, value float64) {
		shared.Add(w.Say(label), w.Float(value, 6))
	}
	add("windreport.parameter.rate", fit.Rate)
	add("windreport.variance", fit.Variance)
	if fit.Size > 0 {
		add("windreport.parameter.size", fit.Size)
	}
	if len(fit.Lines) > 1 {
		add("windreport.tau", fit.Tau)
	}
	if fit.Theta > 0 {
		add("windreport.parameter.theta", fit.Theta)
	}
	return lines, shared
}

func (w writer) settings() *layout.Table {
	inputs, o := w.Model.Inputs, w.Model.Inputs.Options
	table := w.NewTable("", 2, "", "")
	add := table.Add
	add(w.Say("windreport.observed"), w.Say("windreport.events_in_years",
		domain.Count("events", len(inputs.History.Events)), domain.Count("years", inputs.History.YearsObserved)))
	add(w.Say("windreport.method"), choice(w, o.Method))
	add(w.Say("windreport.frequency"), choice(w, o.Frequency))
	if len(inputs.History.Lines) > 1 {
		add(w.Say("windreport.dependence"), choice(w, o.Dependence))
	}
	add(w.Say("windreport.parameters"), w.treatment(o.Parameters))
	add(w.vulnerability(o.VulnerabilityCV), w.treatment(o.Vulnerability))
	for _, line := range inputs.History.Lines {
		if share, ok := o.Shares[line]; ok {
			add(w.Say("windreport.share", line.Arg("line")), w.Float(portable.Round10(100*share), -1)+"%")
		}
	}
	add(w.Say("windreport.max_loss"), w.Spoken(o.MaxLoss))
	add(w.Say("windreport.years"), w.Count(o.Years))
	add(w.Say("windreport.seed"), strconv.FormatUint(o.Seed, 10))
	for _, source := range w.Run.Sources {
		add(source.Name, "SHA-256 "+source.SHA256)
	}
	return table
}

func (w writer) treatment(t windflood.Treatment) string {
	if t == windflood.Loaded {
		return w.Say("windreport.loaded_to", domain.Text("percentile", w.Float(w.Model.Inputs.Options.Percentile, -1)))
	}
	return choice(w, t)
}

func (w writer) vulnerability(cv float64) string {
	if cv == 0 {
		return w.Say("windreport.vulnerability")
	}
	return w.Say("windreport.vulnerability_cv", domain.Text("cv", w.Float(cv, -1)))
}

// history lists the largest events as they were given, with the factor that indexing applied.
func (w writer) history() *layout.Table {
	const listed, linesShown = 50, 5
	inputs, h := w.Model.Inputs, w.Model.Inputs.History
	table := w.NewTable("windreport.history", 2, "windreport.event", "windreport.date")
	table.Unit = w.historyUnit(h.Unit)
	shown := h.Lines
	if len(shown) == 1 || len(shown) > linesShown {
		shown = nil
	}
	for _, line := range shown {
		table.Columns = append(table.Columns, layout.Column{Title: w.line(line), Numeric: true})
	}
	table.Columns = append(table.Columns, w.Columns(0, "windreport.total")...)
	if inputs.Index != nil {
		table.Columns = append(table.Columns, w.Columns(0, "windreport.factor")...)
		table.Unit = w.Say("windreport.loss_unit", domain.Text("unit", table.Unit))
	}
	events := slices.SortedStableFunc(slices.Values(h.Events), func(a, b windflood.Event) int {
		return cmp.Compare(portable.Sum(b.Losses), portable.Sum(a.Losses))
	})
	for _, e := range events[:min(len(events), listed)] {
		cells := []string{e.Name, w.Date(e.Date)}
		for _, loss := range append(slices.Clone(e.Losses[:len(shown)]), portable.Sum(e.Losses)) {
			cells = append(cells, w.Float(math.Round(loss*1000)/1000, -1))
		}
		if inputs.Index != nil {
			cells = append(cells, w.Float(inputs.Factor(e.Date), 3))
		}
		table.Add(cells...)
	}
	if len(events) > listed {
		table.Notes = []string{w.Say("windreport.largest_only", domain.Count("listed", listed), domain.Count("events", len(events)))}
	}
	return table
}
