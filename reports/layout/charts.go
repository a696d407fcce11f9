package layout

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
)

// charts return nil when there is nothing to draw.
var charts = map[string]func(*composer, partPlan) *Picture{
	"wind_flood": func(c *composer, _ partPlan) *Picture {
		return c.exceedance(domain.WindFlood, "limit70.net", "limit.return_period")
	},
	"earthquake": func(c *composer, _ partPlan) *Picture {
		return c.exceedance(domain.Earthquake, "run.earthquake.annual_tail", "esr.return_period")
	},
	"reserve":   (*composer).reserveChart,
	"ratios":    (*composer).ratioChart,
	"risks":     (*composer).riskChart,
	"layers":    (*composer).layerChart,
	"plan":      (*composer).planChart,
	"map":       (*composer).accumulationMap,
	"waterfall": (*composer).ratioWaterfall,
	"tower":     (*composer).towerChart,
	"zones":     (*composer).zoneChart,
}

func (c *composer) picture(p partPlan) *Picture {
	picture := charts[p.Chart](c, p)
	if picture != nil {
		picture.Title = cmp.Or(picture.Title, c.title(p))
		picture.Notes = append(c.notes(p), picture.Notes...)
	}
	return picture
}

// millions is an amount as charts plot it: cut, so that labels agree with tables.
func millions(y domain.Yen) float64 { return float64(y / domain.Million) }

func (c *composer) plotted(name figure.Name) float64 { return plot(c.figures[name].Value) }

// plot returns an amount in millions, or NaN if there is none.
func plot(value json.Number) float64 {
	y, err := value.Int64()
	if err != nil {
		return math.NaN()
	}
	return millions(domain.Yen(y))
}

func (c *composer) axis(title string) chart.Axis {
	return chart.Axis{Title: title, Format: func(v float64) string { return c.Float(v, -1) }}
}

func (c *composer) moneyAxis() chart.Axis { return c.axis(c.Say("display.unit_million_yen")) }

// exceedance draws a run's curves, and marks a figure at the return period that a rule gives.
func (c *composer) exceedance(peril domain.Peril, marked figure.Name, periodRule domain.RuleID) *Picture {
	run := c.run(peril)
	if len(run.Occurrence.Net) < 2 {
		return nil
	}
	xy := chart.XY{X: chart.Axis{Title: c.Say("filing.curve.axis"), Log: true}, Y: c.moneyAxis()}
	curves := curvesOf(run)
	draw := func(curve namedCurve, shape chart.Shape, colour chart.Colour) {
		series := chart.Series{Name: c.Say(curve.label), Shape: shape, Colour: colour}
		for _, p := range curve.points {
			series.Points = append(series.Points, chart.Point{X: float64(p.Period), Y: millions(p.Loss)})
		}
		xy.Series = append(xy.Series, series)
	}
	if run.Occurrence.Gross != nil && !slices.Equal(run.Occurrence.Gross, run.Occurrence.Net) {
		draw(curves[0], chart.Solid, chart.Sky)
	}
	if !slices.Equal(run.Aggregate.Net, run.Occurrence.Net) || marked != "limit70.net" {
		draw(curves[3], chart.Dashed, chart.Teal)
	}
	draw(curves[1], chart.Solid, chart.Navy)
	if i := slices.IndexFunc(c.Rules, func(r figure.Rule) bool { return r.ID == periodRule }); i >= 0 && c.has(marked) {
		period, _ := c.Rules[i].Value.Terms()
		label := c.Say("filing.curve.mark", domain.Count("period", period), domain.Text("loss", c.Float(c.plotted(marked), 0)))
		xy.Marks = []chart.Mark{{Point: chart.Point{X: float64(period), Y: c.plotted(marked)}, Label: label}}
	}
	picture := &Picture{Chart: xy, Height: 165}
	if peril == domain.Earthquake && xy.Marks != nil {
		picture.Notes = append(picture.Notes, c.Say("filing.quake_curve.mark"))
	}
	if run.Illustrative {
		picture.Notes = append(picture.Notes, c.Say("filing.curve.illustrative"))
	}
	return picture
}

// sideways returns labelled bars on their side, with room for each.
func (c *composer) sideways(categories []string, series ...chart.BarSeries) *Picture {
	if len(categories) == 0 {
		return nil
	}
	bars := chart.Bars{Categories: categories, Series: series, Axis: c.moneyAxis(), Horizontal: true, Stacked: true, Labelled: true}
	return &Picture{Chart: bars, Height: 34 + max(13*float64(len(categories)), 66)}
}

// riskChart draws the part's fields, with a colour for each style.
func (c *composer) riskChart(p partPlan) *Picture {
	var categories []string
	series := []chart.BarSeries{{Colour: chart.Sky}, {Colour: chart.Navy}, {Colour: chart.Teal}}
	for _, f := range p.Fields {
		if !c.has(f.Figure) {
			continue
		}
		categories = append(categories, c.label(f, f.Figure))
		for i, style := range []Style{"", Total, Aside} {
			value := math.NaN()
			if f.Style == style {
				value = c.plotted(f.Figure)
			}
			series[i].Values = append(series[i].Values, value)
		}
	}
	return c.sideways(categories, series...)
}

// layerChart draws the year's largest earthquake, or without one the scheme filled to its limit.
func (c *composer) layerChart(partPlan) *Picture {
	title := c.Say("filing.layers.at_limit")
	layers, largest := c.Scheme, 0.0
	for _, e := range c.Earthquakes {
		if claims := c.plotted(e.Stem.Figure("claims")); claims > largest && len(e.Layers) > 0 {
			title = c.Say("filing.layers.chart", domain.Text("name", cmp.Or(e.Name, e.ID)))
			layers, largest = e.Layers, claims
		}
	}
	var categories []string
	private := chart.BarSeries{Name: c.Say("filing.private"), Colour: chart.Sky}
	government := chart.BarSeries{Name: c.Say("filing.government"), Colour: chart.Navy}
	for i, l := range layers {
		categories = append(categories, c.Say("filing.layer.range", domain.Number("n", i+1),
			domain.Text("to", c.Spoken(l.To))))
		// The bar's label is its total, which must be cut as a whole.
		private.Values = append(private.Values, millions(l.Private))
		government.Values = append(government.Values, millions(l.Private+l.Government)-millions(l.Private))
	}
	picture := c.sideways(categories, private, government)
	if picture != nil {
		picture.Title, picture.Height = title, picture.Height+15
	}
	return picture
}

func (c *composer) zoneChart(partPlan) *Picture {
	var categories []string
	series := chart.BarSeries{Colour: chart.Navy}
	for _, zone := range c.zones() {
		if value := c.plotted(figure.Name("exposure.zone." + zone.key + ".earthquake")); value > 0 {
			categories = append(categories, zone.label)
			series.Values = append(series.Values, value)
		}
	}
	if len(categories) < 2 {
		return nil
	}
	return c.sideways(categories, series)
}
