package windreport

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
)

func (w writer) curves() *layout.Picture {
	s := w.Study
	series := func(name domain.Code, colour chart.Colour, losses map[int64]domain.Yen) chart.Series {
		line := chart.Series{Name: w.Say(name), Colour: colour}
		for _, period := range slices.Sorted(maps.Keys(losses)) {
			line.Points = append(line.Points, chart.Point{X: float64(period), Y: w.Scaled(losses[period])})
		}
		return line
	}
	plot := chart.XY{
		X: chart.Axis{Title: w.Say("windreport.period_axis"), Log: true, Min: 2, Max: 1000,
			Ticks: []float64{2, 5, 10, 20, 70, 200, 1000}},
		Y:      chart.Axis{Title: w.UnitCaption()},
		Series: []chart.Series{series("windreport.oep", chart.Navy, s.Run.OEP), series("windreport.aep", chart.Sky, s.Run.AEP)},
	}
	if i := s.Interval; i != nil {
		plot.Series = append(plot.Series, chart.Series{
			Name: w.Say("windreport.interval", domain.Count("percent", windflood.IntervalPercent)), Colour: chart.Amber,
			Points: []chart.Point{{X: 70, Y: w.Scaled(i.Low)}, {X: 70, Y: w.Scaled(i.High)}},
		})
	}
	return &layout.Picture{Chart: plot, Height: 165}
}

// diagnostics returns a line's log-log, mean excess, distribution and Q-Q plots.
func (w writer) diagnostics(line int) []layout.Part {
	s, observed := w.Model.Fit.Lines[line], w.Model.Observations(line)
	least, most := observed[0].Loss, observed[len(observed)-1].Loss
	dots := func(at func(windflood.Observation) chart.Point) chart.Series {
		series := chart.Series{Name: w.Say("windreport.observations"), Shape: chart.Dots, Colour: chart.Navy}
		for _, o := range observed {
			series.Points = append(series.Points, at(o))
		}
		return series
	}
	trace := func(name domain.Code, shape chart.Shape, colour chart.Colour, from, to float64, f func(float64) float64) chart.Series {
		const steps = 120
		series := chart.Series{Name: w.Say(name), Shape: shape, Colour: colour}
		for i := range steps + 1 {
			x := from * math.Pow(to/from, float64(i)/steps)
			series.Points = append(series.Points, chart.Point{X: x, Y: f(x)})
		}
		return series
	}
	loss := func(log bool) chart.Axis {
		return chart.Axis{Title: w.Say("windreport.loss"), Log: log, Format: w.axisNumber}
	}
	step := 1 / float64(len(observed))

	survival := chart.Axis{Title: w.Say("windreport.survival"), Log: true, Min: step / 3, Max: 1}
	logLog := chart.XY{X: loss(true), Y: survival, Series: []chart.Series{
		dots(func(o windflood.Observation) chart.Point { return chart.Point{X: o.Loss, Y: o.Survival} }),
		trace("windreport.fitted", chart.Solid, chart.Amber, least, 1.5*most, s.Survival),
		trace("windreport.pareto", chart.Dashed, chart.Grey, least, 1.5*most, windflood.Severity{Alpha: s.Alpha, Beta: s.Beta}.Survival),
	}}
	excesses := dots(func(o windflood.Observation) chart.Point { return chart.Point{X: o.Loss, Y: o.MeanExcess} })
	excesses.Points = slices.DeleteFunc(excesses.Points, func(p chart.Point) bool { return p.Y == 0 })
	meanExcess := chart.XY{X: loss(false), Y: loss(false), Series: []chart.Series{excesses}}
	meanExcess.Y.Title = w.Say("windreport.mean_excess")
	if s.HasTail() {
		// The published regression reads σ from the line at a loss of 0; the likelihood's σ belongs to the threshold.
		origin := s.Threshold
		if w.Model.Inputs.Options.Method == windflood.Regression {
			origin = 0
		}
		tail := trace("windreport.tail_line", chart.Solid, chart.Amber, s.Threshold, excesses.Points[len(excesses.Points)-1].X,
			func(v float64) float64 { return (s.Sigma + s.Xi*(v-origin)) / (1 - s.Xi) })
		meanExcess.Series = append(meanExcess.Series, tail)
	}
	distribution := chart.XY{X: loss(true), Y: chart.Axis{Title: w.Say("windreport.cumulative"), Min: 0, Max: 1}, Series: []chart.Series{
		dots(func(o windflood.Observation) chart.Point { return chart.Point{X: o.Loss, Y: 1 - o.Survival + step} }),
		trace("windreport.fitted", chart.Solid, chart.Amber, least, 1.5*most, func(x float64) float64 { return 1 - s.Survival(x) }),
	}}
	distribution.Series[0].Shape = chart.Steps
	qq := chart.XY{X: loss(true), Y: loss(true), Series: []chart.Series{
		dots(func(o windflood.Observation) chart.Point { return chart.Point{X: o.Fitted, Y: o.Loss} }),
		trace("windreport.diagonal", chart.Dashed, chart.Grey, least, most, func(x float64) float64 { return x }),
	}}
	qq.X.Title, qq.Y.Title = w.Say("windreport.fitted_quantile"), w.Say("windreport.observed_loss")

	name, unit := s.Line.Arg("line"), domain.Text("unit", w.historyUnit(w.Model.Inputs.History.Unit))
	tails := &layout.Picture{Title: w.Say("windreport.tail_plots", name), Chart: sideBySide{logLog, meanExcess}, Height: 165}
	fits := &layout.Picture{Title: w.Say("windreport.fit_plots", name), Chart: sideBySide{distribution, qq}, Height: 165}
	fits.Notes = []string{w.Say("windreport.plots_note", unit)}
	return []layout.Part{{Picture: tails}, {Picture: fits}}
}

// axisNumber keeps the labels of a history in yen short enough for half a page.
func (w writer) axisNumber(x float64) string {
	if x < 1e6 {
		return w.Float(portable.Round10(x), -1)
	}
	exponent := math.Floor(math.Log10(x) + 1e-9)
	return fmt.Sprintf("%.3ge%.0f", x/math.Pow(10, exponent), exponent)
}

// sideBySide is two charts in one box.
type sideBySide struct{ left, right chart.Chart }

func (s sideBySide) Draw(c chart.Canvas, width, height float64) {
	const gutter = 16
	half := (width - gutter) / 2
	s.left.Draw(c, half, height)
	s.right.Draw(shifted{c, half + gutter}, half, height)
}

// shifted is a canvas whose origin is further right.
type shifted struct {
	chart.Canvas
	by float64
}

func (s shifted) move(points ...chart.Point) []chart.Point {
	moved := slices.Clone(points)
	for i := range moved {
		moved[i].X += s.by
	}
	return moved
}

func (s shifted) Line(points []chart.Point, pen chart.Pen) { s.Canvas.Line(s.move(points...), pen) }

func (s shifted) Fill(corners []chart.Point, colour chart.Colour) {
	s.Canvas.Fill(s.move(corners...), colour)
}

func (s shifted) Dot(centre chart.Point, radius float64, colour chart.Colour) {
	s.Canvas.Dot(s.move(centre)[0], radius, colour)
}

func (s shifted) Text(at chart.Point, text string, font chart.Font) {
	s.Canvas.Text(s.move(at)[0], text, font)
}
