package reinsurance

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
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
			sound, dates = append(sound, t), append(dates, t.Inception)
		}
	}
	problems = append(problems, checkRenewals(sound)...)
	slices.Sort(dates)
	for _, on := range slices.Compact(dates) {
		for _, peril := range domain.Perils() {
			for _, p := range checkTogether(InForce(sound, peril, on)) {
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
	num, den := t.Share.Terms()
	negative := domain.Say("reinsurance.negative", name)
	refuse(t.Expiry < t.Inception, "expiry", domain.Say("reinsurance.expires_first", name))
	refuse(num < 0 || num > den, "share", domain.Say("reinsurance.bad_share", name, domain.Text("share", t.Share.Percent())))
	refuse(t.Attachment < 0, "attachment", negative)
	refuse(t.Limit < 0, "limit", negative)
	refuse(reinstatements < 0, "reinstatements", negative)
	switch t.Kind {
	case event.QuotaShare:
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

// checkTogether finds the priorities at which treaties could cede more than the loss.
func checkTogether(treaties []*event.Treaty) (problems []Problem) {
	byPriority := map[int][]*event.Treaty{}
	for _, t := range treaties {
		byPriority[t.Priority] = append(byPriority[t.Priority], t)
	}
	for _, priority := range slices.Sorted(maps.Keys(byPriority)) {
		if group := byPriority[priority]; overCedes(group) {
			names := make([]string, len(group))
			for i, t := range group {
				names[i] = t.Treaty
			}
			problems = append(problems, Problem{group, "priority", domain.Say("reinsurance.cedes_too_much",
				domain.Text("treaties", strings.Join(names, ", ")), domain.Number("priority", priority))})
		}
	}
	return problems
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
