package results

import (
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
)

var reinsurerFigures = figure.Declare("reinsurer.{id}.{part}", "figure.reinsurer")

// Reinsurer is one reinsurer's part in all the treaties. Its figures are paid, outstanding, received and owed.
type Reinsurer struct {
	Reinsurer string             `json:"reinsurer"`
	Rating    event.CreditRating `json:"rating,omitempty"`
	Stem      Stem               `json:"stem"`
}

// placement is what the terms of one account that have the same panel bear.
type placement struct {
	account string
	panel   *reinsurance.Panel
	reinsurance.Share
	seqs []domain.Seq
}

func (d *day) placements() (all []*placement) {
	accounts := map[string]bool{}
	for _, a := range d.treatyAccounts() {
		accounts[a.name] = true
	}
	type key struct {
		account string
		panel   *reinsurance.Panel
	}
	found := map[key]*placement{}
	for _, c := range d.ceded().Cessions {
		t := d.reinsured().Treaties[c.Treaty]
		k := key{t.Event.Treaty, d.panels.Of(t.Event)}
		if !accounts[k.account] {
			k.account = OtherCovers
		}
		if found[k] == nil {
			found[k] = &placement{account: k.account, panel: k.panel}
			all = append(all, found[k])
		}
		p := found[k]
		p.Add(c.Share)
		if k.account != OtherCovers && !slices.Contains(p.seqs, t.Seq) {
			p.seqs = append(p.seqs, t.Seq)
		}
	}
	return all
}

// sharedOut returns each reinsurer's shares of one of the accounts' figures.
func (d *day) sharedOut(placements []*placement, part string, amount func(*placement) domain.Yen) map[string][]figure.Term {
	shares := map[string][]figure.Term{}
	for _, p := range placements {
		if amount(p) == 0 {
			continue
		}
		borne := d.sheet.Term(treatyFigures.Name(p.account, part))
		if whole, _ := borne.Yen(); whole != amount(p) {
			borne = figure.Call("under_terms", domain.Whole(int64(amount(p))), borne).From(p.seqs...)
		}
		shareAmong(p.panel, borne, shares)
	}
	return shares
}

// shareAmong adds each reinsurer's part of an amount to its shares.
func shareAmong(panel *reinsurance.Panel, amount figure.Term, shares map[string][]figure.Term) {
	if panel == nil {
		shares[reinsurance.Unnamed] = append(shares[reinsurance.Unnamed], amount)
		return
	}
	for _, m := range panel.Members {
		shares[m.Reinsurer] = append(shares[m.Reinsurer], m.Part().Times(amount))
	}
	if panel.Placed() < 0 {
		shares[reinsurance.Unnamed] = append(shares[reinsurance.Unnamed], panel.Rest().Times(amount))
	}
}

func (b *books) terms() (all []*event.Treaty) {
	for _, t := range b.modelled.Treaties {
		all = append(all, t.Treaty)
	}
	return all
}

// recordReinsurers shares the treaties' accounts among their reinsurers, if the books name any.
func (d *day) recordReinsurers() {
	ratings := d.panels.Ratings(d.terms(), d.asOf)
	if len(ratings) == 0 || d.reinsured() == nil {
		return
	}
	placements := d.placements()
	paid := d.sharedOut(placements, "paid", func(p *placement) domain.Yen { return p.Paid })
	outstanding := d.sharedOut(placements, "outstanding", func(p *placement) domain.Yen { return p.Incurred - p.Paid })
	var debts []figure.Term
	record := func(name string, cash figure.Term) (received figure.Term) {
		stem := Stem(reinsurerFigures.Name(name))
		d.results.Reinsurers = append(d.results.Reinsurers, Reinsurer{name, ratings[name], stem})
		share := d.sheet.Yen(stem.Figure("paid"), figure.Sum(paid[name]...))
		share = share.Plus(d.sheet.Yen(stem.Figure("outstanding"), figure.Sum(outstanding[name]...)))
		received = d.sheet.Yen(stem.Figure("received"), cash)
		if owed := d.sheet.Yen(stem.Figure("owed"), share.Minus(received)); isPositive(owed) {
			debts = append(debts, owed)
		}
		return received
	}
	otherCash := d.cash("")
	for _, name := range slices.Sorted(maps.Keys(ratings)) {
		rows := figure.Rows{Reinsurer: name, ExceptLine: domain.HouseholdQuake}
		otherCash = otherCash.Minus(record(name, d.sum(upTo(d.asOf, figure.ReinsuranceCash, rows))))
	}
	named := slices.Clone(debts)
	if cash, _ := otherCash.Yen(); cash != 0 || len(paid[reinsurance.Unnamed])+len(outstanding[reinsurance.Unnamed]) > 0 {
		record(reinsurance.Unnamed, otherCash)
	}
	if len(named) > 0 {
		whole := d.sheet.Yen("reinsurers.debts", figure.Sum(debts...))
		d.sheet.Percent("reinsurers.largest_share", reinsurance.Concentration(1, named, whole))
		d.sheet.Percent("reinsurers.top_five_share", reinsurance.Concentration(5, named, whole))
	}
}

// checkReinsurers raises the findings about the rows of reinsurers, if there are any.
func (d *day) checkReinsurers() {
	if len(d.panels) == 0 {
		return
	}
	var partly, strays, excessive, overpaid []string
	known := map[reinsurance.PanelKey]bool{}
	for _, t := range d.terms() {
		known[reinsurance.PanelKey{Treaty: t.Treaty}], known[reinsurance.PanelKey{Treaty: t.Treaty, Inception: t.Inception}] = true, true
		if t.Inception <= d.asOf && d.asOf <= t.Expiry && d.panels.Of(t).Placed() < 0 {
			partly = append(partly, t.Treaty)
		}
	}
	for _, p := range d.placements() {
		if p.Share != (reinsurance.Share{}) && p.panel.Placed() < 0 {
			partly = append(partly, p.account)
		}
	}
	for key, panel := range d.panels {
		switch {
		case key.Inception > d.asOf:
		case !known[key]:
			strays = append(strays, panel.Members[0].Term())
		case panel.Placed() > 0:
			excessive = append(excessive, panel.Members[0].Term())
		}
	}
	for _, r := range d.results.Reinsurers {
		if r.Reinsurer != reinsurance.Unnamed && d.sheet.Term(r.Stem.Figure("owed")).Below(figure.Int(0)).Holds() {
			overpaid = append(overpaid, r.Reinsurer)
		}
	}
	d.warnOf("reinsurance.partly_named", partly)
	d.warnOf("reinsurance.reinsurers_without_treaty", strays)
	d.warnOf("reinsurance.shares_above_whole", excessive)
	d.warnOf("reinsurance.reinsurer_cash_above_share", overpaid)
	if cash, _ := d.sheet.Term(reinsurerFigures.Name(reinsurance.Unnamed, "received")).Yen(); cash != 0 {
		d.sheet.Warn(domain.Say("reinsurance.cash_unattributed", domain.Value("amount", cash)))
	}
}
