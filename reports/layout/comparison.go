package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
)

// comparatives returns the earlier dates that a table is compared with: the prior quarter-end and, in a filing,
// the last year end. A date that has none of the table's figures is left out.
func (c *composer) comparatives(p partPlan) []results.Prior {
	dates := []results.Prior{c.Prior}
	if c.Review != nil {
		dates = append(dates, c.Review.YearEnd)
	}
	fields, _ := c.expand(p.Fields)
	return slices.DeleteFunc(dates, func(then results.Prior) bool {
		// In a quarter without a ratio, a nil may only mean that nothing was entered.
		closed := p.Basis == "" || then.Figures[results.Stem(p.Basis).Figure("ratio")] != ""
		compared := func(f field) bool { return c.has(f.Figure) && then.Figures[f.Figure] != "" }
		return p.Alone || !closed || !slices.ContainsFunc(fields, compared)
	})
}

// comparison sets figures beside their values at earlier dates, and their changes since.
func (c *composer) comparison(fields []field, earlier []results.Prior) Table {
	t := Table{Columns: []Column{{}, {c.Date(c.AsOf), true}}}
	for _, then := range earlier {
		change := domain.Code("filing.change")
		if then.AsOf != c.Prior.AsOf {
			change = "filing.change.year"
		} else if len(earlier) > 1 {
			change = "filing.change.quarter"
		}
		t.Columns = append(t.Columns, Column{c.Date(then.AsOf), true}, Column{c.Say(change), true})
	}
	fields, labels := c.expand(fields)
	for i, f := range fields {
		if f.Style == Group {
			t.Rows = append(t.Rows, group(labels[i]))
			continue
		}
		now := c.cell(f.Figure, f.Deducted)
		if now.Text == "" && !f.Required || f.HideNil && !c.nonZero(f.Figure) {
			continue
		}
		now.Text = cmp.Or(now.Text, c.Say("filing.absent"))
		cells := []Cell{text(labels[i]), c.withUnit(f, now)}
		for _, then := range earlier {
			prior, change := c.prior(f, then)
			if f.YearToDate && then.AsOf.FiscalYear() != c.AsOf.FiscalYear() && prior.Text != "" {
				change = Cell{}
				t.Notes = []string{c.Say("filing.other_year_note", domain.Text("date", c.Date(then.AsOf)))}
			}
			cells = append(cells, c.withUnit(f, prior), c.withUnit(f, change))
		}
		t.Rows = append(t.Rows, Row{Cells: cells, Style: f.Style, Indent: f.Indent})
	}
	// Year-to-date amounts have no change on another year, which may leave the last column empty.
	last := len(t.Columns) - 1
	if last > 1 && !slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Style != Group && r.Cells[last].Text != "" }) {
		t.dropColumn(last)
	}
	return t
}

// prior shows a figure at an earlier base date, and its change since.
func (c *composer) prior(f field, at results.Prior) (prior, change Cell) {
	now, present := c.figures[f.Figure]
	then := at.Figures[f.Figure]
	if !present || then == "" {
		return Cell{}, Cell{}
	}
	if f.Deducted {
		now.Value, then = negated(now.Value), negated(then)
	}
	return c.earlier(now, at, f.Deducted), c.change(now, then)
}

// withUnit names the unit of a printed count or factor, so that it is not read in the unit of the amounts beside it.
func (c *composer) withUnit(f field, cell Cell) Cell {
	if f.Unit != "" && c.printed() && strings.ContainsAny(cell.Text, "0123456789") {
		cell.Text = c.Say(f.Unit, domain.Text("n", cell.Text))
	}
	return cell
}
