package plausible

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
)

// fewestCopied is how many balances must all stand still before that cannot be chance.
const fewestCopied = 5

// checkCopied finds the amounts that seem to be an earlier quarter's, entered again under this date.
func (c *Company) checkCopied() {
	last := c.AsOf.PriorQuarterEnd()
	for _, m := range c.movements(items.NetPremiumsWritten, last) {
		if m.unmoved() && m.Above(zero).Holds() && c.isMainLine(m) {
			c.doubt(m.amount, m.say("check.unmoved"))
		}
	}
	var balances []movement
	for _, spec := range items.All() {
		accrues := slices.Contains(yearToDate, spec.Name) || slices.Contains(neverFall, spec.Name)
		if spec.Kind == items.Amount && spec.Life == items.BaseDate && !accrues {
			balances = append(balances, c.movements(spec.Name, last)...)
		}
	}
	balances = slices.DeleteFunc(balances, func(m movement) bool { return m.unmoved() && !size(m.Term).Above(zero).Holds() })
	if len(balances) >= fewestCopied && !slices.ContainsFunc(balances, func(m movement) bool { return !m.unmoved() }) {
		c.Sheet.Warn(domain.Say("check.copied", domain.Count("count", len(balances))))
	}
}

func (m movement) unmoved() bool { return atLeast(m.Term, m.then) && atLeast(m.then, m.Term) }
