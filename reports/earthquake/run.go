// Package earthquake sets out a seismic run, and earthquake rates, for a reader.
package earthquake

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/models"
	"github.com/isewan/isewan/reports/pdf"
	"github.com/isewan/isewan/reports/wording"
)

// Run is a seismic run with all its working.
type Run struct {
	event.Run
	// KnownAt is the point in the log whose exposures it ran.
	KnownAt domain.Seq
	Model   *seismic.Model
	Result  *seismic.Result
	Losses  *curve.Table
	// KantoScenario names the repeat of 1923, if it is not seismic.Kanto.
	KantoScenario string
	// Hazards are at the user's own sites, if any were given.
	Hazards   Hazards
	Backtests Backtests
}

// listed is how many of the largest contributors a table shows.
const listed = 10

// writer adds the terms of the earthquake reports to a layout.Writer.
type writer struct{ layout.Writer }

func (w writer) percent(part, whole domain.Yen) string {
	if whole == 0 {
		return w.Nil()
	}
	return w.Float(100*float64(part)/float64(whole), 1) + "%"
}

// PDF returns the run's report.
func (r Run) PDF(ctx context.Context, lang domain.Lang, company string) ([]byte, error) {
	report, err := r.compose(ctx, lang, company)
	if err != nil {
		return nil, err
	}
	return typeset.PDF(lang, report)
}

// Blocks returns the report as one section of another document.
func (r Run) Blocks(ctx context.Context, lang domain.Lang) ([]pdf.Block, error) {
	report, err := r.compose(ctx, lang, "")
	return typeset.Appendix(report), err
}

func (r Run) compose(ctx context.Context, lang domain.Lang, company string) (layout.Report, error) {
	w := writer{layout.In(lang).Fitting(slices.Max(r.Result.Losses))}
	checks, err := r.checks(ctx, w)
	if err != nil {
		return layout.Report{}, err
	}
	report := layout.Report{
		Company: company, Title: w.Say("seismic.title"), Subtitle: w.Say("seismic.subtitle", domain.Text("date", w.Date(r.Effective))),
	}
	if r.Illustrative {
		report.Footer = w.Say("model.illustrative")
	}
	byMean, byLoss := r.scenarios(w)
	prefectures := shares(w, "seismic.prefectures", "seismic.prefecture", r.Result.Prefectures(), w.prefecture)
	categories := shares(w, "seismic.categories", "seismic.category", r.Result.Classes(), r.className(w))
	report.Sections = []layout.Section{
		{Parts: []layout.Part{{Tiles: r.headlines(w)}, {Callout: w.Warn(r.Caveats)}}},
		{Title: w.Say("seismic.curve"), Parts: []layout.Part{{Picture: r.curve(w)}, {Table: r.curveTable(w)}}},
		{Title: w.Say("seismic.contributors"), Parts: []layout.Part{
			{Picture: r.chartMap(w)}, {Table: byMean}, {Table: byLoss}, {Table: prefectures},
		}},
		{Title: w.Say("seismic.loss_functions"), Parts: []layout.Part{{Picture: r.lossFunctions(w)}, {Table: categories}}},
	}
	report.Sections = append(report.Sections, checks...)
	report.Sections = append(report.Sections, layout.Section{Title: w.Say("seismic.basis"), Parts: layout.Tables(r.basis(w))})
	return report, nil
}

func (r Run) headlines(w writer) (tiles []layout.Tile) {
	add := func(label domain.Code, loss domain.Yen) {
		tiles = append(tiles, layout.Tile{Label: w.Say(label), Value: layout.Cell{Text: w.Money(loss)}, Unit: w.UnitName()})
	}
	add("model.mean", r.Losses.Mean())
	if p, ok := r.Losses.At(curve.OEP, 200); ok {
		add("seismic.oep200", p.Loss)
	}
	if r.Kanto != nil {
		add("seismic.kanto", *r.Kanto)
	}
	return tiles
}

func (r Run) curve(w writer) *layout.Picture {
	plot := chart.XY{
		X: chart.Axis{Title: w.Say("model.period_axis"), Log: true, Ticks: []float64{2, 5, 10, 20, 50, 100, 200, 500, 1000}},
		Y: chart.Axis{Title: w.UnitCaption()},
	}
	for i, m := range []curve.Measure{curve.OEP, curve.AEP} {
		series := chart.Series{Name: w.Say(m.Label()), Shape: [...]chart.Shape{chart.Solid, chart.Dashed}[i]}
		for _, p := range r.Losses.Chart(m) {
			series.Points = append(series.Points, chart.Point{X: float64(p.Period), Y: w.Scaled(p.Loss)})
		}
		plot.Series = append(plot.Series, series)
	}
	return &layout.Picture{Chart: plot, Height: 190, Notes: []string{r.sampling(w)}}
}

