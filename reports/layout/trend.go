package layout

import (
	"math"
	"slices"
	"strings"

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
		month := c.ShortMonth(q.AsOf)
		if c.printed() { // on two lines, to leave room for the rows' labels
			month = strings.NewReplacer("年", "年\n", " ", "\n").Replace(month)
		}
		t.Columns = append(t.Columns, Column{month, true})
	}
	for _, f := range c.statutoryRowFirst(fields) {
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

// ratioChart draws the statutory ratio by quarter, against its thresholds. The other
// ratio stands behind it only for as long as the statutory one has no past.
func (c *composer) ratioChart(p partPlan) *Picture {
	quarters, statutory := c.closed(), results.Stem(c.Basis).Figure("ratio")
	alone := c.has(statutory) && len(c.quarters(statutory)) > 1
	if alone {
		quarters = c.quarters(statutory)
	}
	bars := chart.Bars{Axis: c.axis("%"), Labelled: true, Limits: c.floors()}
	for _, q := range quarters {
		bars.Categories = append(bars.Categories, c.ShortMonth(q.AsOf))
	}
	for _, f := range c.statutoryRowFirst(p.Fields) {
		series := chart.BarSeries{Name: c.label(f, f.Figure), Colour: chart.Grey}
		if f.Figure == statutory {
			series.Name, series.Colour = c.bracketed(series.Name, c.legalStatus(c.Basis)), chart.Navy
		}
		for _, q := range quarters {
			percent, err := q.Figures[f.Figure].Float64()
			if err != nil {
				percent = math.NaN()
			}
			series.Values = append(series.Values, percent)
		}
		if c.has(f.Figure) && (f.Figure == statutory || !alone) {
			bars.Series = append(bars.Series, series)
		}
	}
	if quarters == nil || bars.Series == nil {
		return nil
	}
	picture := &Picture{Chart: bars, Height: 145}
	if len(bars.Series) > 1 && bars.Limits != nil {
		picture.Height, picture.Notes = 190, []string{c.Say("filing.thresholds_note")}
	}
	return picture
}

// statutoryRowFirst swaps the two ratios among some fields, if the statutory one comes second.
func (c *composer) statutoryRowFirst(fields []field) []field {
	fields = slices.Clone(fields)
	first := slices.IndexFunc(fields, func(f field) bool { return f.Figure == "esr.ratio" || f.Figure == "solvency.ratio" })
	statutory := slices.IndexFunc(fields, func(f field) bool { return f.Figure == results.Stem(c.Basis).Figure("ratio") })
	if statutory >= 0 {
		fields[first], fields[statutory] = fields[statutory], fields[first]
	}
	return fields
}

// reserveChart draws the fire reserve by quarter.
func (c *composer) reserveChart(partPlan) *Picture {
	if !c.has("reserve.fire.closing") {
		return nil
	}
	quarters := c.quarters("reserve.fire.closing")
	if len(quarters) == 1 {
		opening := figure.Values{"reserve.fire.closing": c.figures["reserve.fire.opening"].Value}
		quarters = slices.Insert(quarters, 0, results.Prior{AsOf: c.AsOf.FiscalYear().Start() - 1, Figures: opening})
	}
	balance := chart.BarSeries{Name: c.Say("filing.reserve.balance")}
	ceiling := chart.BarSeries{Name: c.Say("figure.reserve.ceiling")}
	limit := chart.BarSeries{Name: c.Say("figure.limit70.net"), Colour: chart.Amber}
	bars := chart.Bars{Axis: c.moneyAxis()}
	for _, q := range quarters {
		bars.Categories = append(bars.Categories, c.ShortMonth(q.AsOf))
		balance.Values = append(balance.Values, plot(q.Figures["reserve.fire.closing"]))
		ceiling.Values = append(ceiling.Values, plot(q.Figures["reserve.fire.ceiling"]))
		limit.Values = append(limit.Values, plot(q.Figures["limit70.net"]))
	}
	bars.Series, bars.Levels = []chart.BarSeries{balance}, []chart.BarSeries{ceiling}
	if c.has("limit70.net") && c.plotted("limit70.net") != c.plotted("reserve.fire.ceiling") {
		bars.Levels = append(bars.Levels, limit)
	}
	return &Picture{Chart: bars, Height: 135}
}

// planChart draws the fire reserve at each year end of its plan.
func (c *composer) planChart(partPlan) *Picture {
	if c.Plan == nil || len(c.Plan.Years) < 2 {
		return nil
	}
	planned := chart.BarSeries{Name: c.Say("filing.plan.planned"), Colour: chart.Sky}
	if c.Plan.Proposed {
		planned.Name = c.Say("filing.plan.suggested")
	}
	ceiling := chart.Limit{Name: c.Say("figure.reserve.ceiling"), Value: c.plotted("reserve.fire.ceiling")}
	bars := chart.Bars{Axis: c.moneyAxis(), Limits: []chart.Limit{ceiling}}
	for _, year := range c.Plan.Years {
		bars.Categories = append(bars.Categories, c.Say("filing.plan.fiscal", domain.Number("year", year.End.FiscalYear())))
		planned.Values = append(planned.Values, millions(year.Balance))
	}
	bars.Series = []chart.BarSeries{planned}
	return &Picture{Chart: bars, Height: 105}
}
