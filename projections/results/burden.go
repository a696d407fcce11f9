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

// The figures of this fiscal year's earthquakes, and of earlier years'.
var (
	quakeFigures        = figure.Declare("burden.event.{id}.{part}", "figure.burden")
	earlierQuakeFigures = figure.Declare("burden.earlier.{id}.{part}", "figure.burden")
)

type estimate = projections.Recorded[*event.MarketClaims]

func (d *day) market() *burden.Market {
	return &burden.Market{Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, Retrocession: d.retrocession}
}

// earthquakes returns every earthquake in law up to the base date, in order.
func (d *day) earthquakes() []burden.Earthquake {
	var shocks []burden.Shock
	for _, disaster := range d.disasters {
		if disaster.Event.Peril == domain.Earthquake {
			shocks = append(shocks, burden.Shock{Disaster: disaster.Event, Seq: disaster.Seq})
		}
	}
	return d.market().Earthquakes(shocks)
}

// recordBurden records who bears the household earthquake claims. It returns
// the company's greatest liability for them, which is missing if it has none
// that the books can tell.
func (d *day) recordBurden() (greatest figure.Term) {
	market, thisYear := d.market(), d.asOf.FiscalYear()
	byYear := map[domain.FiscalYear][]burden.Earthquake{}
	var moving []domain.FiscalYear
	for _, quake := range d.earthquakes() {
		year := quake.Day().FiscalYear()
		byYear[year] = append(byYear[year], quake)
		if d.filed && year < thisYear && d.movedThisYear(quake) {
			moving = append(moving, year)
		}
	}
	var shares []burden.Shares
	d.results.Earthquakes, shares = d.shareYear(quakeFigures, byYear[thisYear])
	market.Total(shares)
	// Treaty B may run on a year's total, so an earlier year is shared whole.
	for _, year := range slices.Compact(moving) {
		described, _ := d.shareYear(earlierQuakeFigures, byYear[year])
		d.results.EarlierEarthquakes = append(d.results.EarlierEarthquakes, described...)
	}

	scheme := burden.SchemeOn(d.rules, d.asOf)
	d.results.Scheme = scheme.Layers(scheme.Limit())
	if len(market.TreatyB(d.asOf)) == 0 && !d.entered.Is(items.IsJER) {
		if d.hasBusiness(domain.HouseholdQuake) {
			d.sheet.Warn(domain.Say("calc.no_treaty_b"))
		}
		return figure.Term{}
	}
	greatest = market.Greatest().Company
	d.checkShares(d.asOf, greatest)
	return greatest
}

func (d *day) shareYear(family *figure.Family, quakes []burden.Earthquake) (described []Earthquake, shares []burden.Shares) {
	losses := make([]burden.Loss, len(quakes))
	for i, quake := range quakes {
		losses[i] = d.lossFrom(quake, family.Name(quake[0].Disaster.Disaster))
	}
	shares = d.market().Share(losses...)
	for i, quake := range quakes {
		first, scheme := quake[0].Disaster, burden.SchemeOn(d.rules, quake.Day())
		e := Earthquake{
			ID: first.Disaster, Name: first.Name, OccurredAt: first.OccurredAt.In(domain.Japan), Stem: Stem(losses[i].Stem),
			SchemeFrom: scheme.From, Layers: scheme.Layers(shares[i].Payable),
			FromBooks: slices.ContainsFunc(quake, d.fromBooks),
		}
		for _, later := range quake[1:] {
			e.Joined = append(e.Joined, later.Disaster.Disaster)
		}
		described = append(described, e)
		d.checkShares(quake.Day(), shares[i].Company)
		d.checkCut(e.ID, losses[i], scheme)
	}
	return described, shares
}

func includes(quake burden.Earthquake, disaster string) bool {
	return slices.ContainsFunc(quake, func(s burden.Shock) bool { return s.Disaster.Disaster == disaster })
}

func household(s burden.Shock) figure.Rows {
	return figure.Rows{Line: domain.HouseholdQuake, Disaster: s.Disaster.Disaster}
}

