package reinsurance

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// Problem is a reason why treaties cannot be applied.
type Problem struct {
	// Treaties are those at fault, in the order given.
	Treaties []*event.Treaty
	// Column names the term at fault, as the treaties file does.
	Column  string
	Message domain.Message
}

// Check returns all that is wrong with the treaties, alone or together on any
// date. Give it the last treaty of each Slot: the books' and the new ones.
func Check(treaties []*event.Treaty) (problems []Problem) {
	var sound []*event.Treaty
	var dates []domain.Date
	for _, t := range treaties {
		faults := checkTerms(t)
		problems = append(problems, faults...)
		if len(faults) == 0 {
			sound = append(sound, t)
		}
	}
	problems = append(problems, checkRenewals(sound)...)
	handed := handovers(sound)
	sound = slices.DeleteFunc(sound, func(t *event.Treaty) bool { return !overWholeEvents(t) })
	for _, t := range sound {
		dates = append(dates, t.Inception)
	}
	slices.Sort(dates)
	for _, on := range slices.Compact(dates) {
		for _, peril := range domain.Perils() {
			inForce := slices.DeleteFunc(InForce(sound, peril, on), func(t *event.Treaty) bool { return t.Expiry == on && handed[t] })
			for _, p := range checkTogether(inForce, rankOf) {
				if !slices.ContainsFunc(problems, func(q Problem) bool { return slices.Equal(p.Treaties, q.Treaties) }) {
					problems = append(problems, p)
				}
			}
		}
	}
	return problems
}

func checkTerms(t *event.Treaty) (problems []Problem) {
	name := domain.Text("treaty", t.Treaty)
	refuse := func(wrong bool, column string, message domain.Message) {
		if wrong {
			problems = append(problems, Problem{[]*event.Treaty{t}, column, message})
		}
	}
	reinstatements := 0
	if t.Reinstatements != nil {
		reinstatements = *t.Reinstatements
	}
	negative := domain.Say("reinsurance.negative", name)
	refuse(t.Expiry < t.Inception, "expiry", domain.Say("reinsurance.expires_first", name))
	refuse(t.Attachment < 0, "attachment", negative)
	refuse(t.Limit < 0, "limit", negative)
	refuse(reinstatements < 0, "reinstatements", negative)
	for _, term := range []struct {
		column string
		amount domain.Yen
	}{
		{"risk_attachment", min(t.RiskAttachment, t.Retention)}, {"risk_limit", min(t.RiskLimit, t.Capacity)}, {"franchise", t.Franchise},
		{"event_limit", t.EventLimit}, {"annual_deductible", t.AnnualDeductible}, {"annual_limit", t.AnnualLimit}, {"premium", t.Premium},
	} {
		refuse(term.amount < 0, term.column, negative)
	}
	refuseShare := func(share domain.Ratio, column string) {
		if num, den := share.Terms(); num < 0 || num > den {
			refuse(true, column, domain.Say("reinsurance.bad_share", name, domain.Text("share", share.Percent())))
		}
	}
	refuseShare(t.Share, "share")
	refuseShare(t.Ceded, "share")
	refuseShare(t.ScopeShare, "scope_share")
	for _, risks := range scopeOf(t).Risks {
		refuseShare(risks.Ceded, "share")
	}
	rate, _ := t.ReinstatementRate.Terms()
	refuse(rate < 0, "reinstatement_rate", negative)
	refuse(rate > 0 && t.Premium == 0, "premium", domain.Say("reinsurance.rate_without_premium", name))
	refuse(rate > 0 && reinstatable(t) == 0, "reinstatement_rate", domain.Say("reinsurance.nothing_to_reinstate", name))
	switch t.Kind {
	case event.PerRiskXL, event.Facultative:
		refuse(reinstatements > 0 && t.RiskLimit == 0, "risk_limit", domain.Say("reinsurance.nothing_to_reinstate", name))
		refuse(t.Kind == event.Facultative && len(scopeOf(t).Risks) == 0, "policies", domain.Say("reinsurance.no_policy", name))
	case event.QuotaShare, event.Surplus:
		bounded := domain.Say("reinsurance.bounded_quota_share", name)
		refuse(t.Attachment > 0, "attachment", bounded)
		refuse(t.Limit > 0, "limit", bounded)
		refuse(reinstatements > 0, "reinstatements", bounded)
	case event.CatXL:
		refuse(reinstatements > 0 && t.Limit == 0, "limit", domain.Say("reinsurance.nothing_to_reinstate", name))
	case event.AggregateXL:
		refuse(reinstatements > 0, "reinstatements", domain.Say("reinsurance.reinstated_aggregate", name))
	default:
		refuse(true, "kind", domain.Say("reinsurance.unknown_kind", name, domain.Text("kind", t.Kind)))
	}
	return problems
}

