package results

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
)

// checkLeftOpen finds the claims that are closed on one line and open on another, as when a claim is moved to
// another line and its first estimate is forgotten. The figure that it records lets explain list them.
func (d *day) checkLeftOpen() {
	open, err := d.view.LeftOpen(d.asOf, mostListed)
	d.fail(err)
	if open.Claims <= 0 {
		return
	}
	d.sheet.Yen("claims.left_open", figure.Summed(open.Outstanding, figure.Rows{Measure: figure.LeftOpen, To: d.asOf}))
	amount := domain.Value("amount", open.Outstanding)
	if len(open.IDs) == 0 {
		d.sheet.Warn(domain.Say("input_claims.many_left_open", domain.Count("count", open.Claims), amount))
		return
	}
	d.sheet.Warn(domain.Say("input_claims.left_open", domain.Text("ids", strings.Join(open.IDs, ", ")), amount))
}

// checkSigns finds payments and recoveries that were recorded with a ledger's minus. Reversals cannot bring all time's total below nil.
func (d *day) checkSigns() {
	for _, line := range domain.Lines() {
		if total := d.total(upTo(d.asOf, figure.Paid, figure.Rows{Line: line})); total < 0 {
			d.sheet.Warn(domain.Say("input_claims.negative_payments", domain.Word("line_label", line.Label()),
				domain.Value("amount", total)))
		}
		if total := d.total(upTo(d.asOf, figure.Recovered, figure.Rows{Line: line})); total < 0 {
			d.sheet.Warn(domain.Say("input_claims.negative_recoveries", domain.Word("line_label", line.Label()),
				domain.Value("amount", total)))
		}
	}
}

// checkQuietQuarters finds a main line whose claims stood still for a whole quarter of this year. The draw-down is of the year to
// date, so it is too small if one system's file was missed, or if the books began during the year.
func (d *day) checkQuietQuarters() {
	premiums, all := map[domain.Line]figure.Term{}, figure.Int(0)
	for _, line := range domain.Lines() {
		if entry, entered := d.entered.Entry(items.NetPremiumsWritten, line); entered && line != domain.HouseholdQuake {
			premiums[line] = figure.Exact(entry.Value)
			all = all.Plus(premiums[line])
		}
	}
	least := all.Times(d.rules.Term("check.main_line", d.asOf))
	for _, line := range domain.Lines() {
		hasRows := slices.ContainsFunc(d.claims(d.asOf), func(c projections.ClaimTotal) bool { return c.Line == line })
		if !hasRows || !premiums[line].Above(least).Holds() || d.entered.Has(items.NetClaimsPaid, line) {
			continue
		}
		var quiet []string
		for end := d.yearStart().QuarterEnd(); end <= d.asOf; end = (end + 1).QuarterEnd() {
			if d.isQuiet(line, end) {
				quiet = append(quiet, end.String())
			}
		}
		if len(quiet) > 0 {
			d.sheet.Warn(domain.Say("input_claims.quiet_quarters", domain.Word("line_label", line.Label()), domain.Value("line", line),
				domain.Text("item", items.NetClaimsPaid), domain.Text("dates", strings.Join(quiet, ", "))))
		}
	}
}

// isQuiet reports whether a line's claims did not move in a quarter, and neither a declaration nor check.no_claim_rows says so.
func (d *day) isQuiet(line domain.Line, end domain.Date) bool {
	for _, measure := range []figure.Measure{figure.Paid, figure.Recovered, figure.Outstanding} {
		rows := figure.Rows{Line: line}
		if d.total(upTo(end, measure, rows)) != d.total(upTo(end.PriorQuarterEnd(), measure, rows)) {
			return false
		}
	}
	if end == d.asOf {
		has, err := d.view.HasRows(event.Claims, end)
		d.fail(err)
		if !has {
			return false
		}
	}
	declares := func(e items.Entry) bool { return e.Effective == end && !e.Value.IsZero() }
	return !slices.ContainsFunc(d.entered.History(items.NoClaimRows, 0), declares)
}

// emptiedDisasters returns the disasters that had claims at a quarter-end since last year's, and have lost them all to others.
// They are shown as nil, so that a reader sees where an amount that was published has gone.
func (d *day) emptiedDisasters() (ids []string) {
	if !d.method.Has(method.ClaimHistory) {
		return nil
	}
	remains := map[string]bool{"": true}
	for _, now := range d.claims(d.asOf) {
		remains[now.Disaster] = true
	}
	for end := d.asOf.PriorQuarterEnd(); end >= d.yearStart()-1; end = end.PriorQuarterEnd() {
		for _, then := range d.claims(end) {
			if !remains[then.Disaster] {
				ids = append(ids, then.Disaster)
			}
		}
	}
	return ids
}