func (d *day) lossFrom(quake burden.Earthquake, stem figure.Name) burden.Loss {
	loss := burden.Loss{Stem: stem, Day: quake.Day(), Claims: d.market().Claims(quake, d.marketClaims)}
	announced := d.latest(func(e *event.MarketClaims) bool {
		return !e.PayoutRatio.IsZero() && includes(quake, e.Disaster)
	})
	if announced.Event != nil {
		loss.Announced = figure.Entered(announced.Event.PayoutRatio, announced.Seq)
	}
	return loss
}

// marketClaims is the latest estimate for a shock, or else the claims in these
// books. Those are taken before recoveries, which are the very shares in question.
func (d *day) marketClaims(shock burden.Shock) figure.Term {
	if latest := d.latestEstimate(shock); latest.Event != nil {
		return figure.Entered(domain.Whole(int64(latest.Event.Amount)), latest.Seq)
	}
	if !d.entered.Is(items.IsJER) {
		d.sheet.Warn(domain.Say("calc.no_market_estimate", domain.Text("disaster", shock.Disaster.Disaster)))
	}
	return d.ownClaims(shock)
}

func (d *day) ownClaims(shock burden.Shock) figure.Term {
	return d.sum(upTo(d.asOf, figure.Paid, household(shock))).Plus(d.sum(upTo(d.asOf, figure.Outstanding, household(shock))))
}

// fromBooks reports whether the company's own claims stand in for the market's.
func (d *day) fromBooks(shock burden.Shock) bool {
	return d.latestEstimate(shock).Event == nil && d.ownClaims(shock).Rat().Sign() != 0
}

func (d *day) latestEstimate(shock burden.Shock) estimate {
	return d.latest(func(e *event.MarketClaims) bool { return e.Disaster == shock.Disaster.Disaster })
}

// latest returns the last wanted estimate up to the base date. Its Event is nil if there is none.
func (d *day) latest(wanted func(*event.MarketClaims) bool) (found estimate) {
	for _, e := range d.estimates {
		if e.Event.Effective <= d.asOf && wanted(e.Event) && (found.Event == nil || e.Event.Effective >= found.Event.Effective) {
			found = e
		}
	}
	return found
}

func (d *day) movedThisYear(quake burden.Earthquake) bool {
	return slices.ContainsFunc(quake, func(shock burden.Shock) bool {
		if latest := d.latestEstimate(shock); latest.Event != nil {
			return latest.Event.Effective >= d.yearStart()
		}
		return d.hasClaims(household(shock))
	})
}

// checkShares warns of what is missing or doubtful in the terms that share an earthquake on a day.
func (d *day) checkShares(on domain.Date, company figure.Term) {
	for _, lack := range company.Lacks() {
		d.sheet.Warn(lack)
	}
	// Schemes are revised with nearly every budget, so one from an earlier year may have been replaced.
	scheme, history := burden.SchemeOn(d.rules, on), d.rules.History("scheme.limit")
	if scheme.From != 0 && scheme.From.FiscalYear() < on.FiscalYear() {
		if last := history[len(history)-1]; last.From == scheme.From && last.Until == 0 {
			d.sheet.Warn(domain.Say("calc.scheme_old", domain.Value("from", scheme.From), domain.Number("year", on.FiscalYear())))
		}
	}
	layers := d.market().TreatyB(on)
	switch {
	case len(d.market().TreatyB(d.asOf)) == 0:
		d.sheet.Warn(domain.Say("calc.no_treaty_b"))
	case len(layers) == 0:
		d.sheet.Warn(domain.Say("calc.treaty_b_later", domain.Value("date", on)))
	}
}

func (d *day) checkCut(id string, loss burden.Loss, scheme burden.Scheme) {
	disaster, above := domain.Text("disaster", id), loss.Claims.Above(scheme.Limit()).Holds()
	switch {
	case above && !loss.Announced.Known():
		d.sheet.Warn(domain.Say("calc.cut_assumed", disaster))
	case above && loss.Claims.Times(loss.Announced).Above(scheme.Limit()).Holds():
		d.sheet.Warn(domain.Say("calc.cut_too_small", disaster))
	case !above && loss.Announced.Below(figure.Int(1)).Holds() && scheme.From != 0:
		d.sheet.Warn(domain.Say("calc.cut_ignored", disaster))
	}
}
