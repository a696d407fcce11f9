package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
)

// longestApproach is how many days before its date a disaster may cause claims, as a typhoon does on its way to landfall.
const longestApproach = 7

// checkUnreported finds where the figures may hold less, or more, of a disaster than it will cost.
func (d *day) checkUnreported() {
	for _, disaster := range d.results.Disasters {
		d.checkUnreportedAmount(disaster)
		if known := d.disaster(disaster.ID); known != nil {
			d.checkRecent(known)
			d.checkClaimsBefore(known)
		}
	}
	for _, quake := range d.earthquakes() {
		for _, shock := range quake {
			d.checkMarketEstimate(shock)
		}
	}
}

// checkUnreportedAmount says what outstanding and incurred claims leave out. Capital is entered, so the books cannot tell
// whether it has borne that amount.
func (d *day) checkUnreportedAmount(disaster Disaster) {
	unreported := d.sheet.Term(disaster.Stem.Figure("unreported"))
	amount, _ := unreported.Yen()
	if amount <= 0 {
		return
	}
	code := domain.Code("input_estimates.large")
	for _, item := range []domain.Item{items.Capital, items.ESREligibleCapital} {
		capital, entered := d.entered.Entry(item, 0)
		if entered && unreported.Below(figure.Exact(capital.Value).Times(d.rules.Term("check.unreported", d.asOf))).Holds() {
			code = "input_estimates.left_out"
		}
	}
	d.sheet.Warn(domain.Say(code, domain.Text("disaster", disaster.ID), domain.Value("amount", amount)))
}

// checkRecent finds a disaster whose claims are still coming in, and that nobody has estimated. An estimate of 0 says that
// no more are expected. Household earthquake claims go by the market's estimate instead.
func (d *day) checkRecent(disaster *event.Disaster) {
	id, day := disaster.Disaster, domain.DateOf(disaster.OccurredAt)
	recent := day <= d.asOf && figure.Int(int64(d.asOf-day)).Below(d.rules.Term("check.reporting_days", d.asOf)).Holds()
	claimed := slices.ContainsFunc(d.claims(d.asOf), func(c projections.ClaimTotal) bool {
		return c.Disaster == id && c.Line != domain.HouseholdQuake
	})
	estimated := slices.ContainsFunc(d.ultimates, func(e projections.Recorded[*event.Estimate]) bool {
		return e.Event.Disaster == id && e.Event.Effective <= d.asOf
	})
	if recent && claimed && !estimated {
		d.sheet.Warn(domain.Say("input_estimates.wanted", domain.Text("disaster", id), domain.Value("date", day)))
	}
}

// checkClaimsBefore finds claims that are older than their disaster, as when typhoon numbers begin again each year.
func (d *day) checkClaimsBefore(disaster *event.Disaster) {
	day, rows := domain.DateOf(disaster.OccurredAt), figure.Rows{Disaster: disaster.Disaster}
	if day > d.asOf {
		return
	}
	before := day - longestApproach - 1
	if amount := d.total(upTo(before, figure.Paid, rows)) + d.total(upTo(before, figure.Outstanding, rows)); amount > 0 {
		d.sheet.Warn(domain.Say("input_disasters.claims_before", domain.Text("disaster", disaster.Disaster), domain.Value("date", day),
			domain.Value("amount", amount)))
	}
}

// checkMarketEstimate finds an earthquake whose shares, and so the household reserve, rest on less than the company expects to pay itself.
func (d *day) checkMarketEstimate(shock burden.Shock) {
	id, market := shock.Disaster.Disaster, d.latestEstimate(shock).Event
	unreported, _ := d.unreported(id, domain.HouseholdQuake).Yen()
	reported, _ := d.ownClaims(shock).Yen()
	switch {
	case market == nil && unreported > 0:
		d.sheet.Warn(domain.Say("calc.household_unreported", domain.Text("disaster", id), domain.Value("amount", unreported)))
	case market != nil && market.Amount < reported+unreported:
		d.sheet.Warn(domain.Say("calc.market_below_own", domain.Text("disaster", id), domain.Value("date", market.Effective),
			domain.Value("estimate", market.Amount), domain.Value("amount", reported+unreported)))
	}
}
