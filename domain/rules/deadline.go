package rules

import (
	"slices"
	"strings"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/jp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// Deadline is the last day for handing in a report, or for opening one to the public.
type Deadline struct {
	// Rule gives the months allowed. Its id begins with "deadline.".
	Rule figure.Rule `json:"rule"`
	Due  domain.Date `json:"due"`
}

// reports lists what each kind of company owes for the year, and for the half year.
var reports = map[items.Company]struct{ march, september []domain.RuleID }{
	items.Insurer: {
		[]domain.RuleID{"deadline.annual", "deadline.solvency", "deadline.disclosure", "deadline.solvency_disclosure"},
		[]domain.RuleID{"deadline.interim", "deadline.solvency"},
	},
	items.ForeignBranch: {
		[]domain.RuleID{"deadline.branch_annual", "deadline.solvency", "deadline.branch_disclosure", "deadline.solvency_disclosure"},
		[]domain.RuleID{"deadline.branch_interim", "deadline.solvency"},
	},
	items.ShortTerm: {march: []domain.RuleID{"deadline.short_term_annual", "deadline.short_term_disclosure"}},
	items.SpecifiedShortTerm: {
		[]domain.RuleID{"deadline.short_term_annual", "deadline.short_term_disclosure"},
		[]domain.RuleID{"deadline.short_term_interim"},
	},
	items.Cooperative: {march: []domain.RuleID{"deadline.cooperative_disclosure"}},
}

// Deadlines returns what an insurer must hand to the agency for a base date. DeadlinesOf adds the public disclosure.
func (b *Book) Deadlines(asOf domain.Date) []Deadline {
	return slices.DeleteFunc(b.DeadlinesOf(items.Insurer, asOf), func(d Deadline) bool { return isPublic(d.Rule.ID) })
}

// DeadlinesOf returns what falls due for a base date: nothing, unless it is 31 March or 30 September.
// A report to the agency that falls due while it is closed is due on its next working day. A public disclosure does not move.
func (b *Book) DeadlinesOf(company items.Company, asOf domain.Date) (deadlines []Deadline) {
	var owed []domain.RuleID
	switch year := asOf.FiscalYear(); asOf {
	case year.End():
		owed = reports[company].march
	case domain.NewDate(int(year), time.September, 30):
		owed = reports[company].september
	}
	for _, id := range owed {
		rule, ok := b.InForce(id, asOf)
		if !ok {
			continue
		}
		due := asOf.MonthEnd(int(rule.Value.Rat().Num().Int64()))
		for !isPublic(id) && agencyIsClosed(due) {
			due++
		}
		deadlines = append(deadlines, Deadline{rule, due})
	}
	return deadlines
}

func isPublic(id domain.RuleID) bool { return strings.HasSuffix(string(id), "disclosure") }

// agencyIsClosed follows article 1 of the Act on Holidays of Administrative Organs: Saturdays
// and Sundays, national holidays, and 29 December to 3 January.
func agencyIsClosed(date domain.Date) bool {
	year, month, day := date.Time().Date()
	weekday := date.Time().Weekday()
	if weekday == time.Saturday || weekday == time.Sunday || month == time.December && day >= 29 || month == time.January && day <= 3 {
		return true
	}
	return slices.ContainsFunc(jp.Holidays, func(shared *cal.Holiday) bool {
		holiday := *shared // working out an equinox writes to the holiday
		actual, observed := holiday.Calc(year)
		return domain.NewDate(actual.Date()) == date || domain.NewDate(observed.Date()) == date
	})
}
