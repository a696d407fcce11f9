package diff

import (
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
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
// It reports false unless the figure moved, and both sides have it.
func (r Report) Bridge(name figure.Name) (Bridge, bool) {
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
	bridge.Spans = slices.DeleteFunc(bridge.Spans, func(s Span) bool {
		amount, _ := new(big.Rat).SetString(s.Amount.String())
		return amount.Sign() == 0
	})
	return bridge, true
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
