// Package ceding reports a study of which layers to cede.
package ceding

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/compose"
	"github.com/isewan/isewan/reports/pdf"
)

// Study is a result with the losses that it rests on.
type Study struct {
	Run   domain.Seq    `json:"run"`
	Name  string        `json:"name"`
	Years int64         `json:"years"`
	Share cession.Share `json:"share"`
	// Scheme is the first day of the earthquake scheme that gave the share.
	Scheme domain.Date `json:"scheme,omitzero"`
	cession.Result
}

// Report is a study in one language.
type Report struct {
	study    Study
	writer   compose.Writer
	unit     domain.Yen
	unitName domain.Code
}

// New returns the report of a study.
func New(lang domain.Lang, study Study) Report {
	unit, unitName := compose.Unit(study.Terms.To / 100) // premiums are a few percent of the layers
	return Report{study, compose.In(lang), unit, unitName}
}

func (r Report) amount(y domain.Yen) string { return r.writer.Amount(y, r.unit) }

func (r Report) percent(p json.Number) string {
	if p == "" {
		return r.writer.Nil()
	}
	return r.writer.Percent(p)
}

func (r Report) spans(spans ...cession.Span) string {
	var texts []string
	for _, s := range spans {
		texts = append(texts, r.writer.Say("cession.span",
			domain.Text("from", r.writer.Count(int64(s.From/r.unit))), domain.Text("to", r.writer.Count(int64(s.To/r.unit)))))
	}
	return strings.Join(texts, r.writer.Say("domain.separator"))
}

func (r Report) table(title domain.Code, text []domain.Code, numeric ...domain.Code) pdf.Table {
	return pdf.Table{Title: r.writer.Say(title), Unit: r.writer.Say(r.unitName), Columns: r.writer.Columns(len(text), slices.Concat(text, numeric)...)}
}

// choices starts a table whose rows each name a case, and give its best cover.
func (r Report) choices(title, heading domain.Code) pdf.Table {
	return r.table(title, []domain.Code{heading, "cession.layers"}, "cession.premium", "cession.relief", "cession.price")
}

func (r Report) choice(name string, c *cession.Cover) pdf.Row {
	if c == nil {
		return pdf.Row{Cells: []string{name, r.writer.Say("cession.none")}, Style: pdf.Aside}
	}
	return pdf.Cells(name, r.spans(c.Spans...), r.amount(c.Premium), r.amount(c.Relief), r.percent(c.Price))
}

// Basis returns the losses and terms that were used.
func (r Report) Basis() pdf.Table {
	s, t, say := r.study, r.study.Terms, r.writer.Say
	table := pdf.Table{Title: say("cession.basis"), Unit: say(r.unitName), Columns: make([]pdf.Column, 2)}
	add := func(label, value string) { table.Rows = append(table.Rows, pdf.Cells(label, value)) }
	bound := func(y domain.Yen) string {
		if y == 0 {
			return say("cession.none")
		}
		return r.amount(y)
	}
	add(say("cession.run"), say("cession.run_is", domain.Number("run", s.Run), domain.Text("name", s.Name), domain.Count("years", s.Years)))
	add(say("cession.share"), say(s.Share.Label(), domain.Text("scheme", r.writer.Date(s.Scheme))))
	add(say("cession.applies_to"), say(t.Measure().Label()))
	add(say("cession.expected"), r.amount(s.Expected))
	add(say("cession.tvar", domain.Count("period", t.Period)), r.amount(s.TVaR))
	add(say("cession.programme"), say("cession.programme_is", domain.Text("span", r.spans(cession.Span{From: t.From, To: t.To})),
		domain.Count("layers", t.Layers), domain.Count("pick", t.Pick)))
	add(say("cession.loading"), t.Loading.Percent())
	add(say("cession.return_on_equity"), t.ReturnOnEquity.Percent())
	add(say("cession.risk_free"), t.RiskFree.Percent())
	add(say("cession.expenses"), t.Expenses.Percent())
	add(say("cession.cycle"), t.Cycle.Percent())
	add(say("cession.budget"), bound(t.Budget))
	add(say("cession.cap"), bound(t.Cap))
	return table
}

// Best returns the best adjoining layers, beside the best of any and the bond.
func (r Report) Best() pdf.Table {
	s, table := r.study, r.choices("cession.best", "cession.case")
	table.Rows = []pdf.Row{r.choice(r.writer.Say("cession.best_adjoining"), s.Best)}
	if s.Combinations > 0 {
		table.Rows = append(table.Rows, r.choice(r.writer.Say("cession.best_combination", domain.Count("count", s.Combinations)), s.BestCombination))
	}
	if bond := s.Bond; bond != nil {
		table.Rows = append(table.Rows, r.choice(r.writer.Say("cession.bond", domain.Text("spread", s.Terms.BondSpread.Percent())), &bond.Cover))
		table.Notes = []string{r.writer.Say("cession.break_even", domain.Text("spread", r.percent(bond.BreakEven)))}
	}
	return table
}

