package results

import (
	"cmp"
	"errors"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections"
)

// reinsured returns the treaties and the claims that go through them. It is nil if the method cedes no claims, or there is no treaty.
func (b *books) reinsured() *projections.Reinsured {
	if b.outward != nil || b.unsound != nil || b.err != nil || !b.method.Has(method.CededClaims) || len(b.modelled.Treaties) == 0 {
		return b.outward
	}
	var err error
	b.outward, err = b.view.Reinsured()
	if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Refused {
		b.unsound = &fault.Message
	} else {
		b.fail(err)
	}
	return b.outward
}

// recoveriesAreSalvage reports whether the books say that claims' recoveries hold no reinsurance.
// Reinsurers then share in them, so they come off the loss that the treaties see.
func (d *day) recoveriesAreSalvage() bool {
	entry, said := d.entered.Entry(items.RecoveriesIncludeReinsurance, 0)
	return said && entry.Value.IsZero()
}

// ceded returns what the treaties bear of all the claims up to the base date.
func (d *day) ceded() *reinsurance.Ceded { return d.cededWith(d.recoveriesAreSalvage()) }

// cededBefore returns the same for the end of the last fiscal year.
func (d *day) cededBefore() *reinsurance.Ceded {
	return d.on(d.yearStart() - 1).cededWith(d.recoveriesAreSalvage())
}

func (d *day) cededWith(salvage bool) *reinsurance.Ceded {
	if d.cessions[salvage] != nil {
		return d.cessions[salvage]
	}
	if d.reinsured() == nil {
		return new(reinsurance.Ceded)
	}
	totals := map[reinsurance.Class]reinsurance.Total{}
	for _, c := range d.claims(d.asOf) {
		class := reinsurance.Class{Disaster: c.Disaster, Line: c.Line}
		total := totals[class]
		total.Add(reinsurance.Amounts{Paid: c.Paid, Recovered: c.Recovered, Outstanding: c.Outstanding})
		totals[class] = total
	}
	for _, e := range d.ultimateEstimates() {
		class := reinsurance.Class{Disaster: e.Event.Disaster, Line: e.Event.Line}
		total := totals[class]
		total.Unreported, _ = d.unreported(class.Disaster, class.Line).Yen()
		totals[class] = total
	}
	if d.cessions == nil {
		d.cessions = map[bool]*reinsurance.Ceded{}
	}
	d.cessions[salvage] = d.reinsured().Cede(d.asOf, totals, salvage)
	return d.cessions[salvage]
}

// shareOf returns what the treaties bear of the claims that rows selects by line and disaster.
func shareOf(ceded *reinsurance.Ceded, rows figure.Rows) (sum reinsurance.Share) {
	for class, share := range ceded.ByClass {
		if (rows.Line == 0 || class.Line == rows.Line) && (rows.Disaster == "" || class.Disaster == rows.Disaster) {
			sum.Add(share)
		}
	}
	return sum
}

// byTreaties returns an amount that the treaties give for some gross claims. It cites those treaties that have borne anything.
func (d *day) byTreaties(function string, amount domain.Yen, gross figure.Term) figure.Term {
	var seqs []domain.Seq
	for _, account := range d.treatyAccounts() {
		if account.Share != (reinsurance.Share{}) {
			seqs = append(seqs, account.seqs...)
		}
	}
	return figure.Call(function, domain.Whole(int64(amount)), gross).From(seqs...)
}

// grossPaid is the payments up to the base date on which the treaties act, and grossIncurred those with all that is still to pay.
func (d *day) grossPaid(rows figure.Rows) figure.Term { return d.grossPaidOn(d.asOf, rows) }

func (d *day) grossPaidOn(date domain.Date, rows figure.Rows) figure.Term {
	if d.recoveriesAreSalvage() {
		return d.sum(upTo(date, figure.NetPaid, rows))
	}
	return d.sum(upTo(date, figure.Paid, rows))
}

func (d *day) grossIncurred(rows figure.Rows) figure.Term {
	return d.grossPaid(rows).Plus(d.stillToPay(rows))
}

// stillToPay is what is outstanding, and what estimates add to it.
func (d *day) stillToPay(rows figure.Rows) figure.Term {
	sum := d.sum(upTo(d.asOf, figure.Outstanding, rows))
	for _, e := range d.ultimateEstimates() {
		if (rows.Line == 0 || e.Event.Line == rows.Line) && (rows.Disaster == "" || e.Event.Disaster == rows.Disaster) {
			sum = sum.Plus(d.unreported(e.Event.Disaster, e.Event.Line))
		}
	}
	return sum
}

