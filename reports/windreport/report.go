// Package windreport is the wind and flood model's report, as a PDF of its own or as blocks for a filing to append.
package windreport

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// Report is a run with its model and study.
type Report struct {
	ID    domain.Seq // 0 for a dry run
	Run   *event.Run
	Model *windflood.Model
	Study *windflood.Study
}

// writer sets one report, whose company amounts are all in one unit.
type writer struct {
	layout.Writer
	Report
}

// PDF returns the report as a document of its own.
func (r Report) PDF(lang domain.Lang, company string) ([]byte, error) {
	return typeset.PDF(lang, r.compose(lang, company))
}

// Blocks returns the report as one section of another document.
func (r Report) Blocks(lang domain.Lang) []pdf.Block { return typeset.Appendix(r.compose(lang, "")) }

func (r Report) compose(lang domain.Lang, company string) layout.Report {
	w := writer{layout.In(lang).Fitting(r.Study.Run.AEP[1000]), r}
	lines, shared := Fit(lang, r.Model.Fit, r.Model.Inputs.History.Unit)
	lines.Notes = []string{w.Say("windreport.fit_text")}
	fit := layout.Tables(append([]*layout.Table{lines, shared}, w.checks(r.Model.Inputs.History.Unit)...)...)
	for line := range r.Model.Fit.Lines {
		fit = append(fit, w.diagnostics(line)...)
	}
	curves := append([]layout.Part{{Picture: w.curves()}, {Table: w.periods()}}, layout.Tables(w.byLine()...)...)
	return layout.Report{
		Company: company, Title: w.Say("windreport.title"), Subtitle: w.identity(), Footer: w.identity(),
		Sections: []layout.Section{
			{Parts: []layout.Part{{Tiles: w.tiles()}, {Note: w.Say("windreport.basis")}, {Callout: w.warnings()}}},
			{Title: w.Say("windreport.curves"), Parts: curves},
			{Title: w.Say("windreport.uncertainty"), Parts: w.uncertainty()},
			{Title: w.Say("windreport.back_test"), Parts: w.backTest()},
			{Title: w.Say("windreport.fit"), Parts: fit},
			{Title: w.Say("windreport.inputs"), Parts: layout.Tables(w.settings(), w.history())},
		},
	}
}

func (w writer) identity() string {
	name, date := domain.Text("name", w.Run.Name), domain.Text("date", w.Date(w.Model.Inputs.Effective))
	if w.ID == 0 {
		return w.Say("windreport.dry_run", name, date)
	}
	return w.Say("windreport.run", domain.Number("run", w.ID), name, date)
}

func (w writer) tiles() []layout.Tile {
	s := w.Study
	tile := func(label, value string, notes ...string) layout.Tile {
		return layout.Tile{Label: label, Value: layout.Cell{Text: value}, Unit: w.UnitName(), Notes: notes}
	}
	label := w.Say("windreport.interval", domain.Count("percent", windflood.IntervalPercent))
	interval := layout.Tile{Label: label, Value: layout.Cell{Text: w.Say("windreport.none")}}
	if i := s.Interval; i != nil {
		span := w.Say("windreport.range", domain.Text("low", w.Money(i.Low)), domain.Text("high", w.Money(i.High)))
		interval = tile(label, span, w.Say("windreport.interval_note"))
	}
	return []layout.Tile{
		tile(w.Say("windreport.oep70"), w.Money(s.Run.OEP[70]), w.Say("windreport.error", domain.Text("error", w.Money(s.Error70)))),
		interval,
		tile(w.Say("windreport.aep70"), w.Money(s.Run.AEP[70])),
		tile(w.Say("windreport.mean"), w.Money(s.Run.Mean)),
	}
}

func (w writer) warnings() *layout.Callout {
	caveats := slices.Clone(w.Run.Caveats)
	for _, failed := range w.Study.Warnings() { // the run has them already, unless it was studied later
		if !slices.ContainsFunc(w.Run.Caveats, func(m domain.Message) bool { return m.Code == failed.Code }) {
			caveats = append(caveats, failed)
		}
	}
	items := append(w.Statements(caveats), w.Say("windreport.not_engineering"))
	return &layout.Callout{Title: w.Say("windreport.warnings"), Items: items, Warning: true}
}

func (w writer) line(line windflood.Line) string {
	return w.Say("windreport.line_name", line.Arg("line"))
}

// digits shows x to so many significant digits, and never cuts into its whole part.
func (w writer) digits(x float64, n int) string {
	if x == 0 {
		return "0"
	}
	return w.Float(x, max(n-1-int(math.Floor(math.Log10(math.Abs(x)))), 0))
}

// historyUnit captions amounts in a history's own unit.
func (w writer) historyUnit(unit domain.Yen) string {
	switch unit {
	case 1, domain.Million:
		w.Unit = unit
		return w.UnitCaption()
	case domain.Oku:
		return w.Say("windreport.unit_oku")
	}
	return w.Say("windreport.unit_other", domain.Value("unit", unit))
}

// parameterUnit captions a table of parameters, of which only some are amounts.
func (w writer) parameterUnit(unit domain.Yen) string {
	return w.Say("windreport.parameter_unit", domain.Text("unit", w.historyUnit(unit)))
}

// choice returns the name of one of the model's options.
func choice[T ~string](w writer, value T) string {
	return w.Say(domain.Code("windreport.choice." + string(value)))
}
