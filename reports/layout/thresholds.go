package layout

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
)

// thresholds answers the reverse question: how large and how rare a loss brings each ratio to a category of corrective action.
func (c *composer) thresholds() Table {
	t := Table{Columns: c.Columns(1, "", "filing.reverse.threshold", "filing.reverse.loss",
		"filing.reverse.typhoon", "filing.reverse.season", "filing.reverse.earthquake")}
	for _, s := range c.Thresholds {
		t.addCells(text(c.Message(s.Label)), c.cell(s.Stem.Figure("threshold"), false), c.cell(s.Stem.Figure("loss"), false),
			c.period(s.Stem, "typhoon"), c.period(s.Stem, "season"), c.period(s.Stem, "earthquake"))
	}
	return t
}

// period shows a return period, or that the loss is rarer than the longest that was searched.
func (c *composer) period(its results.Stem, event string) Cell {
	cell, form := c.cell(its.Figure(event+"_years"), false), domain.Code("filing.reverse.years")
	if beyond := its.Figure(event + "_beyond"); c.has(beyond) {
		cell, form = c.cell(beyond, false), "filing.reverse.beyond"
		cell.Value = "" // a workbook must not show the bound as if it were the answer
	}
	if cell.Figure == "" {
		return text(c.Say("filing.absent"))
	}
	cell.Text = c.Say(form, domain.Text("years", cell.Text))
	return cell
}
