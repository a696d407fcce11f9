package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reserve"
)

const householdClosing figure.Name = "reserve.household_quake.closing"

// quakeClaims gathers what draws on the household earthquake reserve.
func (d *day) quakeClaims(opening figure.Term) (c reserve.QuakeClaims) {
	last := d.on(d.yearStart() - 1)
	line := figure.Rows{Line: domain.HouseholdQuake}
	c.NetPaid = d.sum(d.thisYear(figure.NetPaid, line))
	c.NetPaidBefore = d.sum(upTo(last.asOf, figure.NetPaid, line))
	c.Outstanding = d.sum(upTo(d.asOf, figure.Outstanding, line))
	c.OutstandingBefore = d.sum(upTo(last.asOf, figure.Outstanding, line))

	var shares, sharesBefore, ownBefore []figure.Term
	for _, quake := range d.earthquakes() {
		share := figure.Term{}
		if d.bearsOnThisYear(quake) {
			share = d.sheet.Term(d.shareOf(quake))
		}
		if !share.Known() && !d.hasShare(quake) {
			continue
		}
		var own []figure.Term
		for _, shock := range quake {
			paid := d.sum(upTo(last.asOf, figure.NetPaid, household(shock)))
			outstanding := d.sum(upTo(last.asOf, figure.Outstanding, household(shock)))
			own = append(own, paid, outstanding)
			c.NetPaid = less(c.NetPaid, d.sum(d.thisYear(figure.NetPaid, household(shock))))
			c.NetPaidBefore = less(c.NetPaidBefore, paid)
			c.Outstanding = less(c.Outstanding, d.sum(upTo(d.asOf, figure.Outstanding, household(shock))))
			c.OutstandingBefore = less(c.OutstandingBefore, outstanding)
		}
		if !share.Known() {
			c.Settled = true
			continue
		}
		shares = append(shares, share)
		if quake.Day() > last.asOf {
			continue
		}
		before := d.bring(last, last.shareOf(quake))
		if before.Known() {
			sharesBefore = append(sharesBefore, before)
			continue
		}
		ownBefore = append(ownBefore, figure.Max(figure.Sum(own...), figure.Int(0)))
		if !d.opensAsTheBooksClose(opening) {
			d.sheet.Warn(domain.Say("calc.household_drawn_late",
				domain.Text("disaster", quake[0].Disaster.Disaster), domain.Value("date", last.asOf)))
		}
	}
	c.Share = sumIfAny(shares)
	c.ShareBefore, c.OwnBefore = sumIfAny(sharesBefore), sumIfAny(ownBefore)
	if c.OwnBefore.Known() || isPositive(c.NetPaidBefore.Plus(c.OutstandingBefore)) {
		c.Carried = d.opensAsTheBooksClose(opening)
	}
	return c
}

// bearsOnThisYear reports whether an earthquake's share can have changed this
// year, or can be part of an entered total of this year's payments.
func (d *day) bearsOnThisYear(quake burden.Earthquake) bool {
	age := d.asOf.FiscalYear() - quake.Day().FiscalYear()
	claimed := slices.ContainsFunc(quake, func(shock burden.Shock) bool { return d.hasClaims(household(shock)) })
	return age == 0 || d.movedThisYear(quake) || (age == 1 || claimed) && d.entered.Has(items.NetClaimsPaid, domain.HouseholdQuake)
}

// hasShare reports whether the books can tell the company's share of an earthquake.
func (d *day) hasShare(quake burden.Earthquake) bool {
	if d.entered.Is(items.IsJER) {
		return true
	}
	layers := d.market().TreatyB(quake.Day())
	unshared := func(layer burden.Retrocession) bool {
		return layer.CompanyShare == nil && !layer.InsurersShare.IsZero()
	}
	estimated := func(shock burden.Shock) bool { return d.latestEstimate(shock).Event != nil }
	return len(layers) > 0 && !slices.ContainsFunc(layers, unshared) && slices.ContainsFunc(quake, estimated)
}

// shareOf records who bears the earthquakes of one's fiscal year, and returns the
// name of the company's share of that one. It is blank if the books cannot tell it.
func (d *day) shareOf(quake burden.Earthquake) figure.Name {
	year, first := quake.Day().FiscalYear(), quake[0].Disaster.Disaster
	ofYear := slices.DeleteFunc(d.earthquakes(), func(q burden.Earthquake) bool { return q.Day().FiscalYear() != year })
	i := slices.IndexFunc(ofYear, func(q burden.Earthquake) bool { return includes(q, first) })
	if i < 0 || !d.hasShare(ofYear[i]) {
		return ""
	}
	family := earlierQuakeFigures
	if year == d.asOf.FiscalYear() {
		family = quakeFigures
	}
	described, _ := d.shareYear(family, ofYear)
	return described[i].Stem.Figure("company")
}

// opensAsTheBooksClose reports whether the household reserve's opening balance is the one that the books give for last year.
func (d *day) opensAsTheBooksClose(opening figure.Term) bool {
	closing, known := d.on(d.yearStart() - 1).closing(householdClosing).Yen()
	opened, _ := opening.Yen()
	return known && closing == opened
}

// less leaves a part that is nil out of the formula.
func less(whole, part figure.Term) figure.Term {
	if part.Rat().Sign() == 0 {
		return whole
	}
	return whole.Minus(part)
}

func sumIfAny(terms []figure.Term) figure.Term {
	if len(terms) == 0 {
		return figure.Term{}
	}
	return figure.Sum(terms...)
}