func (r Run) sampling(w writer) string {
	outcomes := domain.Count("outcomes", r.Result.Outcomes())
	switch s := r.Model.Sampling; {
	case !s.Draws():
		return w.Say("seismic.curve_expected")
	case s.SharedMotion > 0:
		return w.Say("seismic.curve_shared", outcomes, domain.Text("percent", w.Float(100*s.SharedMotion, 0)))
	default:
		return w.Say("seismic.curve_sampled", outcomes, domain.Text("correlation", w.Float(s.Correlation, -1)))
	}
}

// curveTable leaves out some of the standard periods, to stay on the first page.
func (r Run) curveTable(w writer) *layout.Table {
	figures := r.Losses.Figures()
	for _, period := range []int64{2, 5, 25, 30, 75, 150, 250} {
		delete(figures, curve.OEP.Figure(period))
		delete(figures, curve.AEP.Figure(period))
	}
	table := models.Curves(w.Lang, figures)
	table.Title = w.Say("windreport.curves")
	return table
}

func (r Run) scenarios(w writer) (byMean, byLoss *layout.Table) {
	all := r.Result.Contributors()
	var mean domain.Yen
	for _, s := range all {
		mean += s.Mean
	}
	list := func(title domain.Code, some []seismic.ScenarioLoss) *layout.Table {
		table := w.MixedTable(title, 1,
			"seismic.scenario", "seismic.magnitude", "seismic.position", "seismic.depth", "seismic.interval",
			"seismic.loss", "seismic.share")
		for _, s := range some {
			interval := w.Nil()
			if s.Rate > 0.1 {
				interval = w.Float(1/s.Rate, 2)
			} else if s.Rate > 1e-12 {
				interval = w.Float(1/s.Rate, 0)
			}
			table.Add(w.scenario(s.ID), w.Float(s.Magnitude, 1), fmt.Sprintf("%.2f, %.2f", s.Latitude, s.Longitude),
				w.Float(s.Depth, 0), interval, w.Money(s.Loss), w.percent(s.Mean, mean))
		}
		return table
	}
	return list("seismic.by_mean", all[:min(listed, len(all))]), list("seismic.by_loss", r.Result.Largest(listed/2))
}

// shares lists the largest parts of the portfolio, then the rest together, then the whole.
func shares[K any](w writer, title, heading domain.Code, parts []seismic.Contribution[K], name func(K) string) *layout.Table {
	table := w.MixedTable(title, 1, heading, "seismic.locations", "seismic.sum_insured", "model.mean", "seismic.per_mille", "seismic.share")
	whole := seismic.Total(parts)
	add := func(label string, c seismic.Contribution[K]) *layout.Row {
		return table.Add(label, w.Count(c.Count), w.Money(c.SumInsured), w.Money(c.Mean),
			w.Float(1000*float64(c.Mean)/float64(c.SumInsured), 2), w.percent(c.Mean, whole.Mean))
	}
	for _, part := range parts[:min(listed, len(parts))] {
		add(name(part.Key), part)
	}
	if len(parts) > listed {
		add(w.Say("seismic.others", domain.Count("count", len(parts)-listed)), seismic.Total(parts[listed:])).Style = layout.Aside
	}
	add(w.Say("seismic.total"), whole).Style = layout.Total
	return table
}

// scenario names a built-in fault, or one of the numbered earthquakes of a built-in zone. Any other keeps its id.
func (w writer) scenario(id string) string {
	if fault := domain.Code("scenario.fault." + id); !strings.Contains(id, "+") && wording.Has(fault) {
		return w.Say(fault)
	}
	cut := strings.LastIndex(id, "-")
	number, err := strconv.Atoi(id[cut+1:])
	if zone := domain.Code("scenario.zone." + id[:max(cut, 0)]); err == nil && !strings.Contains(id, "+") && wording.Has(zone) {
		return w.Say("scenario.numbered", domain.Word("zone", zone), domain.Number("number", number))
	}
	return wording.Printable(id)
}

func (w writer) prefecture(p domain.Prefecture) string {
	if p == 0 {
		return w.Say("seismic.no_prefecture")
	}
	return w.Say(p.Label())
}

