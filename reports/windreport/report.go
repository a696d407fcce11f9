// Package windreport is the wind and flood model's report, as a PDF of its own or as blocks for a filing to append.
package windreport

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/internal/compose"
	"github.com/isewan/isewan/reports/pdf"
)

// Report is a run with its model and study.
type Report struct {
	ID    domain.Seq // 0 for a dry run
	Run   *event.Run
	Model *windflood.Model
	Study *windflood.Study
}

// words writes in one language.
type words struct{ compose.Writer }

func in(lang domain.Lang) words { return words{compose.In(lang)} }

// A writer sets one report, whose company amounts are all in one unit.
type writer struct {
	words
	Report
	unit     domain.Yen
	unitName string
}

func (r Report) writer(lang domain.Lang) writer {
	unit, name := compose.Unit(r.Study.Run.AEP[1000])
	w := in(lang)
	return writer{w, r, unit, w.Say(name)}
}

// PDF returns the report as a document of its own.
func (r Report) PDF(lang domain.Lang, company string) ([]byte, error) {
	w := r.writer(lang)
	d := w.Document(company, "windreport.title", w.identity())
	d.Footer = w.identity()
	d.Add(w.body(func(text string) pdf.Block { return pdf.Heading(text) })...)
	return d.Render()
}

// Blocks returns the report as one section of another document.
func (r Report) Blocks(lang domain.Lang) []pdf.Block {
	w := r.writer(lang)
	return append([]pdf.Block{pdf.Heading(w.Say("windreport.title")), pdf.Note(w.identity())},
		w.body(func(text string) pdf.Block { return pdf.Subheading(text) })...)
}

func (w writer) identity() string {
	name, date := domain.Text("name", w.Run.Name), domain.Text("date", w.Date(w.Model.Inputs.Effective))
	if w.ID == 0 {
		return w.Say("windreport.dry_run", name, date)
	}
	return w.Say("windreport.run", domain.Number("run", w.ID), name, date)
}

func (w writer) body(heading func(string) pdf.Block) []pdf.Block {
	section := func(title domain.Code, blocks ...pdf.Block) []pdf.Block {
		return append([]pdf.Block{heading(w.Say(title))}, blocks...)
	}
	lines, shared := FitTables(w.Lang, w.Model.Fit, w.Model.Inputs.History.Unit)
	lines.Notes = []string{w.Say("windreport.fit_text")}
	fit := []pdf.Block{lines, shared}
	for line := range w.Model.Fit.Lines {
		fit = append(fit, w.diagnostics(line)...)
	}
	return slices.Concat(
		[]pdf.Block{
			w.tiles(), pdf.Note(w.Say("windreport.basis")),
			pdf.Callout{Title: w.Say("windreport.warnings"), Items: w.warnings(), Warning: true},
		},
		section("windreport.curves", w.curves(), w.periods()),
		section("windreport.uncertainty", w.uncertainty()...),
		section("windreport.back_test", w.backTest()...),
		section("windreport.fit", fit...),
		section("windreport.inputs", w.settings(), w.history()),
	)
}

func (w writer) tiles() pdf.Tiles {
	s := w.Study
	unit := w.Say("windreport.yen")
	if w.unit == domain.Million {
		unit = w.Say("display.million_yen")
	}
	interval := pdf.Tile{Label: w.Say("windreport.interval", domain.Count("percent", windflood.IntervalPercent)), Value: w.Say("windreport.none")}
	if s.Interval != nil {
		interval.Value, interval.Unit = w.Say("windreport.range", w.money("low", s.Interval.Low), w.money("high", s.Interval.High)), unit
		interval.Notes = []string{w.Say("windreport.interval_note")}
	}
	return pdf.Tiles{
		{Label: w.Say("windreport.oep70"), Value: w.amount(s.Run.OEP[70]), Unit: unit, Notes: []string{w.Say("windreport.error", w.money("error", s.Error70))}},
		interval,
		{Label: w.Say("windreport.aep70"), Value: w.amount(s.Run.AEP[70]), Unit: unit},
		{Label: w.Say("windreport.mean"), Value: w.amount(s.Run.Mean), Unit: unit},
	}
}

func (w writer) warnings() []string {
	return append(w.Messages(w.Run.Caveats), w.Say("windreport.not_engineering"))
}

func (w writer) amount(y domain.Yen) string { return w.Amount(y, w.unit) }

func (w writer) money(name string, y domain.Yen) domain.Arg { return domain.Text(name, w.amount(y)) }

func (w words) line(line windflood.Line) string {
	return w.Say("windreport.line_name", line.Arg("line"))
}

// digits shows x to so many significant digits, and never cuts into its whole part.
func (w words) digits(x float64, n int) string {
	if x == 0 {
		return "0"
	}
	return w.Float(x, max(n-1-int(math.Floor(math.Log10(math.Abs(x)))), 0))
}

// historyUnit captions amounts in a history's own unit.
func (w words) historyUnit(unit domain.Yen) string {
	switch unit {
	case 1:
		return w.Say("display.unit_yen")
	case domain.Million:
		return w.Say("display.unit_million_yen")
	case domain.Oku:
		return w.Say("windreport.unit_oku")
	}
	return w.Say("windreport.unit_other", domain.Value("unit", unit))
}

// choice returns the name of one of the model's options.
func choice[T ~string](w words, value T) string {
	return w.Say(domain.Code("windreport.choice." + string(value)))
}
