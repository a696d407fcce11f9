package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/diff"
)

// ratioWaterfall draws why the statutory ratio moved since the prior quarter-end.
func (c *composer) ratioWaterfall(partPlan) *Picture {
	if c.Review == nil || len(c.Review.Moves) == 0 {
		return nil
	}
	ratio := c.figures[results.Stem(c.Basis).Figure("ratio")]
	change := filings.Change{Name: ratio.Name, Unit: ratio.Unit, Before: c.Prior.Figures[ratio.Name], After: ratio.Value}
	picture := c.Waterfall(diff.Bridge{Change: change, Spans: c.Review.Moves}, c.Date(c.Prior.AsOf), c.Date(c.AsOf), c.floors()...)
	picture.Notes = slices.Concat(c.capitalAndRisk(), picture.Notes, []string{c.Say("filing.waterfall.note")})
	return picture
}

// capitalAndRisk says how the two sides of the statutory ratio moved since the prior quarter-end.
func (c *composer) capitalAndRisk() []string {
	capital, risk := c.figures["solvency.margin"], c.figures["solvency.total_risk"]
	if c.Basis == results.EconomicValue {
		capital, risk = c.figures["esr.eligible_capital"], c.figures["esr.required_capital"]
	}
	var moves []string
	for _, now := range []figure.Figure{capital, risk} {
		then := now
		then.Value = c.Prior.Figures[now.Name]
		if then.Value == "" {
			return nil
		}
		moves = append(moves, c.Say("filing.waterfall.moved",
			domain.Text("label", c.Label(now.Name)), domain.Text("then", c.phrase(then)), domain.Text("now", c.phrase(now))))
	}
	return []string{c.paragraph(moves)}
}

// floors returns the ratios below which each category of corrective action begins.
func (c *composer) floors() (limits []chart.Limit) {
	for i, colour := range []chart.Colour{chart.Amber, chart.Red, chart.Grey} {
		percent, err := c.figures[figure.Name(fmt.Sprint("review.threshold", i+1))].Value.Float64()
		if err != nil {
			break
		}
		name := c.Say("filing.threshold", domain.Word("category", domain.Code(fmt.Sprint("filing.category.", i+1))),
			domain.Text("ratio", c.Float(percent, -1)+"%"))
		limits = append(limits, chart.Limit{Name: name, Value: percent, Colour: colour})
	}
	return limits
}

// uncertainty says how far the 70-year loss can be relied on, in a filing.
func (c *composer) uncertainty() *Callout {
	if c.Review == nil || !c.has("limit70.net") {
		return nil
	}
	const years, low, high = "review.sampled_years", "review.limit70_low", "review.limit70_high"
	sampling := c.firstOf(
		sentence{Text: "filing.uncertainty.range", Values: values{"years": years, "low": low, "high": high}},
		sentence{Text: "filing.uncertainty.open", Values: values{"years": years, "low": low}},
		sentence{Text: "filing.uncertainty.none"},
	)
	items := []string{sampling, c.Say("filing.uncertainty.model")}
	for _, m := range c.Warnings {
		if m.Code == "windflood.short_history" {
			items = append(items, c.Statement(m))
		}
	}
	return &Callout{Title: c.Say("filing.uncertainty"), Items: items}
}

// glossary explains the terms that the filing uses.
func (c *composer) glossary() Table {
	t := Table{Columns: make([]Column, 2)}
	bases := map[string]results.Basis{"esr": results.EconomicValue, "tail": results.EconomicValue, "solvency": results.Standard200}
	for term := range strings.FieldsSeq("period gross reserve esr solvency action curve tail household stress") {
		code := domain.Code("filing.glossary." + term)
		if basis, ofOne := bases[term]; !ofOne || c.shows(basis) {
			t.Add(c.Say(code), c.Say(code+".means"))
		}
	}
	return t
}
