package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// runs has a column for each run in use.
func (c *composer) runs() Table {
	t := Table{Columns: []Column{{}}}
	for _, run := range c.Runs {
		t.Columns = append(t.Columns, Column{Title: c.Say((&event.Run{Peril: run.Peril, Part: run.Part}).Label())})
	}
	add := func(label domain.Code, fact func(results.Run) string) {
		cells := []string{c.Say(label)}
		for _, run := range c.Runs {
			cells = append(cells, fact(run))
		}
		if cmp.Or(cells[1:]...) != "" {
			t.Add(cells...)
		}
	}
	notStated := c.Say("filing.run.not_stated")
	add("filing.run.id", func(r results.Run) string { return strconv.FormatInt(int64(r.Seq), 10) })
	add("filing.run.name", func(r results.Run) string { return wording.Printable(r.Name) })
	add("filing.run.model", func(r results.Run) string { return c.Say(domain.Code("filing.run.model." + r.Model)) })
	add("filing.run.assumptions", func(r results.Run) string {
		if r.Illustrative {
			return c.Say("filing.run.illustrative")
		}
		return ""
	})
	add("filing.run.approach", func(r results.Run) string {
		if r.Approach == "" {
			return notStated
		}
		return c.Say(domain.Code("filing.run.approach." + r.Approach))
	})
	add("filing.run.attested", func(r results.Run) string { return cmp.Or(wording.Printable(r.AttestedBy), notStated) })
	add("filing.run.effective", func(r results.Run) string { return c.Date(r.Effective) })
	add("filing.run.recorded", func(r results.Run) string {
		return c.Say("filing.signature", domain.Text("user", r.RecordedBy), domain.Text("time", c.Date(r.RecordedOn)))
	})
	add("figure.run.factor", func(r results.Run) string { return c.cell(r.Factor, false).Text })
	add("filing.run.years", func(r results.Run) string {
		if r.Curve != "" {
			return c.Say("filing.run.listed", domain.Word("curve", r.Curve.Label()))
		}
		return c.Count(r.Years)
	})
	add("model.blend_of", func(r results.Run) string {
		var members []string
		for _, w := range r.Weights {
			members = append(members, fmt.Sprintf("#%d × %s", w.Run, w.Weight.Percent()))
		}
		return strings.Join(members, " + ")
	})
	add("filing.run.basis", func(r results.Run) string { return c.Say(domain.Code("filing.run.basis." + r.Basis)) })
	add("filing.run.adopted", func(r results.Run) string { return wording.Printable(r.Adopted) })
	add("filing.run.sources", c.sources)
	return t
}

func (c *composer) sources(run results.Run) string {
	const hashShown = 12
	var files []string
	for _, s := range run.Sources {
		if len(s.SHA256) < hashShown {
			files = append(files, wording.Printable(s.Name))
		} else {
			files = append(files, c.Say("filing.run.source", domain.Text("name", s.Name), domain.Text("hash", s.SHA256[:hashShown])))
		}
	}
	return c.list(files)
}

func (c *composer) entered() Table {
	t := Table{Columns: c.Columns(1, "", "filing.entered.value", "filing.entered.derived")}
	for _, f := range c.Figures {
		if f.Entered {
			value, derived := c.value(f), c.cell(f.Name+".derived", false)
			value.Figure, derived.Text = f.Name, cmp.Or(derived.Text, c.Say("filing.absent"))
			t.addCells(text(c.Label(f.Name)), value, derived)
		}
	}
	return t
}

func (c *composer) inputs() Table {
	t := Table{Columns: c.Columns(1, "filing.item", "filing.value")}
	for _, f := range c.Figures {
		if item, found := strings.CutPrefix(string(f.Name), "input."); found && !strings.Contains(item, ".") {
			t.addCells(text(c.Label(f.Name)), c.cell(f.Name, false))
		}
	}
	return t
}

func (c *composer) inputsByLine() Table {
	p := partPlan{Each: "lines"}
	for _, item := range items.All() {
		p.Fields = append(p.Fields, field{Figure: figure.Name("input." + item.Name + ".*"), Label: item.Label()})
	}
	return c.crossTable(p)
}

// rules lists the rules that the figures used under their citations. The
// prefectures' zones take one row.
func (c *composer) rules() Table {
	t := Table{Columns: c.Columns(1, "filing.rule", "filing.value", "filing.rule.from", "filing.rule.status")}
	cited := map[string][]figure.Rule{}
	var citations []string
	for _, rule := range c.Rules {
		citation := wording.Printable(rules.Citation(rule.Rule, c.Lang))
		if cited[citation] == nil {
			citations = append(citations, citation)
		}
		cited[citation] = append(cited[citation], rule)
	}
	for _, citation := range citations {
		t.Rows = append(t.Rows, group(citation))
		for rest := cited[citation]; len(rest) > 0; {
			rule, before := rest[0], len(rest)
			label, value := c.Message(rules.Label(rule.ID)), c.ruleValue(rule)
			rest = slices.DeleteFunc(rest[1:], func(other figure.Rule) bool {
				return isZone(rule) && isZone(other) && other.From == rule.From && other.Status == rule.Status
			})
			if count := before - len(rest); count > 1 {
				label, value = c.Say("filing.rule.zones", domain.Count("count", count)), ""
			}
			row := t.Add(label, value, c.Date(rule.From), c.Say(rule.Status.Label()))
			row.Indent = 1
			if rule.Status == domain.Unconfirmed {
				row.Style = Total
			}
		}
	}
	return t
}

// ruleValue shows an amount with its unit, and a fraction that has no exact decimal as a percentage.
func (c *composer) ruleValue(rule figure.Rule) string {
	spec, _ := rules.Find(rule.ID)
	whole, denominator := rule.Value.Terms()
	_, isDecimal := rule.Value.Rat().FloatPrec()
	switch {
	case spec.Kind == items.Flag:
		return c.setting(spec.Kind, rule.Value)
	case spec.Kind == items.Amount && denominator == 1:
		return c.Spoken(domain.Yen(whole))
	case !isDecimal && c.printed():
		return c.share(rule.Value).Text
	}
	return rules.Show(rule.Rule)
}

func isZone(rule figure.Rule) bool { return strings.HasPrefix(string(rule.ID), "zone.") }
