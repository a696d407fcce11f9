package diff

import (
	"encoding/json"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Bridge is one figure's change, by kind of cause. Its Spans add up exactly to After less Before.
// It holds codes and no wording, so one Bridge serves both languages.
type Bridge struct {
	filings.Change
	Spans []Span
}

// Span is what all the causes of one kind did.
type Span = results.Span

// Bridge sums a figure's parts by kind of cause, in the order in which each kind first came.
// It reports false unless the figure moved, and both sides have it. If the report has
// the figures Behind a ratio, what the financials did is split into capital and risk.
func (r Report) Bridge(name figure.Name) (Bridge, bool) {
	bridge, ok := r.byTopic(name)
	if of, isRatio := ratios[name]; ok && isRatio {
		capital, _ := r.byTopic(of.capital)
		risk, _ := r.byTopic(of.risk)
		bridge.splitFinancials(capital, risk, of.percent)
	}
	return bridge, ok
}

// ratios gives each solvency ratio as percent × capital ÷ risk. The 200% standard divides by half of the risk.
var ratios = map[figure.Name]struct {
	capital, risk figure.Name
	percent       int64
}{
	"solvency.ratio": {"solvency.margin", "solvency.total_risk", 200},
	"esr.ratio":      {"esr.eligible_capital", "esr.required_capital", 100},
}

// Behind returns the capital and the risk of a solvency ratio, and nothing for any other figure.
func Behind(ratio figure.Name) []figure.Name {
	if of, ok := ratios[ratio]; ok {
		return []figure.Name{of.capital, of.risk}
	}
	return nil
}

// isBare reports whether a bare derivation has the figure.
func isBare(name figure.Name) bool {
	return slices.ContainsFunc(results.Headline(), func(h figure.Name) bool { return h == name || slices.Contains(Behind(h), name) })
}

// ofFinancials reports whether a span is the financial items' alone, with or without the move to their base date.
func ofFinancials(s Span) bool {
	causes := slices.DeleteFunc(slices.Clone(s.Causes), func(c domain.Code) bool { return c == "diff.topic.time" })
	return slices.Equal(causes, []domain.Code{event.Financials.Wording("name")})
}

// financials returns what all the financial items did, and whether they did anything.
func (b Bridge) financials() (sum json.Number, found bool) {
	sum = "0"
	for _, s := range b.Spans {
		if ofFinancials(s) {
			sum, found = minus(sum, minus("0", s.Amount)), true
		}
	}
	return sum, found
}

// splitFinancials puts two spans in place of the financial items', if they moved both capital and risk.
// Capital's part is its change over the risk before, and risk has the rest.
func (b *Bridge) splitFinancials(capital, risk Bridge, percent int64) {
	whole, movedRatio := b.financials()
	ofCapital, movedCapital := capital.financials()
	_, movedRisk := risk.financials()
	// A span may hold them with another kind of input, if the ratio could not be derived without that.
	mixed := slices.ContainsFunc(b.Spans, func(s Span) bool {
		return slices.Contains(s.Causes, event.Financials.Wording("name")) && !ofFinancials(s)
	})
	if !movedRatio || !movedCapital || !movedRisk || mixed {
		return
	}
	change, _ := new(big.Rat).SetString(ofCapital.String())
	before, _ := new(big.Rat).SetString(risk.Before.String())
	if before.Sign() <= 0 {
		return
	}
	points := json.Number(change.Mul(change, big.NewRat(percent, 1)).Quo(change, before).FloatString(1))
	at := slices.IndexFunc(b.Spans, ofFinancials)
	b.Spans = withoutNil(slices.Insert(slices.DeleteFunc(b.Spans, ofFinancials), at,
		Span{Causes: []domain.Code{"diff.topic.capital"}, Amount: points},
		Span{Causes: []domain.Code{"diff.topic.risk"}, Amount: minus(whole, points)}))
}

func (r Report) byTopic(name figure.Name) (Bridge, bool) {
	at := slices.IndexFunc(r.Figures, func(m Movement) bool { return m.Name == name })
	if at < 0 || r.Figures[at].Amount == "" {
		return Bridge{}, false
	}
	bridge := Bridge{Change: r.Figures[at].Change}
	for _, part := range r.Figures[at].Parts {
		causes := []domain.Code{r.Causes[part.Cause].topic()}
		for _, with := range part.With {
			if topic := r.Causes[with].topic(); !slices.Contains(causes, topic) {
				causes = append(causes, topic)
			}
		}
		if i := slices.IndexFunc(bridge.Spans, func(s Span) bool { return slices.Equal(s.Causes, causes) }); i >= 0 {
			bridge.Spans[i].Amount = minus(bridge.Spans[i].Amount, minus("0", part.Amount))
		} else {
			bridge.Spans = append(bridge.Spans, Span{Causes: causes, Amount: part.Amount})
		}
	}
	bridge.Spans = withoutNil(bridge.Spans)
	return bridge, true
}

func withoutNil(spans []Span) []Span {
	return slices.DeleteFunc(spans, func(s Span) bool {
		amount, _ := new(big.Rat).SetString(s.Amount.String())
		return amount.Sign() == 0
	})
}

// topic names the kind of a cause in a reader's words, without files or event numbers.
func (c Cause) topic() domain.Code {
	switch {
	case c.Rows != "":
		return c.Rows.Wording("name")
	case c.Kind == Run || c.Kind == Adoption || c.Kind == Void:
		return "diff.topic.run"
	}
	return domain.Code("diff.topic." + c.Kind)
}
