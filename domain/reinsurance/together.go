package reinsurance

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// SharePeril reports whether some peril is covered by both treaties.
func SharePeril(a, b *event.Treaty) bool {
	return a.Perils == 0 || b.Perils == 0 || a.Perils&b.Perils != 0
}

// ShareLosses reports whether some loss is in the scope of both treaties, whatever their dates.
// Two lists of risks are taken to select different losses unless they have a row in common.
func ShareLosses(a, b *event.Treaty) bool {
	ofBoth := func(p domain.Peril) bool {
		return a.Perils.Covers(p) && b.Perils.Covers(p) && (p != domain.WindFlood || a.Part == 0 || b.Part == 0 || a.Part == b.Part)
	}
	x, y := scopeOf(a), scopeOf(b)
	return slices.ContainsFunc(domain.Perils(), ofBoth) && meet(x.Lines, y.Lines) && meet(x.Areas, y.Areas) && meet(x.Risks, y.Risks)
}

// meet reports whether two lists have a value in common. An empty list has every value.
func meet[T comparable](a, b []T) bool {
	if len(a) == 0 || len(b) == 0 {
		return true
	}
	inA := make(map[T]bool, len(a))
	for _, value := range a {
		inA[value] = true
	}
	return slices.ContainsFunc(b, func(value T) bool { return inA[value] })
}

// takesFrom reports whether a treaty's layer holds the yen just above an amount. A quota share's holds every yen.
func takesFrom(t *event.Treaty, amount domain.Yen) bool {
	attachment, limit := t.Layer()
	return attachment <= amount && (limit == 0 || amount < attachment+limit)
}

func bottomOf(t *event.Treaty) domain.Yen {
	attachment, _ := t.Layer()
	return attachment
}

// Overlaps returns the sets of treaties of one kind that see the same loss, and together place more than the whole of some band of it.
// Each is in the order given. A set may be returned more than once.
func Overlaps(treaties ...*event.Treaty) (sets [][]*event.Treaty) {
	for _, t := range treaties {
		var set []*event.Treaty
		placed := new(big.Rat)
		for _, other := range treaties {
			// A second layer over one band may be a back-up, which pays only after an annual deductible.
			alike := other.Kind == t.Kind && rankOf(other) == rankOf(t) && other.AnnualDeductible == t.AnnualDeductible
			apart := func(member *event.Treaty) bool { return !ShareLosses(member, other) }
			if other == t || alike && takesFrom(other, bottomOf(t)) && !apart(t) && !slices.ContainsFunc(set, apart) {
				set = append(set, other)
				placed.Add(placed, placedOf(other))
			}
		}
		if placed.Cmp(big.NewRat(1, 1)) > 0 {
			sets = append(sets, set)
		}
	}
	return sets
}

// placedOf returns the largest share that a treaty takes of a yen in its layer.
func placedOf(t *event.Treaty) *big.Rat {
	share := func(r domain.Ratio) *big.Rat { return cmp.Or(r, domain.Whole(1)).Rat() }
	placed := new(big.Rat).Mul(t.Share.Rat(), share(t.Ceded))
	if risks := scopeOf(t).Risks; len(risks) > 0 {
		largest := slices.MaxFunc(risks, func(a, b event.ScopedRisks) int { return share(a.Ceded).Cmp(share(b.Ceded)) })
		placed.Mul(placed, share(largest.Ceded))
	}
	return placed
}

// Unordered reports whether treaties of two kinds both recover on the same loss, where one would usually apply first.
// An aggregate layer that counts only the part of each event below a catastrophe layer needs no order.
func Unordered(a, b *event.Treaty) bool {
	below := func(aggregate, layer *event.Treaty) bool {
		return aggregate.Kind == event.AggregateXL && layer.Kind == event.CatXL &&
			aggregate.EventLimit > 0 && aggregate.EventLimit <= layer.Attachment
	}
	return a.Kind != b.Kind && rankOf(a) == rankOf(b) && !below(a, b) && !below(b, a) && ShareLosses(a, b)
}

// handovers returns the treaties whose last day is the first of their renewal, which alone is in force on it.
// A renewal has the treaty's name. Or else it has a new name, and is of the same kind over some of the same losses and layer.
func handovers(treaties []*event.Treaty) map[*event.Treaty]bool {
	type start struct {
		day domain.Date
		// A renewal is found by its name, or by the first policy that it names.
		name, policy string
	}
	keys := func(t *event.Treaty, day domain.Date) (byName, byPolicy start) {
		byPolicy.day = day
		if risks := scopeOf(t).Risks; len(risks) > 0 {
			byPolicy.policy = risks[0].Policy
		}
		return start{day: day, name: t.Treaty}, byPolicy
	}
	ends := map[domain.Date]bool{}
	for _, t := range treaties {
		ends[t.Expiry] = true
	}
	if !slices.ContainsFunc(treaties, func(t *event.Treaty) bool { return ends[t.Inception] }) {
		return nil
	}
	first := map[string]domain.Date{}
	for _, t := range treaties {
		first[t.Treaty] = min(cmp.Or(first[t.Treaty], t.Inception), t.Inception)
	}
	starts := map[start][]*event.Treaty{}
	for _, t := range treaties {
		byName, byPolicy := keys(t, t.Inception)
		starts[byName] = append(starts[byName], t)
		if t.Inception == first[t.Treaty] {
			starts[byPolicy] = append(starts[byPolicy], t)
		}
	}
	handed := map[*event.Treaty]bool{}
	for _, t := range treaties {
		named := func(next *event.Treaty) bool { return SharePeril(next, t) }
		renamed := func(next *event.Treaty) bool {
			return next.Kind == t.Kind && (takesFrom(next, bottomOf(t)) || takesFrom(t, bottomOf(next))) && ShareLosses(next, t)
		}
		byName, byPolicy := keys(t, t.Expiry)
		handed[t] = t.Inception < t.Expiry && (slices.ContainsFunc(starts[byName], named) || slices.ContainsFunc(starts[byPolicy], renamed))
	}
	return handed
}
