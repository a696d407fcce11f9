package web

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/layout"
)

// quartersOffered is how far back the lists of base dates go.
const quartersOffered = 12

type comparison struct {
	FromField, ToField field
	// Made is false until two sides have been compared.
	Made     bool
	From, To origin
	Causes   []diff.Cause
	// Leading are the figure that was asked for, or else the headline figures. Movements are all that moved.
	Leading   []movement
	Movements []diff.Movement
	words     layout.Writer
}

type movement struct {
	diff.Movement
	// Waterfall is empty for a figure that one side lacks.
	Waterfall linkedPart
}

// Unit is the caption of the amounts.
func (c comparison) Unit() string { return c.words.UnitCaption() }

// UnitName is their unit.
func (c comparison) UnitName() string { return c.words.UnitName() }

// Value shows one side of a figure.
func (c comparison) Value(value json.Number, unit figure.Unit) string {
	return c.words.Figure(figure.Figure{Value: value, Unit: unit}, c.words.Unit)
}

// Change shows a figure's change, or a part of it.
func (c comparison) Change(change json.Number, unit figure.Unit) string {
	return c.words.Change(change, unit, c.words.Unit)
}

func diffForm(r *request) error { return showDiff(r, comparison{}) }

func showDiff(r *request, c comparison) error {
	filed, err := run(r, filings.List, filings.ListRequest{Unchecked: true})
	if err != nil {
		return err
	}
	var sides []choice
	for day, n := (r.baseDate() + 1).QuarterEnd(), 0; n <= quartersOffered; day, n = day.PriorQuarterEnd(), n+1 {
		sides = append(sides, choice{Value: day.String(), Label: r.Say("diff.choice_now", domain.Text("date", r.Date(day)))})
	}
	for _, f := range filed.Filings {
		label := r.Say("diff.choice_filing", domain.Text("filing", f.Filing), domain.Word("status", f.Status.Label()))
		sides = slices.Insert(sides, 0, choice{Value: string(f.Filing), Label: label})
	}
	c.FromField = r.sideField("from", r.baseDate().PriorQuarterEnd(), sides)
	c.ToField = r.sideField("to", r.baseDate(), sides)
	return r.show("diff", c)
}

// sideField offers the sides, and any other that the address names.
func (r *request) sideField(name string, usual domain.Date, sides []choice) field {
	c := r.Field("select", name).Or(usual)
	if r.Problem == nil {
		c.Value = cmp.Or(r.side(name), c.Value)
		r.values.Del(name + "_other")
	}
	c.Choices = slices.Clone(sides)
	if !slices.ContainsFunc(sides, func(one choice) bool { return one.Value == c.Value }) {
		c.Choices = slices.Insert(c.Choices, 0, choice{Value: c.Value, Label: r.sideInWords(c.Value)})
	}
	for i, one := range c.Choices {
		c.Choices[i].Chosen = one.Value == c.Value
	}
	return c
}

// side returns the side that was typed, or else the one that was chosen.
func (f *form) side(name string) string {
	return halfWidth(cmp.Or(f.Text(name+"_other"), f.Text(name)))
}

func (w pageWriter) sideInWords(side string) string {
	text, point, pinned := strings.Cut(side, "@")
	day, err := domain.ParseDate(text)
	switch {
	case err != nil:
		return side
	case !pinned:
		return w.Say("diff.choice_now", domain.Text("date", w.Date(day)))
	}
	return w.Say("diff.choice_then", domain.Text("date", w.Date(day)), domain.Text("point", w.pointInWords(point)))
}

// pointInWords words a point in the log: an event's number, a date or a time.
func (w pageWriter) pointInWords(point string) string {
	if seq, err := strconv.Atoi(point); err == nil {
		return w.Say("explain.seq", domain.Number("seq", seq))
	}
	text, clock, _ := strings.Cut(strings.Replace(point, "T", " ", 1), " ")
	if day, err := domain.ParseDate(text); err == nil {
		return strings.TrimSpace(w.Date(day) + " " + clock)
	}
	return point
}

func diffPage(r *request) error {
	if !r.flag("from") && !r.flag("to") {
		return diffForm(r)
	}
	r.need("from", "to")
	result, err := submit(r, filings.Diff, filings.DiffRequest{From: r.side("from"), To: r.side("to"), Each: r.flag("each")})
	if err != nil {
		return err
	}
	side := func(s filings.DiffSide) origin { return origin{Filing: s.Filing, AsOf: s.AsOf, KnownAt: s.KnownAt} }
	c := comparison{Made: true, From: side(result.From), To: side(result.To), Causes: result.Causes, Movements: result.Figures}
	c.words = r.Writer
	if !r.flag("yen") {
		c.words.Unit = domain.Million
	}
	leading := results.Headline()
	if r.flag("figure") {
		leading = []figure.Name{figure.Name(r.Text("figure"))}
	}
	for _, m := range result.Figures {
		if !slices.Contains(leading, m.Name) {
			continue
		}
		shown := movement{Movement: m}
		if bridge, ok := result.Bridge(m.Name); ok {
			shown.Waterfall.Picture = c.words.Waterfall(bridge, r.barName(c.From, c.To, "field.from"), r.barName(c.To, c.From, "field.to"))
		}
		c.Leading = append(c.Leading, shown)
	}
	return showDiff(r, c)
}

// barName names a side in a waterfall by its date, unless the other has the same.
func (w pageWriter) barName(side, other origin, otherwise domain.Code) string {
	if side.AsOf == other.AsOf {
		return cmp.Or(string(side.Filing), w.Say(otherwise))
	}
	return w.Date(side.AsOf)
}
