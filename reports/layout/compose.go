package layout

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// Options says how to word a report.
type Options struct {
	Lang domain.Lang
	// InYen shows whole yen in place of millions. Charts stay in millions.
	InYen bool
	// Brief keeps only the headline results, the warnings and the main tables.
	Brief bool
	// Stamp is nil for figures that are not a filing.
	Stamp *Stamp
	// Last stands in for the Stamp's, in figures that are not a filing.
	Last *Published
	// OnPage words each finding as the pages do, where that differs.
	OnPage bool
}

// composer words one set of results.
type composer struct {
	*results.Results
	Writer
	options Options
	figures map[figure.Name]figure.Figure
	absent  map[figure.Name]bool
	// own leaves out the figures of the review.
	own []figure.Figure
}

// printed reports whether this is a filing's PDF, whose readers are not those who keep the books.
func (c *composer) printed() bool {
	return c.options.Stamp != nil && !c.options.OnPage && !c.options.InYen
}

// Compose words the results. It shows what it can of incomplete ones, and leaves out
// empty sections and parts. Users' text in the report has been made printable.
func Compose(r *results.Results, options Options) Report {
	c := &composer{Results: r.WithReview(), Writer: In(options.Lang), options: options, absent: map[figure.Name]bool{}, own: r.Figures}
	if options.Stamp == nil && !options.OnPage {
		c.Writer = ForTerminal(options.Lang)
	}
	c.figures = byName(c.Figures)
	if !options.InYen {
		c.Unit = domain.Million
	}
	for _, a := range c.Absent {
		c.absent[a.Name] = true
	}
	c.withholdOwnShare()
	quarter := (int(r.AsOf.Time().Month())+8)%12/3 + 1
	report := Report{
		Company: wording.Printable(r.Company),
		Title:   c.Say("filing.title"),
		BaseDate: c.Say("filing.base_date",
			domain.Text("date", c.Date(r.AsOf)), domain.Number("year", r.AsOf.FiscalYear()), domain.Number("quarter", quarter)),
	}
	number := 0
	for _, s := range plan() {
		section := Section{ID: s.ID, Title: c.Say(s.Title), Parts: c.parts(s.Parts)}
		if s.Numbered && (len(section.Parts) > 0 || !c.printed() || number < headlineSections) {
			number++
			section.Title = fmt.Sprintf("%d. %s", number, section.Title)
		}
		if len(section.Parts) > 0 {
			report.Sections = append(report.Sections, section)
		}
	}
	return report
}

// headlineSections keep their numbers even if one is empty, because the tiles bear them.
const headlineSections = 4

func byName(figures []figure.Figure) map[figure.Name]figure.Figure {
	index := make(map[figure.Name]figure.Figure, len(figures))
	for _, f := range figures {
		index[f.Name] = f
	}
	return index
}

func (c *composer) parts(plans []partPlan) (parts []Part) {
	for _, p := range c.statutoryFirst(plans) {
		if c.options.Brief && !p.Brief || p.Basis != "" && !c.shows(p.Basis) {
			continue
		}
		if p.Printed && !c.printed() || p.If != "" && !c.has(p.If) {
			continue
		}
		if p.Commentary {
			parts = append(parts, c.commentary()...)
		} else if part := c.part(p); !part.isEmpty() {
			parts = append(parts, part)
		}
	}
	return parts
}

// statutoryFirst moves the parts of the statutory basis ahead of the other's.
func (c *composer) statutoryFirst(plans []partPlan) []partPlan {
	first := slices.IndexFunc(plans, func(p partPlan) bool { return p.Basis != "" })
	if first < 0 {
		return plans
	}
	var leading, rest []partPlan
	for _, p := range plans[first:] {
		if p.Basis == c.Basis {
			leading = append(leading, p)
		} else {
			rest = append(rest, p)
		}
	}
	return slices.Concat(plans[:first], leading, rest)
}

// shows reports whether a measure of solvency belongs in the report: the
// statutory one always, and the other if its ratio is known.
func (c *composer) shows(basis results.Basis) bool {
	return basis == c.Basis || c.has(results.Stem(basis).Figure("ratio"))
}

// legalStatus says what a measure of solvency is in law on the base date.
func (c *composer) legalStatus(basis results.Basis) string {
	switch basis {
	case c.Basis:
		return c.Say("filing.basis.statutory")
	case results.Standard200:
		return c.Say("filing.basis.former")
	}
	return c.Say("filing.basis.reference")
}

func (c *composer) part(p partPlan) Part {
	part := Part{ID: p.ID}
	switch {
	case p.Callout != "":
		part.Callout = callouts[p.Callout](c)
	case p.Chart != "":
		part.Picture = c.picture(p)
	case p.Tiles != nil:
		part.Tiles = c.tiles(p.Tiles)
	case p.Prose != nil && p.Bullets:
		part.Bullets = c.sentences(p.Prose)
	case p.Prose != nil:
		part.Text = c.paragraph(c.sentences(p.Prose))
	default:
		part.Table = c.table(p)
	}
	return part
}

func (p Part) isEmpty() bool {
	return p.Text+p.Note == "" && p.Bullets == nil && p.Callout == nil && p.Tiles == nil && p.Table == nil && p.Picture == nil
}

func (c *composer) title(p partPlan) string {
	if p.Title == "" {
		return ""
	}
	return c.Say(p.Title, domain.Number("method", c.Method))
}

func (c *composer) notes(p partPlan) (notes []string) {
	for _, code := range p.Notes {
		notes = append(notes, c.Say(code))
	}
	return notes
}