// cededPaid is the treaties' share of this year's payments: their share of all payments so far, less that at the last year-end.
func (d *day) cededPaid(rows figure.Rows) figure.Term {
	paid := d.partOfAccounts("paid", shareOf(d.ceded(), rows).Paid, d.grossPaid(rows))
	if before := shareOf(d.cededBefore(), rows).Paid; before != 0 {
		return paid.Minus(d.byTreaties("ceded", before, d.grossPaidOn(d.yearStart()-1, rows)))
	}
	return paid
}

func (d *day) cededOutstanding(rows figure.Rows) figure.Term {
	share := shareOf(d.ceded(), rows)
	return d.partOfAccounts("outstanding", share.Incurred-share.Paid, d.grossIncurred(rows))
}

// partOfAccounts returns what the treaties bear of some gross claims. Where each treaty's own figures are recorded, it rests on them.
func (d *day) partOfAccounts(part string, amount domain.Yen, gross figure.Term) figure.Term {
	var parts []figure.Term
	for _, a := range d.treatyAccounts() {
		parts = appendKnown(parts, d.sheet.Term(treatyFigures.Name(a.name, part)))
	}
	if len(parts) == 0 || amount == 0 {
		return d.byTreaties("ceded", amount, gross)
	}
	all := figure.Sum(parts...)
	if total, _ := all.Yen(); total == amount {
		return all
	}
	return figure.Call("falling_on", domain.Whole(int64(amount)), all, gross)
}

// isCeded reports whether the treaties' share is to come off a line's payments. It is not if the
// line's recoveries hold it already, or might do because the books do not say what they are.
func (d *day) isCeded(line domain.Line) bool {
	rows := figure.Rows{Line: line}
	if shareOf(d.ceded(), rows).Paid == 0 && shareOf(d.cededBefore(), rows).Paid == 0 {
		return false
	}
	if d.entered.Has(items.RecoveriesIncludeReinsurance) {
		return d.recoveriesAreSalvage()
	}
	return d.total(upTo(d.asOf, figure.Recovered, rows)) == 0
}

// afterTreaties takes the treaties' share off a line's payments less recoveries this year.
func (d *day) afterTreaties(line domain.Line, paid figure.Term) figure.Term {
	rows := figure.Rows{Line: line}
	if d.isCeded(line) {
		paid = paid.Minus(d.sheet.Yen(lineClaims.Name(line.String(), "ceded_paid"), d.cededPaid(rows)))
	}
	if d.unsound != nil {
		d.sheet.Warn(*d.unsound)
	}
	if shareOf(d.ceded(), rows).Paid == 0 {
		return paid
	}
	if !d.isCeded(line) && !d.entered.Has(items.RecoveriesIncludeReinsurance) {
		d.sheet.Warn(domain.Say("reinsurance.recoveries_unclear", domain.Word("line_label", line.Label()),
			domain.Value("recovered", d.total(upTo(d.asOf, figure.Recovered, rows))), domain.Value("ceded", shareOf(d.ceded(), rows).Paid),
			domain.Text("item", items.RecoveriesIncludeReinsurance)))
	}
	return d.entered.Citing(items.RecoveriesIncludeReinsurance, paid)
}

// takenOff returns the shares that afterTreaties has taken off one line or, for 0, off each.
func (d *day) takenOff(only domain.Line) (shares []figure.Term) {
	for _, line := range domain.Lines() {
		if (only == 0 || line == only) && d.isCeded(line) {
			shares = append(shares, d.sheet.Yen(lineClaims.Name(line.String(), "ceded_paid"), d.cededPaid(figure.Rows{Line: line})))
		}
	}
	return shares
}

// recordCeded records, for one line or for all, the steps from this year's gross claims to the net.
func (d *day) recordCeded(stem Stem, rows figure.Rows) {
	if !d.method.Has(method.CededClaims) || d.reinsured() == nil && rows.Line != 0 {
		return
	}
	d.sheet.Yen(stem.Figure("gross_paid"), d.sum(d.thisYear(figure.Paid, rows)))
	d.sheet.Yen(stem.Figure("recovered"), d.sum(d.thisYear(figure.Recovered, rows)))
	d.sheet.Yen(stem.Figure("ceded_paid"), d.cededPaid(rows))
	ceded := d.sheet.Yen(stem.Figure("ceded_outstanding"), d.cededOutstanding(rows))
	d.sheet.Yen(stem.Figure("net_outstanding"), d.stillToPay(rows).Minus(ceded))
}

