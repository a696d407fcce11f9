package layout

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/wording"
)

// towerChart draws the layers over disasters that are in force on the base date. Layers share a stack only if they see the same loss.
func (c *composer) towerChart(partPlan) *Picture {
	accounts := slices.DeleteFunc(slices.Clone(c.Accounts), func(a results.Account) bool { return a.Layer == nil })
	if len(accounts) == 0 {
		return nil
	}
	var highest domain.Yen
	for _, a := range accounts {
		highest = max(highest, a.Layer.Attachment+a.Layer.Limit)
	}
	w := c.Fitting(highest)
	tower := chart.Tower{
		Axis: c.axis(w.UnitCaption()),
		Kept: c.Say("filing.tower.kept"), Used: c.Say("filing.tower.used"), Left: c.Say("filing.tower.left"),
	}
	var sees []string // by stack
	for _, a := range accounts {
		layer, name := c.towerLayer(w, a, max(highest+highest/4, 1)), c.stackName(a.Layer)
		loss := fmt.Sprint(name, a.Layer.Priority)
		overlaps := func(other chart.Layer) bool { return other.From < layer.To && layer.From < other.To }
		i := 0
		for i < len(sees) && (sees[i] != loss || slices.ContainsFunc(tower.Stacks[i].Layers, overlaps)) {
			i++
		}
		if i == len(sees) {
			sees, tower.Stacks = append(sees, loss), append(tower.Stacks, chart.Stack{Name: name})
		}
		tower.Stacks[i].Layers = append(tower.Stacks[i].Layers, layer)
	}
	return &Picture{Chart: tower, Height: 230}
}

func (c *composer) stackName(t *event.Treaty) string {
	var remarks []string
	if t.Kind == event.AggregateXL {
		remarks = append(remarks, c.Say("filing.tower.aggregate"))
	}
	if t.Scope != nil && len(t.Scope.Lines) > 0 {
		remarks = append(remarks, labelsOf(c, t.Scope.Lines))
	}
	if t.Scope != nil && len(t.Scope.Areas) > 0 {
		remarks = append(remarks, labelsOf(c, t.Scope.Areas))
	}
	return c.bracketed(c.list(c.perils(t)), remarks...)
}

// towerLayer draws a layer without a limit up to the roof.
func (c *composer) towerLayer(w Writer, a results.Account, roof domain.Yen) chart.Layer {
	t := a.Layer
	width, limit := t.Limit, w.Money(t.Limit)
	if width == 0 {
		width, limit = roof-t.Attachment, c.Say("filing.treaty.unlimited")
	}
	layer := chart.Layer{From: w.Scaled(t.Attachment), To: w.Scaled(t.Attachment + width), Limits: 1}
	standing := c.Say("filing.tower.no_annual_limit")
	whole, limited := reinsurance.CoverLeft(t, 0)
	if left, err := c.figures[a.Stem.Figure("cover_left")].Value.Int64(); limited && err == nil {
		layer.Limits, layer.Used = float64(whole)/float64(width), float64(whole-domain.Yen(left))/float64(width)
		standing = c.Say("filing.tower.standing", domain.Text("left", w.Money(domain.Yen(left))), domain.Text("whole", w.Money(whole)))
	}
	layer.Labels = []string{c.Say("filing.tower.layer", domain.Text("treaty", wording.Printable(a.Treaty)),
		domain.Text("share", t.Share.Percent()), domain.Text("limit", limit), domain.Text("attachment", w.Money(t.Attachment))), standing}
	return layer
}
