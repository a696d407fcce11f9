package layout

import (
	"cmp"
	"encoding/json"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// lists are the tables that show more than figures.
var lists = map[string]func(*composer) Table{
	"signatures":     (*composer).signatures,
	"sign_offs":      (*composer).signOffs,
	"entered_by":     (*composer).enteredBy,
	"access":         (*composer).accessChanges,
	"corrections":    (*composer).corrections,
	"changes":        (*composer).changes,
	"periods":        (*composer).periods,
	"treaties":       (*composer).treaties,
	"thresholds":     (*composer).thresholds,
	"plan":           (*composer).reservingPlan,
	"layers":         (*composer).layers,
	"runs":           (*composer).runs,
	"entered":        (*composer).entered,
	"inputs_by_line": (*composer).inputsByLine,
	"inputs":         (*composer).inputs,
	"glossary":       (*composer).glossary,
	"rules":          (*composer).rules,
}

// table returns nil if the table would be empty.
func (c *composer) table(p partPlan) *Table {
	var t Table
	switch {
	case p.List != "":
		t = lists[p.List](c)
	case p.ByQuarter:
		t = c.trend(p.Fields)
	case p.Each != "":
		p.Fields = c.statutoryColumnsFirst(p.Fields)
		t = c.crossTable(p)
	default:
		t = c.comparison(p.Fields, c.comparatives(p))
	}
	t.Rows = withoutEmptyGroups(t.Rows)
	if len(t.Rows) == 0 {
		return nil
	}
	t.Title, t.Narrow = cmp.Or(t.Title, c.title(p)), p.Narrow
	if p.Basis != "" && p.Brief && c.shows(results.EconomicValue) {
		t.Title = c.bracketed(t.Title, c.legalStatus(p.Basis))
	}
	var cells []Cell
	for _, row := range t.Rows {
		cells = append(cells, row.Cells...)
	}
	if slices.ContainsFunc(cells, func(cell Cell) bool { return cell.Unit == figure.InYen }) {
		t.Unit = c.UnitCaption()
		if c.printed() && t.hasOtherNumbers() {
			t.Unit = c.amountsCaption()
		}
	}
	t.Notes = append(c.enteredNotes(cells), t.Notes...)
	if !c.options.Brief {
		t.Notes = append(t.Notes, c.notes(p)...)
	}
	return &t
}

// hasOtherNumbers reports whether a column of numbers holds any that is not an amount in the table's unit.
func (t *Table) hasOtherNumbers() bool {
	for _, row := range t.Rows {
		for i, cell := range row.Cells {
			if t.Columns[i].Numeric && cell.Unit != figure.InYen && strings.ContainsAny(cell.Text, "0123456789") {
				return true
			}
		}
	}
	return false
}

func (t *Table) dropColumn(i int) {
	t.Columns = slices.Delete(t.Columns, i, i+1)
	for n, row := range t.Rows {
		if i < len(row.Cells) {
			t.Rows[n].Cells = slices.Delete(row.Cells, i, i+1)
		}
	}
}

func group(label string) Row { return Row{Cells: texts(label), Style: Group} }

func withoutEmptyGroups(rows []Row) (kept []Row) {
	for i, row := range rows {
		if row.Style != Group || i+1 < len(rows) && rows[i+1].Style != Group {
			kept = append(kept, row)
		}
	}
	return kept
}

// enteredNotes explains the mark on entered amounts, and gives the derived ones.
func (c *composer) enteredNotes(cells []Cell) []string {
	var said []string
	for _, cell := range cells {
		if cell.Entered && said == nil {
			said = append(said, c.Say("filing.entered_note"))
		}
		derived, ok := c.figures[cell.Figure+".derived"]
		if !ok || !cell.Entered {
			continue
		}
		note := domain.Code("filing.derived_note")
		if c.phrase(derived) == c.phrase(c.figures[cell.Figure]) {
			note = "filing.derived_same"
		}
		said = append(said, c.Say(note, domain.Text("label", c.Label(cell.Figure)), domain.Text("value", c.phrase(derived))))
	}
	if said == nil {
		return nil
	}
	return []string{c.paragraph(said)}
}

// name returns the field's figure for one subject.
func (c *composer) name(f field, key string) figure.Name {
	fill := func(pattern figure.Name) figure.Name {
		return figure.Name(strings.Replace(string(pattern), "*", key, 1))
	}
	if f.Or != "" && c.has(fill(f.Or)) {
		return fill(f.Or)
	}
	return fill(f.Figure)
}

func (c *composer) label(f field, name figure.Name) string {
	return strings.TrimSpace(f.Prefix + " " + c.Say(cmp.Or(f.Label, results.Caption(name))))
}

// expand repeats each field that has a set for every subject, and returns the label of each.
func (c *composer) expand(fields []field) (all []field, labels []string) {
	for _, f := range fields {
		if f.Each == "" {
			f.Figure = c.name(f, "")
			all = append(all, f)
			labels = append(labels, c.label(f, f.Figure))
			continue
		}
		for _, s := range sets[f.Each](c) {
			one := f
			one.Figure = c.name(f, s.key)
			all = append(all, one)
			labels = append(labels, s.label)
		}
	}
	return all, labels
}

// statutoryColumnsFirst moves the fields of the 200% standard to the end of a printed table, once it is no longer statutory.
func (c *composer) statutoryColumnsFirst(fields []field) []field {
	var leading, former []field
	for _, f := range fields {
		if c.printed() && c.Basis == results.EconomicValue && strings.HasPrefix(string(f.Total), "solvency.") {
			former = append(former, f)
		} else {
			leading = append(leading, f)
		}
	}
	return append(leading, former...)
}

// crossTable crosses fields with subjects, leaving out those of either that have no
// figures. It is built with a row for each field and a column for each subject,
// and then transposed unless the plan asks for the subjects across.
func (c *composer) crossTable(p partPlan) Table {
	subjects := slices.DeleteFunc(sets[p.Each](c), func(s subject) bool {
		return !slices.ContainsFunc(p.Fields, func(f field) bool { return c.cell(c.name(f, s.key), false).Text != "" })
	})
	if len(subjects) == 0 {
		return Table{}
	}
	sample := subjects[0].key
	total := subject{label: c.Say(cmp.Or(p.TotalLabel, "filing.total")), total: true}
	totalled := slices.ContainsFunc(p.Fields, func(f field) bool { return f.Total != "" || f.Summed })
	if totalled && p.TotalFirst {
		subjects = slices.Insert(subjects, 0, total)
	} else if totalled {
		subjects = append(subjects, total)
	}
	t := Table{Columns: []Column{{}}}
	for _, s := range subjects {
		t.Columns = append(t.Columns, Column{s.label, true})
	}
	for _, f := range p.Fields {
		row := Row{Cells: texts(c.label(f, c.name(f, sample))), Style: f.Style, Indent: f.Indent}
		if f.Style == Group {
			t.Rows = append(t.Rows, row)
		} else if cells, found := c.across(f, subjects); found || f.Required {
			row.Cells = append(row.Cells, cells...)
			t.Rows = append(t.Rows, row)
		}
	}
	if p.Across {
		return t
	}
	return transposed(t, subjects)
}

// across shows a field for each subject, and reports whether any but the total has it.
func (c *composer) across(f field, subjects []subject) (cells []Cell, found bool) {
	for _, s := range subjects {
		name := f.Total
		if !s.total {
			name = c.name(f, s.key)
		}
		cell := c.cell(name, f.Deducted)
		if s.total && f.Summed {
			cell = c.sum(cells)
		}
		cells = append(cells, cell)
		found = found || !s.total && cell.Text != ""
	}
	return cells, found
}

// sum shows the total of amounts, or a blank if one is unknown.
func (c *composer) sum(amounts []Cell) Cell {
	total := new(big.Rat)
	for _, cell := range amounts {
		value, known := exact(cell.Value)
		if !known {
			return Cell{}
		}
		total.Add(total, value)
	}
	return c.value(figure.Figure{Unit: figure.InYen, Value: json.Number(total.FloatString(0))})
}

// transposed makes rows of the subjects that are t's columns.
func transposed(t Table, subjects []subject) Table {
	out := Table{Columns: []Column{{}}}
	for _, row := range t.Rows {
		out.Columns = append(out.Columns, Column{row.Cells[0].Text, true})
	}
	for i, s := range subjects {
		row := Row{Cells: texts(s.label)}
		for _, from := range t.Rows {
			row.Cells = append(row.Cells, from.Cells[i+1])
		}
		if s.total {
			row.Style = Total
		} else if s.detail {
			row.Style, row.Indent = Aside, 1
		}
		out.Rows = append(out.Rows, row)
	}
	return out
}
