package reinsurance

import (
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// Unnamed stands for the name of whoever takes the part of a treaty that no reinsurer's row covers.
const Unnamed = "(unnamed)"

// Member is a reinsurer's row, and its place in the log.
type Member struct {
	*event.Participation
	Seq domain.Seq
}

// Part returns the member's share, citing its row.
func (m Member) Part() figure.Term { return figure.Entered(m.Share, m.Seq) }

// Panel is the reinsurers whose rows give one treaty and one inception. A nil Panel has none.
type Panel struct{ Members []Member }

// Placed compares the sum of the shares with the whole: -1 if some is left, and 1 if they exceed it.
func (p *Panel) Placed() int { return new(big.Rat).Neg(p.Rest().Rat()).Sign() }

// Rest returns the share that no member takes.
func (p *Panel) Rest() figure.Term {
	rest := figure.Int(1)
	if p != nil {
		for _, m := range p.Members {
			rest = rest.Minus(m.Part())
		}
	}
	return rest
}

// PanelKey is a treaty's name, and the inception of one of its terms or 0 for any.
type PanelKey struct {
	Treaty    string
	Inception domain.Date
}

// Panels holds the panels of all treaties.
type Panels map[PanelKey]*Panel

// Add puts a row on its panel, unless its share is nil.
func (ps Panels) Add(m Member) {
	if m.Share.IsZero() {
		return
	}
	key := PanelKey{m.Treaty, m.Inception}
	if ps[key] == nil {
		ps[key] = new(Panel)
	}
	ps[key].Members = append(ps[key].Members, m)
}

// Of returns a term's own panel, or else its treaty's. It is nil if there is neither, or if the shares exceed the whole.
func (ps Panels) Of(t *event.Treaty) *Panel {
	panel := ps[PanelKey{t.Treaty, t.Inception}]
	if panel == nil {
		panel = ps[PanelKey{Treaty: t.Treaty}]
	}
	if panel == nil || panel.Placed() > 0 {
		return nil
	}
	return panel
}

// Ratings returns the reinsurers of the terms that have begun by a date. The rating of each is the
// lowest that its rows give for the terms then in force or, if it is on none, for the last to end.
func (ps Panels) Ratings(terms []*event.Treaty, on domain.Date) map[string]event.CreditRating {
	ratings, until := map[string]event.CreditRating{}, map[string]domain.Date{}
	for _, t := range terms {
		panel := ps.Of(t)
		if panel == nil || t.Inception > on {
			continue
		}
		for _, m := range panel.Members {
			ends, held := min(t.Expiry, on), ratings[m.Reinsurer]
			lower := m.Rating != "" && (held == "" || held.AtLeast(m.Rating))
			if ends > until[m.Reinsurer] || ends == until[m.Reinsurer] && lower {
				ratings[m.Reinsurer], until[m.Reinsurer] = m.Rating, ends
			}
		}
	}
	return ratings
}

// Concentration returns the percentage of a whole that the n largest of some known amounts make up.
func Concentration(n int, amounts []figure.Term, whole figure.Term) figure.Term {
	ranked := slices.SortedStableFunc(slices.Values(amounts), func(a, b figure.Term) int { return b.Rat().Cmp(a.Rat()) })
	return figure.Int(100).Times(figure.Sum(ranked[:min(n, len(ranked))]...)).Over(whole)
}
