package rules

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Offer is a rule that this program brings and a company's log lacks.
type Offer struct {
	domain.Rule
	// Withheld marks one that would displace the company's own, and so is not adopted.
	Withheld bool
}

// Offers compares the rules that come with a program with those in the book.
// own tells the company's own values from those that an earlier program brought.
//
// The company's value stands against one from the same date, and against one
// that would cut it short. Earthquake schemes are meant to follow one another, so
// there only a scheme from the same date is withheld, and then all of it.
func (b *Book) Offers(builtIn []domain.Rule, own func(figure.Rule) bool) (offers []Offer) {
	if b.recorded != nil {
		return b.recorded.Offers(builtIn, own)
	}
	for _, rule := range builtIn {
		held, inForce := b.InForce(rule.ID, rule.From)
		sameValue := inForce && held.From == rule.From && held.Value.Cmp(rule.Value) == 0
		if sameValue && (own(held) || held.Rule == rule) {
			continue
		}
		withheld := inForce && own(held)
		if slices.Contains(schemeParts, rule.ID) {
			withheld = slices.ContainsFunc(schemeParts, func(part domain.RuleID) bool {
				theirs, ok := b.InForce(part, rule.From)
				return ok && theirs.From == rule.From && own(theirs)
			})
		}
		offers = append(offers, Offer{rule, withheld})
	}
	return offers
}
