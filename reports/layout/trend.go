package layout

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
)

// quarters returns the earlier quarter-ends that have any of the figures, and then the base date.
func (c *composer) quarters(names ...figure.Name) []results.Prior {
	earlier := slices.DeleteFunc(slices.Clone(c.History), func(q results.Prior) bool {
		return !slices.ContainsFunc(names, func(name figure.Name) bool { return q.Figures[name] != "" })
	})
	return append(earlier, results.Prior{AsOf: c.AsOf, Figures: c.Values()})
}

// closed returns the quarters that have a solvency ratio, or nil if only the base date could.
func (c *composer) closed() []results.Prior {
	if quarters := c.quarters("solvency.ratio", "esr.ratio"); len(quarters) > 1 {
		return quarters
	}
	return nil
}

// trend has a column for each quarter.
func (c *composer) trend(fields []field) Table {
	t, quarters := Table{Columns: []Column{{}}}, c.closed()
	for _, q := range quarters {
		t.Columns = append(t.Columns, Column{c.ShortMonth(q.AsOf), true})
	}
	for _, f := range fields {
		now, present := c.figures[f.Figure]
		if !present || quarters == nil {
			continue
		}
		cells := texts(c.label(f, f.Figure))
		for _, q := range quarters[:len(quarters)-1] {
			cells = append(cells, c.earlier(now, q, false))
		}
		t.Rows = append(t.Rows, Row{Cells: append(cells, c.cell(f.Figure, false)), Style: f.Style, Indent: f.Indent})
	}
	return t
}

// ratioChart draws the part's ratios by quarter.
func (c *composer) ratioChart(p partPlan) *Picture {
	quarters := c.closed()
	bars := chart.Bars{Axis: c.axis("%"), Labelled: true}
	for _, q := range quarters {
		bars.Categories = append(bars.Categories, c.ShortMonth(q.AsOf))
	}
	for _, f := range p.Fields {
		series := chart.BarSeries{Name: c.label(f, f.Figure), Colour: chart.Sky}
		if f.Figure == results.Stem(c.Basis).Figure("ratio") {
			series.Colour = chart.Navy
		}
		for _, q := range quarters {
			percent, err := q.Figures[f.Figure].Float64()
			if err != nil {
				percent = math.NaN()
			}
			series.Values = append(series.Values, math.Trunc(percent))
		}
		if c.has(f.Figure) {
			bars.Series = append(bars.Series, series)
		}
	}
	if quarters == nil || bars.Series == nil {
		return nil
	}
	return &Picture{Chart: bars, Height: 125}
}

// reserveChart draws the fire reserve by quarter, and on to the end of its plan.
func (c *composer) reserveChart(partPlan) *Picture {
	if !c.has("reserve.fire.closing") {
		return nil
	}
	quarters := c.quarters("reserve.fire.closing")
	if len(quarters) == 1 {
		opening := figure.Values{"reserve.fire.closing": c.figures["reserve.fire.opening"].Value}
		quarters = slices.Insert(quarters, 0, results.Prior{AsOf: c.AsOf.FiscalYear().Start() - 1, Figures: opening})
	}
	actual := chart.BarSeries{Name: c.Say("filing.reserve.balance")}
	planned := chart.BarSeries{Name: c.Say("filing.plan.planned")}
	ceiling := chart.BarSeries{Name: c.Say("figure.reserve.ceiling")}
	limit := chart.BarSeries{Name: c.Say("figure.limit70.net"), Colour: chart.Amber}
	bars := chart.Bars{Axis: c.moneyAxis(), Stacked: true}
	add := func(on domain.Date, balance, plan float64, values figure.Values) {
		bars.Categories = append(bars.Categories, c.ShortMonth(on))
		actual.Values = append(actual.Values, balance)
		planned.Values = append(planned.Values, plan)
		ceiling.Values = append(ceiling.Values, plot(values["reserve.fire.ceiling"]))
		limit.Values = append(limit.Values, plot(values["limit70.net"]))
	}
	for _, q := range quarters {
		add(q.AsOf, plot(q.Figures["reserve.fire.closing"]), math.NaN(), q.Figures)
	}
	if c.Plan == nil {
		planned.Name = ""
	} else {
		if c.Plan.Proposed {
			planned.Name = c.Say("filing.plan.suggested")
		}
		for _, year := range c.Plan.Years {
			add(year.End, math.NaN(), millions(year.Balance), quarters[len(quarters)-1].Figures)
		}
	}
	bars.Series, bars.Levels = []chart.BarSeries{actual, planned}, []chart.BarSeries{ceiling}
	if c.plotted("limit70.net") != c.plotted("reserve.fire.ceiling") {
		bars.Levels = append(bars.Levels, limit)
	}
	return &Picture{Chart: bars, Height: 160}
}
