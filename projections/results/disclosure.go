package results

import (
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/disclosure"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// recordDisclosure records the annual disclosure tables, if the date ends a fiscal year.
func (d *day) recordDisclosure() {
	if d.asOf != d.asOf.FiscalYear().End() {
		return
	}
	balances := []domain.Item{
		items.OrdinaryReserve, items.LineCatastropheReserve, items.LineContingencyReserve, items.RefundReserve, items.DividendReserve,
	}
	lines := slices.DeleteFunc(domain.Lines(), func(line domain.Line) bool {
		return !d.writes(line) && !d.entered.Has(items.ReserveOpening, line) &&
			!slices.ContainsFunc(balances, func(item domain.Item) bool { return d.entered.Has(item, line) })
	})
	year := disclosure.Year{
		Sheet: d.sheet, AsOf: d.asOf, Entered: d.entered, Lines: lines, NetClaimsPaid: d.netClaimsPaid, Reserve: d.reserve,
		Claims: d.triangle(), Recoveries: disclosure.Recoveries{
			Uncollected: d.sheet.Term("claims.reinsurers_owe").Minus(d.sheet.Term("claims.ceded_outstanding")),
			Arisen:      d.sheet.Term("claims.ceded_paid"),
			Collected:   d.sum(d.thisYear(figure.ReinsuranceCash, figure.Rows{ExceptLine: domain.HouseholdQuake})),
		},
		Programme: disclosure.Programme{
			Terms: d.modelled.Treaties, Panels: d.panels, Ratings: d.panels.Ratings(d.terms(), d.asOf),
			Premium: func(reinsurer string) figure.Name { return reinsurerFigures.Name(reinsurer, "premium") },
		},
	}
	year.Record()
}

// triangle reads every claim. Its accident is on its date of loss or its disaster's, and no later than its first movement.
func (d *day) triangle() *disclosure.Triangle {
	occurred := map[string]domain.Date{}
	for _, disaster := range d.disasters {
		occurred[disaster.Event.Disaster] = domain.DateOf(disaster.Event.OccurredAt)
	}
	var parts []*disclosure.Triangle
	var starting sync.Mutex
	d.fail(d.view.EachClaim(d.asOf, func() func(*claims.Position) {
		part := new(disclosure.Triangle)
		starting.Lock()
		defer starting.Unlock()
		parts = append(parts, part)
		return func(p *claims.Position) {
			accident := p.LossDate
			if date, known := occurred[p.Disaster]; known {
				accident = min(accident, date)
			}
			for _, change := range p.Changes {
				accident = min(accident, change.Date)
				part.Add(p.Line, accident.FiscalYear(), change.Date.FiscalYear(), change.Paid-change.Recovered, change.Outstanding)
			}
		}
	}))
	whole := new(disclosure.Triangle)
	for _, part := range parts {
		whole.Merge(part)
	}
	return whole
}
