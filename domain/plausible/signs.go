package plausible

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
)

// checkSigns finds the amounts that seem to have the wrong sign, and premiums of nil beside claims.
// The comparisons cannot, since they test an amount's size, against another that is above nil.
func (c *Company) checkSigns() {
	for _, item := range seldomNegative {
		for _, line := range slots(item) {
			if a := c.entry(item, line); a.Below(zero).Holds() && c.isMaterial(a.Term) {
				c.doubt(a, domain.Say("check.negative", domain.Word("label", a.label), yen("amount", a.Term), inputsOf(a)))
			}
		}
	}
	for _, spec := range items.All() {
		if spec.Kind != items.Amount || slices.Contains(sudden, spec.Name) || slices.Contains(yearToDate, spec.Name) {
			continue
		}
		for _, m := range c.movements(spec.Name, c.AsOf.PriorQuarterEnd()) {
			if m.Times(m.then).Below(zero).Holds() && c.alike(size(m.Term), size(m.then)) && c.isMaterial(m.Term) {
				c.doubt(m.amount, m.say("check.sign_turned"))
			}
		}
	}
	written := linePremiums(c)
	for _, claims := range materialClaims(c) {
		against := partner(claims, written)
		if claims.Above(zero).Holds() && atLeast(zero, size(against.Term)) {
			c.doubt(claims, domain.Say("check.no_premiums", sideBySide(claims, against)...))
		}
	}
}