// checkRenewals finds treaties of one name that cover a peril at once for more
// than the day of renewal. One would hide the other.
func checkRenewals(treaties []*event.Treaty) (problems []Problem) {
	named := map[string][]*event.Treaty{}
	for _, b := range treaties {
		for _, a := range named[b.Treaty] {
			both := func(p domain.Peril) bool { return a.Perils.Covers(p) && b.Perils.Covers(p) }
			if a.Inception < b.Expiry && b.Inception < a.Expiry && slices.ContainsFunc(domain.Perils(), both) {
				problems = append(problems, Problem{[]*event.Treaty{a, b}, "inception", domain.Say("reinsurance.overlaps_itself",
					domain.Text("treaty", a.Treaty), domain.Value("first", a.Inception), domain.Value("second", b.Inception))})
			}
		}
		named[b.Treaty] = append(named[b.Treaty], b)
	}
	return problems
}

// overWholeEvents reports whether what a treaty pays can be told from an event's loss alone. Other
// treaties cannot be checked beforehand, so the engine stops them when they would cede more than a loss.
func overWholeEvents(t *event.Treaty) bool {
	return !needsRisks(t) && t.Ceded.IsZero() && t.Franchise == 0 && t.EventLimit == 0 && t.AnnualDeductible == 0
}

// checkTogether finds the ranks at which treaties could cede more than the loss.
func checkTogether(treaties []*event.Treaty, rankOf func(*event.Treaty) rank) (problems []Problem) {
	byRank := map[rank][]*event.Treaty{}
	for _, t := range treaties {
		if overWholeEvents(t) {
			byRank[rankOf(t)] = append(byRank[rankOf(t)], t)
		}
	}
	for _, r := range slices.SortedFunc(maps.Keys(byRank), rank.compare) {
		groups := sharingLosses(byRank[r])
		if i := slices.IndexFunc(groups, overCedes); i >= 0 {
			names := make([]string, len(groups[i]))
			for n, t := range groups[i] {
				names[n] = t.Treaty
			}
			problems = append(problems, Problem{groups[i], "priority", domain.Say("reinsurance.cedes_too_much",
				domain.Text("treaties", strings.Join(names, ", ")), domain.Number("priority", r.priority))})
		}
	}
	return problems
}

// sharingLosses returns each set of the treaties that one part, line and prefecture has.
func sharingLosses(treaties []*event.Treaty) (groups [][]*event.Treaty) {
	if !slices.ContainsFunc(treaties, func(t *event.Treaty) bool { return t.Part != 0 || t.Scope != nil }) {
		return [][]*event.Treaty{treaties}
	}
	for _, part := range domain.Parts() {
		for _, line := range domain.Lines() {
			for _, area := range domain.Prefectures() {
				group := slices.DeleteFunc(slices.Clone(treaties), func(t *event.Treaty) bool {
					return inSegment(t, domain.WindFlood, curve.Segment{Part: part, Line: line, Prefecture: area}) == outside
				})
				if !slices.ContainsFunc(groups, func(g []*event.Treaty) bool { return slices.Equal(g, group) }) {
					groups = append(groups, group)
				}
			}
		}
	}
	return groups
}

// overCedes reports whether treaties that see the same loss could cede more than
// it. What they cede is piecewise linear in the loss and in the year's total
// before it, so it is enough to try the corners.
func overCedes(group []*event.Treaty) bool {
	var layers []layer
	corners, totals := []domain.Yen{domain.MaxAmount}, []domain.Yen{0}
	for i, t := range group {
		l := layerOf(i, t)
		l.limit = min(l.limit, domain.MaxAmount)
		layers = append(layers, l)
		if l.aggregate {
			totals = append(totals, l.attachment, l.attachment+l.limit)
		} else {
			corners = append(corners, l.attachment+l.limit)
		}
	}
	for _, total := range totals {
		for _, other := range totals {
			if other > total && cedesMore(layers, total, other-total) {
				return true
			}
		}
		for _, loss := range corners {
			if cedesMore(layers, total, loss) || cedesMore(layers, max(total-loss, 0), loss) {
				return true
			}
		}
	}
	return false
}

// cedesMore reports whether the layers' uncut recoveries exceed a loss that
// follows the given total in its year.
func cedesMore(layers []layer, total, loss domain.Yen) bool {
	ceded := new(big.Rat)
	for _, l := range layers {
		inLayer := l.within(loss)
		if l.aggregate {
			inLayer = l.within(total+loss) - l.within(total)
		}
		share := big.NewRat(int64(l.num), int64(l.den))
		ceded.Add(ceded, share.Mul(share, big.NewRat(int64(inLayer), 1)))
	}
	return ceded.Cmp(big.NewRat(int64(loss), 1)) > 0
}