// disasterNetPaid takes off a disaster's payments, on one line or on all, the treaties' share on each line that isCeded.
func (d *day) disasterNetPaid(stem Stem, rows figure.Rows, paid figure.Term) figure.Term {
	if d.reinsured() == nil {
		return paid
	}
	share := shareOf(d.ceded(), rows)
	ceded := d.byTreaties("ceded", share.Paid, d.grossPaid(rows))
	toCome, premium := d.cededOutstanding(rows), d.byTreaties("reinstatement_premium", share.Premium, d.grossIncurred(rows))
	if rows.Line == 0 {
		ceded, toCome = d.sumOfCessions(rows.Disaster, "paid"), d.sumOfCessions(rows.Disaster, "outstanding")
		premium = d.sumOfCessions(rows.Disaster, "reinstatement_premium")
	}
	d.sheet.Yen(stem.Figure("gross_paid"), d.sum(upTo(d.asOf, figure.Paid, rows)))
	if recovered := upTo(d.asOf, figure.Recovered, rows); d.total(recovered) != 0 {
		d.sheet.Yen(stem.Figure("recovered"), d.sum(recovered))
	}
	ceded = d.sheet.Yen(stem.Figure("ceded_paid"), ceded)
	toPay := d.sheet.Yen(stem.Figure("gross_outstanding"), d.stillToPay(rows))
	d.sheet.Yen(stem.Figure("net_outstanding"), toPay.Minus(d.sheet.Yen(stem.Figure("ceded_outstanding"), toCome)))
	if share.Premium != 0 {
		d.sheet.Yen(stem.Figure("reinstatement_premium"), premium)
	}
	var taken domain.Yen
	for class, share := range d.ceded().ByClass {
		if class.Disaster == rows.Disaster && (rows.Line == 0 || class.Line == rows.Line) && d.isCeded(class.Line) {
			taken += share.Paid
		}
	}
	if taken != share.Paid {
		ceded = d.byTreaties("ceded_beyond_recoveries", taken, ceded)
	}
	return paid.Minus(ceded)
}

// usedOf records the running total of a treaty's layer in its year that begins on a date, unless it is nil.
func (d *day) usedOf(t catastrophe.Treaty, year domain.Date) figure.Term {
	if d.reinsured() == nil {
		return figure.Int(0)
	}
	treaties := d.reinsured().Treaties
	place, _ := slices.BinarySearchFunc(treaties, t.Seq, func(r projections.Recorded[*event.Treaty], seq domain.Seq) int {
		return cmp.Compare(r.Seq, seq)
	})
	used := d.ceded().Used(place, year)
	if used == 0 {
		return figure.Int(0)
	}
	var losses []figure.Term
	for _, c := range d.ceded().Cessions {
		if c.Treaty == place && d.occursIn(c.Disaster, t.Treaty, year) {
			losses = append(losses, d.subject(c, "incurred", c.Subject.Incurred, d.grossIncurred).From(t.Seq))
		}
	}
	total := figure.Call("in_layer", domain.Whole(int64(used)), losses...).From(t.Seq)
	recorded := d.sheet.Yen(treatyFigures.Name(t.Treaty.Treaty, "used"), total)
	if amount, _ := recorded.Yen(); amount != used {
		return total // the figure is that of a treaty of the same name for other perils
	}
	return recorded
}

// occursIn reports whether a disaster is in one year of a treaty. Ordinary claims are in every year.
func (d *day) occursIn(id string, t *event.Treaty, year domain.Date) bool {
	disaster := d.disaster(id)
	return disaster == nil || reinsurance.YearOf(t, domain.DateOf(disaster.OccurredAt)) == year
}

// subject returns the loss that a treaty sees of one disaster, or of ordinary claims, on the basis that gross gives.
// part names that basis among a cession's figures, so that the formula can show what earlier treaties have borne.
func (d *day) subject(c reinsurance.Cession, part string, amount domain.Yen, gross func(figure.Rows) figure.Term) figure.Term {
	whole := gross(figure.Rows{Disaster: c.Disaster})
	if all, _ := whole.Yen(); all == amount {
		return whole
	}
	left, args := whole, []figure.Term{whole}
	for _, a := range d.treatyAccounts() {
		if a.latest.Treaty == nil || !reinsurance.Precedes(a.latest.Treaty, d.reinsured().Treaties[c.Treaty].Event) {
			continue
		}
		if borne := d.sheet.Term(cessionStem(a.name, c.Disaster).Figure(part)); isPositive(borne) {
			left, args = left.Minus(borne), append(args, borne)
		}
	}
	if rest, _ := left.Yen(); rest == amount {
		return left
	}
	return figure.Call("in_scope_after_earlier_treaties", domain.Whole(int64(amount)), args...)
}
