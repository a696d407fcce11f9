package reinsurance

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// InForce returns the treaties that cover a peril on a date, in the order given.
// On a day that a treaty shares with its renewal, only the renewal is in force.
func InForce(treaties []*event.Treaty, peril domain.Peril, on domain.Date) []*event.Treaty {
	current := func(t *event.Treaty) bool { return t.Inception <= on && on <= t.Expiry && t.Perils.Covers(peril) }
	renewed := map[string]domain.Date{}
	for _, t := range treaties {
		if current(t) {
			renewed[t.Treaty] = max(renewed[t.Treaty], t.Inception)
		}
	}
	return slices.DeleteFunc(slices.Clone(treaties), func(t *event.Treaty) bool {
		return !current(t) || t.Inception < renewed[t.Treaty]
	})
}

// YearOf returns the first day of the treaty's year that holds a date. The annual terms of a treaty that runs for several
// years start afresh on each anniversary. A last part of a year, or a treaty of risks attaching, has no fresh terms.
func YearOf(t *event.Treaty, on domain.Date) domain.Date {
	start := t.Inception
	if t.RisksAttaching || on-start < 365 {
		return start
	}
	anniversary := func(years int) domain.Date { return domain.DateOf(t.Inception.Time().AddDate(years, 0, 0)) }
	for years := 1; anniversary(years) <= on && anniversary(years+1)-1 <= t.Expiry; years++ {
		start = anniversary(years)
	}
	return start
}
