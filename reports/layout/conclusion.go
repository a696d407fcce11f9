package layout

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// conclusion states a filing's result in three sentences: solvency, wind and flood, and household earthquake.
func (c *composer) conclusion() *Callout {
	stamp := c.options.Stamp
	if stamp == nil {
		return nil
	}
	title := domain.Code("filing.conclusion")
	if stamp.Accepted != nil {
		title = "filing.conclusion.accepted"
	}
	return &Callout{Title: c.Say(title), Items: []string{c.onSolvency(), c.onWind(), c.onEarthquakes()}, Lead: true}
}

func (c *composer) warned(codes ...domain.Code) bool {
	return slices.ContainsFunc(c.Warnings, func(m domain.Message) bool { return slices.Contains(codes, m.Code) })
}

func (c *composer) onSolvency() string {
	measure, name := results.Stem(c.Basis), domain.Word("name", domain.Code("filing.conclusion."+c.Basis))
	ratio, known := c.figures[measure.Figure("ratio")]
	if !known {
		return c.Say("filing.conclusion.no_ratio", name)
	}
	level := c.phrase(ratio)
	if prior := c.Prior.Figures[ratio.Name]; prior == ratio.Value {
		level = c.bracketed(level, c.Say("filing.conclusion.unchanged"))
	} else if prior != "" {
		level = c.bracketed(level, c.Say("filing.conclusion.change", domain.Text("change", c.change(ratio, prior).Text)))
	}
	category, code := measure.Figure("category"), domain.Code("filing.conclusion.clear")
	switch {
	case !c.has(category) || c.warned("calc.standard_repealed"):
		code = "filing.conclusion.ratio"
	case c.nonZero(category):
		code = "filing.conclusion.action"
	case c.warned("check.near_corrective_action"):
		code = "filing.conclusion.near"
	}
	return c.Say(code, name, domain.Text("ratio", level), domain.Text("category", c.cell(category, false).Text))
}

type values = map[string]figure.Name

// firstOf returns the first of some sentences that applies. The last must always do so.
func (c *composer) firstOf(plans ...sentence) string { return c.sentences(plans)[0] }

func (c *composer) onWind() string {
	const net, closing, shortfall = "limit70.net", "reserve.fire.closing", "reserve.fire.shortfall"
	ofFire := values{"net": net, "closing": closing, "shortfall": shortfall, "target": "limit70.fire"}
	return c.firstOf(
		sentence{Text: "filing.conclusion.short_of_fire", Values: ofFire, If: shortfall},
		sentence{Text: "filing.conclusion.short", Values: values{"net": net, "closing": closing, "shortfall": shortfall}, If: shortfall},
		sentence{Text: "filing.conclusion.enough", Values: values{"net": net, "closing": closing}, IfNil: shortfall},
		sentence{Text: "filing.conclusion.loss", Values: values{"net": net}},
		sentence{Text: "filing.conclusion.reserve", Values: values{"total": "reserve.total"}, If: "reserve.total"},
		sentence{Text: "filing.conclusion.no_loss"},
	)
}

// lacksOwnShare reports whether there are earthquake claims, and the books cannot tell the company's part of them.
// Without treaty B that part is derived as nil, which a report must not state as a fact.
func (c *composer) lacksOwnShare() bool {
	return c.nonZero("burden.claims") && (!c.has("burden.company") || c.warned("calc.no_treaty_b", "calc.treaty_b_later"))
}

// withholdOwnShare shows as absent each nil share of the company that a lack of treaty B may have caused.
func (c *composer) withholdOwnShare() {
	if !c.lacksOwnShare() {
		return
	}
	for name := range c.figures {
		if strings.HasPrefix(string(name), "burden.") && strings.HasSuffix(string(name), ".company") && !c.nonZero(name) {
			delete(c.figures, name)
			c.absent[name] = true
		}
	}
}

func (c *composer) onEarthquakes() string {
	const claims, own, greatest = "burden.claims", "burden.company", "burden.greatest.company"
	if c.lacksOwnShare() {
		return c.firstOf(sentence{Text: "filing.conclusion.share_unknown", Values: values{"claims": claims}})
	}
	return c.firstOf(
		sentence{Text: "filing.conclusion.share_and_greatest", Values: values{"own": own, "greatest": greatest}, If: claims},
		sentence{Text: "filing.conclusion.share", Values: values{"own": own}, If: claims},
		sentence{Text: "filing.conclusion.greatest", Values: values{"greatest": greatest}, IfNil: claims},
		sentence{Text: "filing.burden.none", IfNil: claims},
		sentence{Text: "filing.conclusion.no_share"},
	)
}
