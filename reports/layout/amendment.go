package layout

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// revision is a figure in the amended filing and in this one. It may be absent from either.
type revision struct {
	name          figure.Name
	before, after figure.Figure
}

func (c *composer) changed() (changed []revision) {
	stamp := c.options.Stamp
	if stamp == nil || stamp.Amends == "" {
		return nil
	}
	before, after := byName(stamp.Before), byName(c.Figures)
	for _, f := range c.own {
		if before[f.Name].Value != f.Value {
			changed = append(changed, revision{f.Name, before[f.Name], f})
		}
	}
	for _, f := range stamp.Before {
		if _, kept := after[f.Name]; !kept {
			changed = append(changed, revision{name: f.Name, before: f})
		}
	}
	return changed
}

// The groups of an amendment's changes, in the order of the filing's sections.
const headlineChanges, otherChanges domain.Code = "filing.changes.headline", "filing.changes.others"

var changeGroups = [...]domain.Code{
	headlineChanges, "filing.limit", "filing.reserve", "filing.solvency", "filing.burden", "filing.portfolio", "filing.reinsurance",
	otherChanges,
}

func (r revision) group() domain.Code {
	if slices.Contains(results.Headline(), r.name) {
		return headlineChanges
	}
	switch family, _, _ := strings.Cut(string(r.name), "."); family {
	case "limit70":
		return "filing.limit"
	case "reserve":
		return "filing.reserve"
	case "solvency", "esr":
		return "filing.solvency"
	case "burden":
		return "filing.burden"
	case "claims", "exposure":
		return "filing.portfolio"
	case "treaty", "cession", "reinsurer", "reinsurers":
		return "filing.reinsurance"
	}
	return otherChanges
}

// isWorking reports whether a figure is one disaster's part of a treaty or a line, whose totals are figures too.
func (r revision) isWorking() bool {
	return strings.HasPrefix(string(r.name), "cession.") || strings.HasPrefix(string(r.name), "claims.disaster_line.")
}

// changesOnAPage is as many changes as a PDF lists before it leaves out the lesser ones.
const changesOnAPage = 40

// changes gives each figure's name too, by which it can be explained. A PDF has no names, and so
// gives a row only once. If the list is long, it also leaves out working and changes below the unit.
func (c *composer) changes() Table {
	t := Table{Columns: c.Columns(2, "", "workbook.name", "filing.before", "filing.after", "filing.change")}
	changed := c.changed()
	listed := map[[3]string]bool{}
	for _, title := range changeGroups {
		rows := []Row{group(c.Say(title))}
		for _, r := range changed {
			if r.group() != title {
				continue
			}
			row := c.revised(r)
			same := [3]string{row.Cells[0].Text, string(r.before.Value), string(r.after.Value)}
			lesser := len(changed) > changesOnAPage && title != headlineChanges && (r.isWorking() || row.Cells[4].Text == "0")
			if !c.printed() || !listed[same] && !lesser {
				listed[same] = true
				rows = append(rows, row)
			}
		}
		if len(rows) > 1 {
			t.Rows = append(t.Rows, rows...)
		}
	}
	if !c.printed() {
		return t
	}
	t.dropColumn(1)
	if left := len(changed) - len(listed); left > 0 {
		t.Notes = []string{c.Say("filing.changes.left_out", domain.Count("count", left))}
	}
	return t
}

func (c *composer) revised(r revision) Row {
	shown := func(f figure.Figure) Cell {
		if f.Name == "" {
			return text(c.Say("filing.absent"))
		}
		return c.value(f)
	}
	after := shown(r.after)
	after.Figure = r.after.Name
	row := Row{Indent: 1, Cells: []Cell{
		text(c.Label(r.name)), text(wording.Printable(string(r.name))), shown(r.before), after, c.change(r.after, r.before.Value),
	}}
	if r.group() == headlineChanges {
		row.Style = Total
	}
	return row
}
