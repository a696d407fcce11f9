package layout

import (
	"encoding/json"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// run returns the run in use for a peril, or the zero Run.
func (c *composer) run(peril domain.Peril) results.Run {
	i := slices.IndexFunc(c.Runs, func(r results.Run) bool { return r.Peril == peril })
	if i < 0 {
		return results.Run{}
	}
	return c.Runs[i]
}

// namedCurve is one of a run's exceedance curves.
type namedCurve struct {
	label  domain.Code
	points []results.Point
}

func curvesOf(run results.Run) []namedCurve {
	return []namedCurve{
		{"filing.curve.gross", run.Occurrence.Gross}, {"filing.curve.net", run.Occurrence.Net},
		{"filing.curve.annual_gross", run.Aggregate.Gross}, {"filing.curve.annual_net", run.Aggregate.Net},
	}
}

func lossAt(points []results.Point, period int64) (domain.Yen, bool) {
	i := slices.IndexFunc(points, func(p results.Point) bool { return p.Period == period })
	if i < 0 {
		return 0, false
	}
	return points[i].Loss, true
}

func (c *composer) periods() Table {
	t := Table{Columns: []Column{{}}}
	run := c.run(domain.WindFlood)
	periods := slices.DeleteFunc([]int64{10, 30, 70, 100, 200, 500}, func(period int64) bool {
		_, reached := lossAt(run.Occurrence.Net, period)
		return !reached
	})
	for _, period := range periods {
		t.Columns = append(t.Columns, Column{c.Say("filing.period", domain.Count("period", period)), true})
	}
	for _, curve := range curvesOf(run) {
		cells := texts(c.Say(curve.label))
		for _, period := range periods {
			if loss, ok := lossAt(curve.points, period); ok {
				cells = append(cells, c.amount(loss))
			}
		}
		if len(periods) > 0 && len(cells) == len(t.Columns) {
			t.addCells(cells...)
		}
	}
	return t
}

// share shows a fraction as a percentage, cut to two decimals.
func (c *composer) share(r domain.Ratio) Cell {
	num, den := r.Terms()
	hundredths := new(big.Int).Mul(big.NewInt(num), big.NewInt(10_000))
	percent := new(big.Rat).SetFrac(hundredths.Quo(hundredths, big.NewInt(den)), big.NewInt(100))
	digits, _ := percent.FloatPrec()
	return c.value(figure.Figure{Unit: figure.InPercent, Value: json.Number(percent.FloatString(digits))})
}

func (c *composer) reservingPlan() Table {
	t := Table{Columns: c.Columns(1, "filing.plan.year", "filing.plan.instalment", "filing.plan.balance")}
	if c.Plan == nil {
		return t
	}
	if c.Plan.Proposed {
		t.Title = c.Say("filing.plan.proposed")
	}
	for _, year := range c.Plan.Years {
		name := c.Say("filing.plan.fiscal", domain.Number("year", year.End.FiscalYear()))
		t.addCells(text(name), c.amount(year.Instalment), c.amount(year.Balance))
	}
	return t
}

// legal shows an amount that the law sets. A PDF words it as the law does: "12兆円".
func (c *composer) legal(y domain.Yen) Cell {
	if c.printed() && y != 0 {
		return text(c.Spoken(y))
	}
	return c.amount(y)
}

func (c *composer) layers() Table {
	t := Table{Columns: c.Columns(1, "", "filing.layer.from", "filing.layer.to", "filing.layer.share",
		"filing.government", "filing.private")}
	add := func(title string, layers []results.Layer) {
		t.Rows = append(t.Rows, group(title))
		for i, l := range layers {
			row := t.addCells(text(c.Say("filing.layer", domain.Number("n", i+1))),
				c.legal(l.From), c.legal(l.To), c.share(l.GovernmentShare), c.amount(l.Government), c.amount(l.Private))
			row.Indent = 1
		}
	}
	for _, e := range slices.Concat(c.Earthquakes, c.EarlierEarthquakes) {
		scheme := c.Say("filing.layers.scheme", domain.Text("date", c.Date(e.SchemeFrom)))
		add(c.disasterLabel(e.ID, e.Name, e.OccurredAt, scheme), e.Layers)
	}
	add(c.Say("filing.layers.at_limit"), c.Scheme)
	return t
}
