package results

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
)

var (
	lineClaims         = figure.Declare("claims.line.{line}.{part}", "figure.claims")
	gradeClaims        = figure.Declare("claims.grade.{grade}.{part}", "figure.claims.grade")
	disasterClaims     = figure.Declare("claims.disaster.{id}.{part}", "figure.claims.disaster")
	disasterLineClaims = figure.Declare("claims.disaster_line.{line}.{id}.{part}", "figure.claims.disaster")
)

// thisYear narrows a selection of claim rows to a measure of the fiscal year to date.
func (d *day) thisYear(measure figure.Measure, rows figure.Rows) figure.Rows {
	rows.From = d.yearStart()
	return upTo(d.asOf, measure, rows)
}

// upTo narrows a selection of claim rows to a measure of all time up to a date.
func upTo(date domain.Date, measure figure.Measure, rows figure.Rows) figure.Rows {
	rows.Measure, rows.To = measure, date
	return rows
}

// hasClaims reports whether the rows selected moved this year, or are outstanding.
func (d *day) hasClaims(rows figure.Rows) bool {
	return d.total(d.thisYear(figure.Paid, rows)) != 0 || d.total(d.thisYear(figure.Recovered, rows)) != 0 ||
		d.total(upTo(d.asOf, figure.Outstanding, rows)) != 0
}

// netClaimsPaid is a line's payments less recoveries, and less the treaties' share, this year. An entered total
// wins over the claim rows. With neither, ever, it is missing.
func (d *day) netClaimsPaid(line domain.Line) figure.Term {
	name, rows := lineClaims.Name(line.String(), "net_paid"), d.thisYear(figure.NetPaid, figure.Rows{Line: line})
	entered := d.entered.OfLine(items.NetClaimsPaid, line)
	recorded := slices.ContainsFunc(d.claims(d.asOf), func(c projections.ClaimTotal) bool {
		return c.Line == line && (c.Paid != 0 || c.Recovered != 0 || c.Outstanding != 0)
	}) || d.total(rows) != 0
	total, given := entered.Yen()
	switch {
	case !recorded && !given:
		return entered
	case !recorded:
		return d.sheet.Yen(name, entered)
	}
	derived := d.afterTreaties(line, d.sum(rows))
	if net, _ := derived.Yen(); given && total != net {
		d.sheet.Warn(domain.Say("calc.claims_differ", domain.Word("line_label", line.Label()), domain.Value("entered", total),
			domain.Value("rows", net), domain.Value("difference", total-net)))
	}
	return d.sheet.Prefer(name, entered, derived)
}

// recordClaims records the year's claims: in all, and by line, disaster and loss grade.
func (d *day) recordClaims() {
	incurred := func(stem Stem, netPaid figure.Term, rows figure.Rows) {
		outstanding := d.sheet.Yen(stem.Figure("outstanding"), d.sum(upTo(d.asOf, figure.Outstanding, rows)))
		broughtForward := d.sum(upTo(d.yearStart()-1, figure.Outstanding, rows))
		beforeTreaties := netPaid
		for _, share := range d.takenOff(rows.Line) {
			beforeTreaties = beforeTreaties.Plus(share)
		}
		d.sheet.Yen(stem.Figure("incurred"), beforeTreaties.Plus(outstanding).Minus(broughtForward))
		d.recordCeded(stem, rows)
	}
	if d.filed {
		d.recordTreaties()
		d.recordReinsurers()
	}
	var byLine []figure.Term
	for _, line := range domain.Lines() {
		netPaid := d.netClaimsPaid(line)
		if netPaid.Known() {
			byLine = append(byLine, netPaid)
			incurred(Stem(lineClaims.Name(line.String())), netPaid, figure.Rows{Line: line})
		}
	}
	var entered figure.Term
	if d.entered.Has(items.NetClaimsPaid, domain.Lines()...) {
		entered = figure.Sum(byLine...)
	}
	derived := d.sum(d.thisYear(figure.NetPaid, figure.Rows{}))
	for _, share := range d.takenOff(0) {
		derived = derived.Minus(share)
	}
	incurred("claims", d.sheet.Prefer("claims.net_paid", entered, derived), figure.Rows{})

	for _, grade := range domain.Grades() {
		if rows := d.thisYear(figure.Paid, figure.Rows{Grade: grade}); d.total(rows) != 0 {
			d.sheet.Yen(gradeClaims.Name(grade.String(), "paid"), d.sum(rows))
		}
	}
	if d.filed {
		d.recordDisasters()
		d.recordUltimates()
	}
}

// disastersClaimed returns the ids that claims or estimates of them name, in order.
func (d *day) disastersClaimed() (ids []string) {
	for _, class := range d.claims(d.asOf) {
		if class.Disaster != "" {
			ids = append(ids, class.Disaster)
		}
	}
	for _, estimate := range d.ultimateEstimates() {
		ids = append(ids, estimate.Event.Disaster)
	}
	ids = append(ids, d.emptiedDisasters()...)
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (d *day) recordDisasters() {
	sinceItOccurred := func(stem Stem, rows figure.Rows) {
		paid := d.sum(upTo(d.asOf, figure.NetPaid, rows))
		netPaid := d.sheet.Yen(stem.Figure("net_paid"), d.disasterNetPaid(stem, rows, paid))
		if d.reinsured() == nil {
			paid = netPaid
		}
		outstanding := d.sheet.Yen(stem.Figure("outstanding"), d.sum(upTo(d.asOf, figure.Outstanding, rows)))
		d.sheet.Yen(stem.Figure("incurred"), paid.Plus(outstanding))
	}
	emptied := d.emptiedDisasters()
	for _, id := range d.disastersClaimed() {
		if !d.hasClaims(figure.Rows{Disaster: id}) && !d.hasUnreported(id, 0) && !slices.Contains(emptied, id) {
			continue
		}
		disaster := Disaster{ID: id, Stem: Stem(disasterClaims.Name(id))}
		if known := d.disaster(id); known != nil {
			disaster.Name, disaster.Peril = known.Name, known.Peril
			disaster.OccurredAt = known.OccurredAt.In(domain.Japan)
		}
		sinceItOccurred(disaster.Stem, figure.Rows{Disaster: id})
		for _, line := range domain.Lines() {
			rows := figure.Rows{Disaster: id, Line: line}
			if d.hasClaims(rows) || d.total(upTo(d.asOf, figure.NetPaid, rows)) != 0 || d.ultimateEstimate(id, line).Event != nil {
				part := DisasterLine{line, Stem(disasterLineClaims.Name(line.String(), id))}
				sinceItOccurred(part.Stem, rows)
				disaster.Lines = append(disaster.Lines, part)
			}
		}
		d.results.Disasters = append(d.results.Disasters, disaster)
	}
	slices.SortStableFunc(d.results.Disasters, func(a, b Disaster) int {
		return cmp.Or(a.OccurredAt.Compare(b.OccurredAt), cmp.Compare(a.ID, b.ID))
	})
}
