// Package ceding reports a cession study: which layers to cede. It shows what
// domain/cession finds, and "cession" is the word for the subject everywhere else.
package ceding

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
)

// Study is a result with the losses that it rests on.
type Study struct {
	Run   domain.Seq    `json:"run"`
	Name  string        `json:"name"`
	Years int64         `json:"years"`
	Share cession.Share `json:"share"`
	// Scheme is the first day of the earthquake scheme that gave the share.
	Scheme domain.Date `json:"scheme,omitzero"`
	// AsOf is the base date of whatever was taken from the company's figures.
	AsOf             domain.Date `json:"as_of,omitzero"`
	ReserveFromBooks bool        `json:"reserve_from_books,omitempty"`
	// Treaties names those on top of which per-event layers lie, and Effects are those of the best such layers.
	Treaties []string `json:"treaties,omitempty"`
	Effects  []Effect `json:"effects,omitempty"`
	cession.Result
}

// Report is a study in one language.
type Report struct {
	study Study
	w     layout.Writer
}

// New returns the report of a study.
func New(lang domain.Lang, study Study) Report {
	return Report{study, layout.In(lang).Fitting(study.Terms.To / 10)} // layers are narrower, and premiums smaller still
}

func (r Report) percent(p json.Number) string {
	if p == "" {
		return r.w.Nil()
	}
	return r.w.Percent(p)
}

func (r Report) spans(spans ...cession.Span) string {
	var texts []string
	for _, s := range spans {
		texts = append(texts, r.w.Say("cession.span",
			domain.Text("from", r.w.Count(int64(s.From/r.w.Unit))), domain.Text("to", r.w.Count(int64(s.To/r.w.Unit)))))
	}
	return strings.Join(texts, r.w.Say("domain.separator"))
}

// choices starts a table whose rows each name a case, and give its best cover.
func (r Report) choices(title, heading domain.Code) *layout.Table {
	return r.w.MixedTable(title, 2, heading, "cession.layers", "cession.premium", "cession.relief", "cession.price")
}

func (r Report) addChoice(table *layout.Table, name string, c *cession.Cover) {
	if c == nil {
		table.Add(name, r.w.Say("cession.none")).Style = layout.Aside
		return
	}
	table.Add(name, r.spans(c.Spans...), r.w.Money(c.Premium), r.w.Money(c.Relief), r.percent(c.Price))
}

// basis returns the losses and terms that were used.
func (r Report) basis() *layout.Table {
	s, t := r.study, r.study.Terms
	say := r.w.Say
	table := r.w.MixedTable("cession.basis", 2, "", "")
	bound := func(y domain.Yen) string {
		if y == 0 {
			return say("cession.none")
		}
		return r.w.Money(y)
	}
	table.Add(say("cession.run"),
		say("cession.run_is", domain.Number("run", s.Run), domain.Text("name", s.Name), domain.Count("years", s.Years)))
	table.Add(say("cession.share"), say(s.Share.Label(), domain.Text("scheme", r.w.Date(s.Scheme))))
	subject := t.Measure().Label()
	if t.PerEvent {
		subject = "cession.each_event"
	}
	table.Add(say("cession.applies_to"), say(subject))
	table.Notes = []string{r.kind(), r.beneath()}
	if s.ReserveFromBooks {
		table.Add(say("cession.fire_reserve", domain.Text("date", r.w.Date(s.AsOf))), r.w.Money(t.Reserve))
	}
	table.Add(say("cession.expected"), r.w.Money(s.Expected))
	table.Add(say("cession.tvar", domain.Count("period", t.Period)), r.w.Money(s.TVaR))
	table.Add(say("cession.programme"), say("cession.programme_is", domain.Text("span", r.spans(cession.Span{From: t.From, To: t.To})),
		domain.Count("layers", t.Layers), domain.Count("pick", t.Pick)))
	if s.Unreached > 0 {
		table.Add(say("cession.unreached"), r.w.Count(int64(s.Unreached)))
	}
	table.Add(say("cession.loading"), t.Loading.Percent())
	table.Add(say("cession.return_on_equity"), t.ReturnOnEquity.Percent())
	table.Add(say("cession.risk_free"), t.RiskFree.Percent())
	table.Add(say("cession.expenses"), t.Expenses.Percent())
	table.Add(say("cession.cycle"), t.Cycle.Percent())
	table.Add(say("cession.budget"), bound(t.Budget))
	table.Add(say("cession.cap"), bound(t.Cap))
	return table
}

// best returns the best adjoining layers, beside the best of any and the bond.
func (r Report) best() *layout.Table {
	s, table := r.study, r.choices("cession.best", "cession.case")
	r.addChoice(table, r.w.Say("cession.best_adjoining"), s.Best)
	if s.Combinations > 0 {
		r.addChoice(table, r.w.Say("cession.best_combination", domain.Count("count", s.Combinations)), s.BestCombination)
	}
	if bond := s.Bond; bond != nil {
		r.addChoice(table, r.w.Say("cession.bond", domain.Text("spread", s.Terms.BondSpread.Percent())), &bond.Cover)
		table.Notes = []string{r.w.Say("cession.break_even", domain.Text("spread", r.percent(bond.BreakEven)))}
	}
	return table
}

