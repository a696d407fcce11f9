package sample

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/wording"
)

// baseDates returns the quarter-ends that are filed.
func (c *company) baseDates() (dates []domain.Date) {
	for date := c.FirstFiling; date <= c.LastFiling; date = date.MonthEnd(3) {
		dates = append(dates, date)
	}
	return dates
}

func (c *company) financials() *ledger {
	l := &ledger{header: "effective,item,line,value"}
	enter := func(on domain.Date, item domain.Item, line domain.Line, value any) {
		if value != "" && value != domain.Yen(0) {
			l.add(on, on, item, line, value)
		}
	}
	for _, line := range c.Lines {
		enter(c.Start, items.ReserveOpening, line.Line, line.ReserveOpening.yen())
		enter(c.Start, items.ReserveRate, line.Line, line.ReserveRate)
	}
	enter(c.Start, items.ReserveOpening, domain.HouseholdQuake, c.Household.ReserveOpening.yen())
	for _, item := range slices.Sorted(maps.Keys(c.Settings)) {
		enter(c.Start, domain.Item(item), 0, c.Settings[item])
	}
	dates := c.baseDates()
	for i, on := range dates {
		year := on.FiscalYear()
		toDate := func(annual millions) domain.Yen {
			return c.grown(annual, on) * domain.Yen(on+1-year.Start()) / domain.Yen(year.End()+1-year.Start()) / 1000 * 1000
		}
		for _, line := range c.Lines {
			// Earned premium is that of the last twelve months, so it lags.
			earned := (c.grown(line.Premiums, on) + c.grown(line.Premiums, on.MonthEnd(-6))) / 2
			enter(on, items.NetPremiumsWritten, line.Line, toDate(line.Premiums))
			enter(on, items.NetEarnedPremium, line.Line, earned)
			enter(on, items.MeanIncurredClaims, line.Line, c.grown(line.Premiums, on.MonthEnd(-12))*line.LossRatio/100)
		}
		enter(on, items.QuakePurePremium, 0, toDate(c.Household.PurePremium))
		enter(on, items.QuakeInvestmentIncome, 0, toDate(c.Household.InvestmentIncome))
		for _, item := range slices.Sorted(maps.Keys(c.Balances)) {
			if at := i - (len(dates) - len(c.Balances[item])); at >= 0 {
				enter(on, domain.Item(item), 0, c.Balances[item][at].yen())
			}
		}
	}
	return l
}

func (c *company) retrocession() *ledger {
	l := &ledger{header: "effective,basis,from,to,insurers_share,company_share"}
	for _, layer := range c.Retrocession {
		l.add(c.Start, c.Start, "event", layer.From.yen(), layer.To.yen(), layer.InsurersShare, layer.CompanyShare)
	}
	return l
}

func (c *company) disasters(words wording.Words) *ledger {
	l := &ledger{header: "disaster,peril,occurred_at,name,areas"}
	for _, d := range c.Disasters {
		var areas []string
		for _, area := range d.Areas {
			areas = append(areas, words.Say(area.Label()))
		}
		l.add(domain.DateOf(d.OccurredAt), d.ID, d.Peril, d.OccurredAt.Format(time.RFC3339),
			words.Say(d.Name), strings.Join(areas, ";"))
	}
	return l
}

func (c *company) marketClaims() *ledger {
	l := &ledger{header: "effective,disaster,amount"}
	for _, on := range c.baseDates() {
		for _, d := range c.Disasters {
			if estimate, made := d.Market[on.String()]; made {
				l.add(on, on, d.ID, estimate.yen())
			}
		}
	}
	return l
}

func (c *company) estimates() *ledger {
	l := &ledger{header: "effective,disaster,line,amount"}
	for _, on := range c.baseDates() {
		for _, d := range c.Disasters {
			if estimate, made := d.Ultimate[on.String()]; made {
				// An amount of 0 withdraws the estimate, so it must not be left blank.
				l.add(on, on, d.ID, domain.Fire, int64(estimate.yen()))
			}
		}
	}
	return l
}
