package layout

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/reports/wording"
)

func (c *composer) sentences(plans []sentence) (said []string) {
	for _, s := range plans {
		sign, present := c.sign(s.IfNil)
		applies := (s.Only == "" || s.Only == c.Basis) && (s.If == "" || c.nonZero(s.If)) && (s.IfNil == "" || present && sign == 0)
		var args []domain.Arg
		for placeholder, name := range s.Values {
			applies = applies && c.has(name)
			args = append(args, domain.Text(placeholder, c.phrase(c.figures[name])))
		}
		if applies {
			said = append(said, c.Say(s.Text, args...))
		}
	}
	return said
}

func (c *composer) paragraph(sentences []string) string {
	if c.Lang == domain.Japanese {
		return strings.Join(sentences, "")
	}
	return strings.Join(sentences, " ")
}

func (c *composer) tiles(plans []tilePlan) (tiles []Tile) {
	for _, p := range plans {
		if p.Only != "" && p.Only != c.Basis || p.OwnShare != nil && *p.OwnShare == c.lacksOwnShare() {
			continue
		}
		tile := Tile{Label: c.Say(p.Label), Value: text(c.Say("filing.absent")), Notes: c.sentences(p.Notes), Alert: c.nonZero(p.Alert)}
		if f, ok := c.figures[p.Figure]; ok {
			tile.Value = c.cell(p.Figure, false)
			tile.Notes = append(tile.Notes, c.priorNote(f, p.YearToDate)...)
		}
		if tile.Value.Unit == figure.InYen && c.nonZero(p.Figure) {
			tile.Unit = c.UnitName()
		}
		tiles = append(tiles, tile)
	}
	return tiles
}

func (c *composer) priorNote(f figure.Figure, yearToDate bool) []string {
	prior := f
	prior.Value = c.Prior.Figures[f.Name]
	if prior.Value == "" {
		return nil
	}
	code := domain.Code("filing.tile.prior")
	if yearToDate && !c.sameYear() {
		code = "filing.tile.prior_year"
	} else if prior.Value != f.Value {
		code = "filing.tile.prior_change"
	}
	return []string{c.Say(code, domain.Text("date", c.Date(c.Prior.AsOf)),
		domain.Text("value", c.phrase(prior)), domain.Text("change", c.change(f, prior.Value).Text))}
}

// callouts return nil when there is nothing to say.
var callouts = map[string]func(*composer) *Callout{
	"sample": func(c *composer) *Callout {
		if !c.Sample {
			return nil
		}
		return &Callout{Text: c.Say("filing.sample")}
	},
	"conclusion":  (*composer).conclusion,
	"doubts":      (*composer).doubts,
	"uncertainty": (*composer).uncertainty,
	"missing":     func(c *composer) *Callout { return c.warningCallout("filing.missing", c.Missing) },
	"blocking":    func(c *composer) *Callout { return c.findings(finding.Blocking) },
	"warnings":    (*composer).seriousFindings,
	"notes":       func(c *composer) *Callout { return c.findings(finding.Note) },
	"amendment": func(c *composer) *Callout {
		stamp := c.options.Stamp
		if stamp == nil || stamp.Amends == "" {
			return nil
		}
		code, count := domain.Code("filing.amends"), len(c.changed())
		if count == 0 {
			code = "filing.amends_nothing"
		}
		text := c.Say(code, domain.Text("id", stamp.Amends), domain.Count("count", count))
		if stamp.BeforeMethod != 0 && stamp.BeforeMethod != c.Method {
			text += " " + c.Say("method.amends_older", domain.Number("before", stamp.BeforeMethod), domain.Number("method", c.Method))
		}
		return &Callout{Text: text}
	},
}

func (c *composer) warningCallout(title domain.Code, messages []domain.Message) *Callout {
	if len(messages) == 0 {
		return nil
	}
	// What a model says about itself comes last, under the model's name.
	var general, ofModels []string
	for _, m := range messages {
		area, _, _ := strings.Cut(string(m.Code), ".")
		if model := domain.Code("filing.model." + area); wording.Has(model) {
			ofModels = append(ofModels, c.Say(model)+c.finding(m))
		} else {
			general = append(general, c.finding(m))
		}
	}
	return &Callout{Title: c.Say(title, domain.Count("count", len(messages))), Items: append(general, ofModels...), Warning: true}
}

func (c *composer) signatures() Table {
	t := Table{Columns: make([]Column, 2)}
	stamp := c.options.Stamp
	if stamp == nil {
		return t
	}
	t.Add(c.Say("filing.id"), c.bracketed(string(stamp.ID), c.Say(stamp.State())))
	t.Add(c.Say("filing.prepared"), c.preparedBy(stamp.Prepared))
	c.addSignOffs(&t)
	approved := c.Say("filing.awaiting")
	if !stamp.Draft() {
		approved = c.signed(stamp.Approved)
	}
	t.Add(c.Say("filing.approved"), approved)
	if stamp.Acknowledged != "" {
		t.Add(c.Say("filing.acknowledged"), wording.Printable(stamp.Acknowledged))
	}
	c.addCaveats(&t)
	return t
}
