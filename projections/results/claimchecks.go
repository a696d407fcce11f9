package results

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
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

// checkRecoverySigns finds recoveries that were recorded with a ledger's minus. Reversals cannot bring all time's total below nil.
func (d *day) checkRecoverySigns() {
	for _, line := range domain.Lines() {
		if total := d.total(upTo(d.asOf, figure.Recovered, figure.Rows{Line: line})); total < 0 {
			d.sheet.Warn(domain.Say("input_claims.negative_recoveries", domain.Word("line_label", line.Label()),
				domain.Value("amount", total)))
		}
	}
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
