package results

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

// mostListed bounds the ids in one warning.
const mostListed = 10

// check makes the checks before filing that belong to no one calculation. They only warn.
func (d *day) check(prior Prior) {
	d.checkDisasters()
	d.checkClaims()
	d.checkCeded()
	d.checkReinsurers()
	if d.method.Has(method.ClaimHistory) {
		d.checkLeftOpen()
		d.checkSigns()
		d.checkQuietQuarters()
		d.checkUnreported()
	}
	d.losses.Check()
	d.checkMoves(prior)
	if d.method.Has(method.TaxEffect) {
		d.checkPriorTaxCredit(prior)
	}
	if d.method.Has(method.Findings) {
		d.checkInputs(prior)
	}
	if d.method.Has(method.PublishedOpening) {
		if !d.valuesOnly {
			d.checkPublishedClosings()
		}
		d.checkComparatives(prior)
	}
	if d.method.Has(method.FeedGaps) {
		d.checkFeeds()
	}
	d.checkRules()
}

func (d *day) warnOf(code domain.Code, ids []string) {
	if len(ids) == 0 {
		return
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	list := strings.Join(ids[:min(len(ids), mostListed)], ", ")
	if len(ids) > mostListed {
		list += ", …"
	}
	d.sheet.Warn(domain.Say(code, domain.Count("count", len(ids)), domain.Text("ids", list)))
}

// checkDisasters finds the claims and estimates that name no disaster, or the wrong kind.
func (d *day) checkDisasters() {
	var unknown, notEarthquakes, early []string
	note := func(id string, ofHouseholds bool) {
		switch known := d.disaster(id); {
		case known == nil:
			unknown = append(unknown, id)
		case domain.DateOf(known.OccurredAt) > d.asOf:
			early = append(early, id)
		case ofHouseholds && known.Peril != domain.Earthquake:
			notEarthquakes = append(notEarthquakes, id)
		}
	}
	paidAndOutstanding := func(rows figure.Rows) domain.Yen {
		return d.total(d.thisYear(figure.Paid, rows)) + d.total(upTo(d.asOf, figure.Outstanding, rows))
	}
	unassigned := paidAndOutstanding(figure.Rows{Line: domain.HouseholdQuake})
	for _, id := range d.disastersClaimed() {
		ofHouseholds := figure.Rows{Disaster: id, Line: domain.HouseholdQuake}
		unassigned -= paidAndOutstanding(ofHouseholds)
		if d.hasClaims(figure.Rows{Disaster: id}) || d.hasUnreported(id, 0) {
			note(id, d.hasClaims(ofHouseholds))
		}
	}
	for _, estimate := range d.estimates {
		if estimate.Event.Effective <= d.asOf {
			note(estimate.Event.Disaster, true)
		}
	}
	d.warnOf("calc.unknown_disasters", unknown)
	d.warnOf("calc.not_earthquakes", notEarthquakes)
	d.warnOf("calc.disasters_later", early)
	if d.method.Has(method.ClaimHistory) { // giving last year's payments a disaster takes them off this year's rest
		unassigned = max(0, unassigned)
	}
	if unassigned != 0 {
		d.sheet.Warn(domain.Say("calc.household_unassigned", domain.Value("amount", unassigned)))
	}
}

// checkClaims finds claims without a policy, and household claims that draw on their reserve gross.
func (d *day) checkClaims() {
	unknown, err := d.view.UnknownPolicies(d.asOf)
	d.fail(err)
	if unknown > 0 {
		d.sheet.Warn(domain.Say("calc.unknown_policies", domain.Count("count", unknown)))
	}
	if d.method.Has(method.HouseholdShare) {
		return
	}
	household := figure.Rows{Line: domain.HouseholdQuake}
	if d.sheet.Term("reserve.household_quake.closing").Known() && !d.entered.Is(items.IsJER) &&
		!d.entered.Has(items.NetClaimsPaid, domain.HouseholdQuake) &&
		d.total(d.thisYear(figure.Paid, household)) > 0 && d.total(d.thisYear(figure.Recovered, household)) == 0 {
		d.sheet.Warn(domain.Say("calc.household_drawn_gross"))
	}
}

// checkMoves compares the balances and ratios with those of the last quarter-end.
func (d *day) checkMoves(prior Prior) {
	document, one := d.sheet.Document(), figure.Int(1)
	for _, name := range []figure.Name{
		"exposure.sum_insured", "limit70.net", "reserve.total", "solvency.margin", "solvency.total_risk", "solvency.ratio", "esr.ratio",
	} {
		now, derived := document.Figure(name)
		then, err := domain.ParseRatio(prior.Figures[name].String())
		if !derived || err != nil || then.IsZero() {
			continue
		}
		change := d.sheet.Term(name).Over(figure.Exact(then)).Minus(one)
		if figure.Max(change, figure.Int(0).Minus(change)).Above(d.entered.Setting(items.LargeMove)).Holds() {
			d.sheet.Warn(domain.Say("calc.large_move", domain.Word("figure", Caption(name)), domain.Value("date", prior.AsOf),
				domain.Text("then", shown(prior.Figures[name], now.Unit)), domain.Text("now", shown(now.Value, now.Unit))))
		}
	}
}

// checkPriorTaxCredit warns if the ESR has a credit for tax, and last quarter's lacks one only for want of inputs.
func (d *day) checkPriorTaxCredit(prior Prior) {
	withoutCredit := func(on *day) bool {
		return slices.ContainsFunc(on.sheet.Document().Warnings, func(m domain.Message) bool { return m.Code == "calc.no_tax_credit" })
	}
	if d.sheet.Term("esr.ratio").Known() && !withoutCredit(d) && withoutCredit(d.on(prior.AsOf)) {
		d.sheet.Warn(domain.Say("calc.prior_no_tax_credit", domain.Value("date", prior.AsOf)))
	}
}

func shown(value json.Number, unit figure.Unit) string {
	if unit == figure.InPercent {
		return domain.Grouped(value.String()) + "%"
	}
	return "¥" + domain.Grouped(value.String())
}

// ruleFamilies words the rules that are warned of together, by the first part of their ids.
var ruleFamilies = map[string]domain.Code{
	"grade": "calc.rules_of_grades", "r1": "calc.rules_of_r1", "reserve": "calc.rules_of_reserve",
	"scheme": "calc.rules_of_scheme", "tax": "calc.rules_of_tax", "zone": "calc.rules_of_zones",
}

// checkRules names the unconfirmed rules that the figures used, and warns if
// the figures called 70-year are not.
func (d *day) checkRules() {
	for _, rule := range d.sheet.Document().Rules {
		if rule.ID == "limit.return_period" && rule.Value.Cmp(domain.Whole(70)) != 0 {
			d.sheet.Warn(domain.Say("calc.other_period", domain.Text("years", rules.Show(rule.Rule))))
		}
		if rule.Status == domain.Unconfirmed {
			family, _, _ := strings.Cut(string(rule.ID), ".")
			which := cmp.Or(ruleFamilies[family], rules.Label(rule.ID).Code)
			d.sheet.Warn(domain.Say("calc.unconfirmed_rules", domain.Word("rules", which)))
		}
	}
}