// Adjoining returns each run of adjoining layers, with the best starred.
func (r Report) Adjoining() pdf.Table {
	table := r.table("cession.adjoining", []domain.Code{"cession.layers"},
		"cession.expected", "cession.deviation", "cession.premium", "cession.rate_on_line", "cession.relief", "cession.price")
	for _, c := range r.study.Adjoining {
		row := pdf.Cells(r.spans(c.Spans...), r.amount(c.Expected), r.amount(c.Deviation), r.amount(c.Premium),
			r.percent(c.RateOnLine), r.amount(c.Relief), r.percent(c.Price))
		if best := r.study.Best; best != nil && slices.Equal(best.Spans, c.Spans) {
			row.Cells[0], row.Style = row.Cells[0]+" *", pdf.Total
			table.Notes = []string{r.writer.Say("cession.starred")}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// Sensitivities returns the choice under other prices, budgets and caps.
func (r Report) Sensitivities() []pdf.Table {
	s, prices := r.study, r.choices("cession.sensitivities", "cession.case")
	for _, v := range slices.Concat(s.Sensitivities, s.Cycles) {
		prices.Rows = append(prices.Rows, r.choice(r.writer.Say(v.Label())+" "+v.Value.Percent(), v.Best))
	}
	sweep := func(title, heading domain.Code, steps []cession.Step) pdf.Table {
		table := r.choices(title, heading)
		table.Columns[0].Numeric = true
		for _, step := range steps {
			table.Rows = append(table.Rows, r.choice(r.amount(step.Bound), step.Best))
		}
		return table
	}
	return []pdf.Table{prices, sweep("cession.budgets", "cession.budget", s.Budgets), sweep("cession.caps", "cession.ceded", s.Caps)}
}

func (r Report) axis(title domain.Code) chart.Axis {
	return chart.Axis{Title: r.writer.Say("cession.axis", domain.Word("title", title), domain.Word("unit", r.unitName))}
}

func (r Report) scaled(y domain.Yen) float64 { return float64(y) / float64(r.unit) }

// priceCurve plots the price of risk against the attachment. It soars where layers
// are seldom reached, so the axis stops at a few times the lowest price.
func (r Report) priceCurve() chart.XY {
	at := func(c cession.Cover) chart.Point {
		return chart.Point{X: r.scaled(c.Spans[0].From), Y: 100 * float64(c.Premium) / float64(c.Relief)}
	}
	var points []chart.Point
	var prices []float64
	for _, c := range r.study.Adjoining {
		if c.Relief > 0 {
			points, prices = append(points, at(c)), append(prices, at(c).Y)
		}
	}
	plot := chart.XY{X: r.axis("cession.attachment"), Y: chart.Axis{Title: r.writer.Say("cession.price_axis")},
		Series: []chart.Series{{Points: points, Colour: chart.Navy}, {Points: points, Shape: chart.Dots, Colour: chart.Navy}}}
	if best := r.study.Best; best != nil {
		plot.Marks = []chart.Mark{{Point: at(*best), Label: r.percent(best.Price)}}
		if top := 5 * at(*best).Y; top < slices.Max(prices) {
			plot.Y.Max = top
		}
	}
	return plot
}

func (r Report) frontier() chart.XY {
	at := func(c cession.Cover) chart.Point { return chart.Point{X: r.scaled(c.Premium), Y: r.scaled(c.Relief)} }
	series := func(name domain.Code, shape chart.Shape, covers []cession.Cover) chart.Series {
		s := chart.Series{Name: r.writer.Say(name), Shape: shape}
		for _, c := range covers {
			s.Points = append(s.Points, at(c))
		}
		return s
	}
	plot := chart.XY{X: r.axis("cession.premium"), Y: r.axis("cession.relief"),
		Series: []chart.Series{series("cession.best_adjoining", chart.Dots, r.study.Adjoining)}}
	if len(r.study.Frontier) > 0 {
		plot.Series = append(plot.Series, series("cession.frontier", chart.Solid, r.study.Frontier))
	}
	plot.X.Loose = true
	if best := r.study.Best; best != nil {
		plot.Marks = []chart.Mark{{Point: at(*best), Label: r.spans(best.Spans...)}}
	}
	return plot
}

// PDF returns the whole report.
func (r Report) PDF(company string) ([]byte, error) {
	say := r.writer.Say
	d := r.writer.Document(company, "cession.title", r.study.Name)
	d.Add(pdf.Paragraph(say("cession.introduction")))
	d.Add(r.writer.Warnings(r.study.Warnings)...)
	d.Add(r.Best(),
		pdf.Figure{Title: say("cession.price_curve"), Chart: r.priceCurve(), Height: 205},
		pdf.Figure{Title: say("cession.frontier_chart"), Chart: r.frontier(), Height: 205, Note: say("cession.frontier_note")},
		pdf.PageBreak{}, r.Adjoining())
	for _, table := range r.Sensitivities() {
		d.Add(table)
	}
	d.Add(r.Basis(), pdf.Note(say("cession.method")))
	return d.Render()
}