// adjoining returns each run of adjoining layers, with the best starred.
func (r Report) adjoining() *layout.Table {
	table := r.w.MixedTable("cession.adjoining", 1, "cession.layers",
		"cession.expected", "cession.deviation", "cession.premium", "cession.rate_on_line", "cession.relief", "cession.price",
		"cession.cost")
	if r.study.Terms.Reserve > 0 {
		table.Columns = append(table.Columns, r.w.Columns(0, "cession.runs_out")...)
	}
	for _, c := range r.study.Adjoining {
		cells := []string{r.spans(c.Spans...), r.w.Money(c.Expected), r.w.Money(c.Deviation), r.w.Money(c.Premium),
			r.percent(c.RateOnLine), r.w.Money(c.Relief), r.percent(c.Price), r.w.Money(c.ExpectedCost), r.reservePeriod(c.ReservePeriod)}
		row := table.Add(cells[:len(table.Columns)]...)
		if best := r.study.Best; best != nil && slices.Equal(best.Spans, c.Spans) {
			row.Cells[0].Text += " *"
			row.Style = layout.Total
			table.Notes = []string{r.w.Say("cession.starred")}
		}
	}
	return table
}

// sensitivities returns the choice under other prices, budgets and caps.
func (r Report) sensitivities() []*layout.Table {
	s, prices := r.study, r.choices("cession.sensitivities", "cession.case")
	for _, v := range slices.Concat(s.Sensitivities, s.Cycles) {
		r.addChoice(prices, r.w.Say(v.Label())+" "+v.Value.Percent(), v.Best)
	}
	sweep := func(title, heading domain.Code, steps []cession.Step) *layout.Table {
		table := r.choices(title, heading).AlignRight(0)
		for _, step := range steps {
			r.addChoice(table, r.w.Money(step.Bound), step.Best)
		}
		return table
	}
	return []*layout.Table{prices, sweep("cession.budgets", "cession.budget", s.Budgets), sweep("cession.caps", "cession.ceded", s.Caps)}
}

func (r Report) axis(title domain.Code) chart.Axis {
	return chart.Axis{Title: r.w.Say("cession.axis", domain.Word("title", title), domain.Text("unit", r.w.UnitCaption()))}
}

// priceCurve plots the price of risk against the attachment. It soars where layers
// are seldom reached, so the axis stops at a few times the lowest price.
func (r Report) priceCurve() chart.XY {
	at := func(c cession.Cover) chart.Point {
		return chart.Point{X: r.w.Scaled(c.Spans[0].From), Y: 100 * float64(c.Premium) / float64(c.Relief)}
	}
	var points []chart.Point
	var prices []float64
	for _, c := range r.study.Adjoining {
		if c.Relief > 0 {
			points = append(points, at(c))
			prices = append(prices, at(c).Y)
		}
	}
	plot := chart.XY{X: r.axis("cession.attachment"), Y: chart.Axis{Title: r.w.Say("cession.price_axis")},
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
	at := func(c cession.Cover) chart.Point {
		return chart.Point{X: r.w.Scaled(c.Premium), Y: r.w.Scaled(c.Relief)}
	}
	series := func(name domain.Code, shape chart.Shape, covers []cession.Cover) chart.Series {
		s := chart.Series{Name: r.w.Say(name), Shape: shape}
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

// Tables returns the study's tables, leading up to the best cover.
func (r Report) Tables() []*layout.Table {
	return slices.Concat([]*layout.Table{r.basis(), r.adjoining()}, r.sensitivities(), r.choice())
}

// choice returns the best cover, and what it does.
func (r Report) choice() []*layout.Table {
	return slices.DeleteFunc([]*layout.Table{r.best(), r.layers(), r.effect()}, func(t *layout.Table) bool { return len(t.Rows) == 0 })
}

// PDF returns the whole report.
func (r Report) PDF(company string) ([]byte, error) {
	say := r.w.Say
	prices := &layout.Picture{Title: say("cession.price_curve"), Chart: r.priceCurve(), Height: 205}
	frontier := &layout.Picture{Title: say("cession.frontier_chart"), Chart: r.frontier(), Height: 205}
	if len(r.study.Frontier) > 0 {
		frontier.Notes = []string{say("cession.frontier_note")}
	}
	basis := &layout.Callout{Title: say("cession.applies_to"), Items: []string{r.kind(), r.beneath()}}
	return typeset.PDF(r.w.Lang, layout.Report{
		Company: company, Title: say("cession.title"), Subtitle: r.study.Name,
		Sections: []layout.Section{
			{Parts: slices.Concat(
				[]layout.Part{{Callout: basis}, {Text: say("cession.introduction")}, {Callout: r.w.Warn(r.study.Warnings)}},
				layout.Tables(r.choice()...),
				[]layout.Part{{Picture: prices}, {Picture: frontier}},
			)},
			{Parts: layout.Tables(slices.Insert(r.sensitivities(), 0, r.adjoining())...)},
			{Parts: []layout.Part{{Table: r.basis()}, {Note: say("cession.method")}}},
		},
	})
}
