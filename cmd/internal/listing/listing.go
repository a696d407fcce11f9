// Package listing lays out a page of a register, for the terminal and the pages alike.
package listing

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

// Table returns a row for each entry of the page, in order, and then any row of totals. Amounts are in yen.
func Table(lang domain.Lang, found registers.SearchResult) *layout.Table {
	w := writer{layout.In(lang)}
	switch found.Register {
	case registers.Policies:
		return w.policies(found)
	case registers.Claims:
		return w.claims(found)
	case registers.Disasters:
		return w.disasters(found)
	}
	return w.treaties(found)
}

// Count says how many rows match, and that the pages stop short of them if they do.
func Count(found registers.SearchResult) domain.Message {
	if found.Matches > registers.MaxRows {
		return domain.Say("registers.many", domain.Count("count", found.Matches), domain.Count("limit", registers.MaxRows))
	}
	return domain.Say("registers.matches", domain.Count("count", found.Matches))
}

type writer struct{ layout.Writer }

func (w writer) policies(found registers.SearchResult) *layout.Table {
	t := w.MoneyTable("", 8, "registers.policy", "registers.location", "registers.line", "registers.perils", "registers.prefecture",
		"registers.inception", "registers.expiry", "registers.standing", "registers.sum_insured")
	for _, p := range found.Policies {
		prefecture := ""
		if p.Prefecture != 0 {
			prefecture = w.Say(p.Prefecture.Label())
		}
		t.Add(p.Policy, p.Location, w.Say(p.Line.Label()), w.perils(p.Perils, 0), prefecture,
			w.Date(p.Inception), w.Date(p.Expiry), w.standing(p.Standing), w.Money(p.SumInsured))
	}
	return w.totalled(t, found, w.Money(found.Totals.SumInsured))
}

func (w writer) claims(found registers.SearchResult) *layout.Table {
	t := w.MoneyTable("", 5, "registers.claim", "registers.policy", "registers.line", "registers.disaster", "registers.last_row",
		"registers.paid", "registers.recovered", "registers.outstanding")
	for _, c := range found.Claims {
		t.Add(append([]string{c.Claim, c.Policy, w.Say(c.Line.Label()), c.Disaster, w.Date(c.LastRow)}, w.balance(c.Amounts)...)...)
	}
	return w.totalled(t, found, w.balance(found.Totals)...)
}

func (w writer) disasters(found registers.SearchResult) *layout.Table {
	t := w.MoneyTable("", 5, "registers.disaster", "registers.name", "registers.peril", "registers.occurred_at", "registers.areas",
		"registers.paid", "registers.recovered", "registers.outstanding")
	for _, d := range found.Disasters {
		var areas []string
		for _, area := range d.Areas {
			areas = append(areas, w.Say(area.Label()))
		}
		occurred := w.Time(d.OccurredAt)
		t.Add(append([]string{d.Disaster, d.Name, w.Say(d.Peril.Label()), occurred, w.joined(areas)}, w.balance(d.Amounts)...)...)
	}
	return w.totalled(t, found, w.balance(found.Totals)...)
}

func (w writer) treaties(found registers.SearchResult) *layout.Table {
	t := w.MoneyTable("", 6, "registers.treaty", "registers.kind", "registers.perils", "registers.inception", "registers.expiry",
		"registers.standing", "registers.share", "registers.attachment", "registers.limit")
	for _, listed := range found.Treaties {
		terms := listed.Terms
		attachment, width := terms.Layer()
		limit := w.Money(width)
		if width == 0 && terms.EventLimit+terms.AnnualLimit+terms.RiskLimit > 0 {
			limit = w.Say("registers.other_limit")
		} else if width == 0 {
			limit = w.Say("filing.treaty.unlimited")
		}
		t.Add(terms.Treaty, w.Say(domain.Code("registers.kind_"+terms.Kind)), w.perils(terms.Perils, terms.Part),
			w.Date(terms.Inception), w.Date(terms.Expiry), w.standing(listed.Standing),
			terms.Share.Percent(), w.Money(attachment), limit)
	}
	return t
}

func (w writer) balance(a registers.Amounts) []string {
	return []string{w.Money(a.Paid), w.Money(a.Recovered), w.Money(a.Outstanding)}
}

// totalled adds the totals of every match, and not only of the page, under the last columns.
func (w writer) totalled(t *layout.Table, found registers.SearchResult, totals ...string) *layout.Table {
	cells := make([]string, len(t.Columns)-len(totals))
	cells[0] = w.Say("registers.total", domain.Count("count", found.Matches))
	t.Add(append(cells, totals...)...).Style = layout.Total
	return t
}

func (w writer) standing(s registers.Standing) string { return w.Say(domain.Code("registers." + s)) }

func (w writer) joined(names []string) string { return strings.Join(names, w.Say("domain.separator")) }

// perils words a set. A part stands in for wind and flood.
func (w writer) perils(set domain.PerilSet, part domain.Part) string {
	if set == 0 {
		return w.Say("filing.treaty.all_perils")
	}
	var names []string
	for _, peril := range domain.Perils() {
		label := peril.Label()
		if peril == domain.WindFlood && part != 0 {
			label = part.Label()
		}
		if set.Covers(peril) {
			names = append(names, w.Say(label))
		}
	}
	return w.joined(names)
}