// value returns an attribute's value in the reader's language, if it has a name there.
func (w writer) value(a seismic.Attribute, name string) string {
	if label := a.ValueLabel(name); label != "" {
		return w.Say(label)
	}
	return wording.Printable(name)
}

func (w writer) category(c seismic.Category) string {
	var parts []string
	for a, name := range c {
		if name == "" {
			continue
		}
		part := w.value(seismic.Attribute(a), name)
		if seismic.Attribute(a) == seismic.FireHazard {
			part = w.Say("seismic.fire_part", domain.Text("value", part))
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		return w.Say("seismic.every_facility")
	}
	return strings.Join(parts, w.Say("domain.separator"))
}

// className returns a function that names a class by its category and, if that has several, its years of construction.
func (r Run) className(w writer) func(seismic.Class) string {
	return func(c seismic.Class) string {
		from, to := r.Model.YearsBuilt(c)
		years := []domain.Arg{domain.Text("category", w.category(c.Category))}
		switch {
		case from != 0 && to != 0:
			return w.Say("seismic.built_between", append(years, domain.Number("from", from), domain.Number("to", to))...)
		case from != 0:
			return w.Say("seismic.built_from", append(years, domain.Number("from", from))...)
		case to != 0:
			return w.Say("seismic.built_to", append(years, domain.Number("to", to))...)
		}
		return w.category(c.Category)
	}
}

func (r Run) lossFunctions(w writer) *layout.Picture {
	const shown, steps = 5, 200
	axis := chart.Axis{Title: w.Say("seismic.motion_axis"), Max: 2000}
	if r.Model.Measure() == seismic.Velocity {
		axis = chart.Axis{Title: w.Say("seismic.velocity_axis"), Max: 200}
	}
	plot := chart.XY{X: axis, Y: chart.Axis{Title: w.Say("seismic.ratio_axis")}}
	classes := r.Result.Classes()
	for _, c := range classes[:min(shown, len(classes))] {
		series := chart.Series{Name: r.className(w)(c.Key)}
		for step := range steps + 1 {
			motion := axis.Max * float64(step) / steps
			series.Points = append(series.Points, chart.Point{X: motion, Y: 100 * r.Result.ClassLossRatio(c.Key, max(motion, 1e-3))})
		}
		plot.Series = append(plot.Series, series)
	}
	note := w.Say("seismic.functions_tabulated")
	if len(r.Model.Functions) > 0 {
		note = w.Say("seismic.functions_given")
	}
	return &layout.Picture{Chart: plot, Height: 185, Notes: []string{note}}
}

func (r Run) basis(w writer) *layout.Table {
	table := w.NewTable("", 2, "", "")
	add := func(label domain.Code, value string) { table.Add(w.Say(label), value) }
	tally := func(label domain.Code, t seismic.Tally) {
		if t.Count > 0 {
			add(label, w.Say("seismic.tally", domain.Count("count", t.Count), domain.Text("sum_insured", w.Money(t.SumInsured)),
				domain.Text("unit", w.UnitName())))
		}
	}
	add("seismic.known_at", fmt.Sprint(r.KnownAt))
	tally("seismic.modelled", r.Result.Modelled)
	tally("seismic.of_which_by_prefecture", r.Result.ByPrefecture)
	tally("seismic.unplaced_label", r.Result.Unplaced)
	tally("seismic.household_label", r.Result.Household)
	add("seismic.scenarios", w.Count(int64(len(r.Result.Scenarios))))
	add("seismic.attenuation", w.Say(r.relation()))
	if r.Model.DamageScale != 0 {
		add("seismic.damage_scale", w.Float(r.Model.DamageScale, 3))
	}
	add("seismic.simulated", w.Count(r.Years))
	add("model.seed", fmt.Sprint(r.Seed))
	for _, source := range r.Sources {
		add("model.source", wording.Printable(source.Name)+"\n"+source.SHA256)
	}
	return table
}

func (r Run) relation() domain.Code {
	switch m := r.Model; {
	case m.Measure() == seismic.Velocity && m.Relation == seismic.Annaka:
		return "seismic.annaka_velocity"
	case m.Measure() == seismic.Velocity:
		return "seismic.si_midorikawa_velocity"
	case m.Relation == seismic.SiMidorikawa:
		return "seismic.si_midorikawa"
	case len(m.Spectrum) > 0:
		return "seismic.annaka_given"
	}
	return "seismic.annaka"
}
