package layout

import (
	"encoding/json"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/diff"
)

// Waterfall draws why a figure moved. From and to name the two sides, such as by their dates, and the title repeats them.
// Amounts are in the writer's unit.
func (w Writer) Waterfall(b diff.Bridge, from, to string, limits ...chart.Limit) *Picture {
	plotted := func(value json.Number) float64 {
		x, _ := value.Float64()
		if b.Unit == figure.InYen {
			return x / float64(w.Unit)
		}
		return x
	}
	level := func(name string, value json.Number) chart.Step {
		return chart.Step{Name: name, Value: plotted(value), Text: w.Format.Figure(figure.Figure{Value: value, Unit: b.Unit}, w.Unit)}
	}
	fall := chart.Waterfall{From: level(from, b.Before), To: level(to, b.After), Limits: limits}
	fall.Axis.Format = func(v float64) string { return w.Float(v, -1) }
	notes := []string{w.Say("diff.waterfall_note")}
	switch b.Unit {
	case figure.InPercent:
		fall.Axis.Format = func(v float64) string { return w.Float(v, -1) + "%" }
	case figure.InYen:
		fall.Axis.Title = w.UnitCaption()
		if w.Unit > 1 {
			notes = append(notes, w.Say("diff.waterfall_cut"))
		}
	}
	for _, span := range b.Spans {
		var causes []string
		for _, code := range span.Causes {
			causes = append(causes, w.Say(code))
		}
		name := strings.Join(causes, w.Say("domain.separator"))
		fall.Steps = append(fall.Steps, chart.Step{Name: name, Value: plotted(span.Amount), Text: w.Change(span.Amount, b.Unit, w.Unit)})
	}
	title := w.Say("diff.waterfall", domain.Text("label", w.Label(b.Name)), domain.Text("from", from), domain.Text("to", to))
	return &Picture{Title: title, Chart: fall, Height: fall.Height(), Notes: notes}
}
