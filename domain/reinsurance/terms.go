package reinsurance

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

const unlimited domain.Yen = math.MaxInt64

// band is the part of an amount that lies between an attachment and attachment + limit.
type band struct{ attachment, limit domain.Yen }

var everything = band{0, unlimited}

func (b band) of(amount domain.Yen) domain.Yen { return min(max(amount-b.attachment, 0), b.limit) }

// fraction is a share that is quick to apply.
type fraction struct{ num, den domain.Yen }

var nothing, whole = fraction{0, 1}, fraction{1, 1}

func fractionOf(r domain.Ratio) fraction {
	num, den := r.Terms()
	return fraction{domain.Yen(num), domain.Yen(den)}
}

// of cuts the result to whole yen. The amount must not be negative.
func (f fraction) of(amount domain.Yen) domain.Yen {
	if f.num == f.den || amount == 0 {
		return amount
	}
	high, low := bits.Mul64(uint64(amount), uint64(f.num))
	if high >= uint64(f.den) {
		return domain.MaxAmount
	}
	part, _ := bits.Div64(high, low, uint64(f.den))
	return domain.Yen(min(part, math.MaxInt64))
}

// spread shares an amount in proportion to weights that come one at a time, so that the shares add up to it exactly.
type spread struct {
	rate          fraction
	weight, given domain.Yen
}

func spreadOver(amount, totalWeight domain.Yen) spread {
	return spread{rate: fraction{amount, totalWeight}}
}

func (s *spread) next(weight domain.Yen) domain.Yen {
	s.weight += weight
	share := s.rate.of(s.weight) - s.given
	s.given += share
	return share
}

// rank orders treaties. Those of one rank see the same loss.
type rank struct{ priority, form int }

// usualOrder is the order in which treaties inure when their priorities are blank. Layers over disasters come last.
var usualOrder = map[event.TreatyKind]int{event.Facultative: -4, event.Surplus: -3, event.QuotaShare: -2, event.PerRiskXL: -1}

func rankOf(t *event.Treaty) rank {
	if t.Unranked {
		return rank{t.Priority, usualOrder[t.Kind]}
	}
	return rank{priority: t.Priority}
}

func (r rank) compare(other rank) int {
	return cmp.Or(cmp.Compare(r.priority, other.priority), cmp.Compare(r.form, other.form))
}

// terms is any treaty, as the steps that lead from a loss to a recovery.
type terms struct {
	*event.Treaty
	place int // in the list given to NewEngine
	rank  rank
	// lastDay is the expiry, or the day before it if a renewal begins on that day.
	lastDay domain.Date

	ceded             fraction
	risk, event, year band
	placed            fraction
	// restorable is how much of the limit a year can restore, and price the premium for each yen restored.
	restorable domain.Yen
	price      fraction
}

func termsOf(place int, t *event.Treaty) terms {
	limit := func(amount domain.Yen) domain.Yen { return cmp.Or(amount, unlimited) }
	x := terms{
		Treaty: t, place: place, rank: rankOf(t), lastDay: t.Expiry,
		ceded:  whole,
		risk:   band{t.RiskAttachment, limit(t.RiskLimit)},
		event:  band{t.Attachment, min(limit(t.Limit), limit(t.EventLimit))},
		year:   band{t.AnnualDeductible, limit(t.AnnualLimit)},
		placed: fractionOf(t.Share),
	}
	switch {
	case !t.Ceded.IsZero():
		x.ceded = fractionOf(t.Ceded)
	case t.Kind.IsProportional():
		x.ceded, x.placed = x.placed, whole
	}
	if t.Kind == event.AggregateXL {
		x.event = band{0, limit(t.EventLimit)}
		x.year = band{t.Attachment + t.AnnualDeductible, min(limit(t.Limit), x.year.limit)}
	}
	width := reinstatable(t)
	if n := t.Reinstatements; n != nil && width > 0 && domain.Yen(*n) < unlimited/width {
		x.year.limit = min(x.year.limit, width*domain.Yen(1+*n))
	}
	if width > 0 && !t.ReinstatementRate.IsZero() {
		x.restorable = max(x.year.limit-width, 0)
		x.price = fraction{fractionOf(t.ReinstatementRate).of(t.Premium), width}
	}
	return x
}

// reinstatable returns the limit that a reinstatement restores, or 0 if there is none.
func reinstatable(t *event.Treaty) domain.Yen {
	if t.Kind.IsProportional() || t.Kind == event.AggregateXL {
		return 0
	}
	_, limit := t.Layer()
	return limit
}

// pay takes an event's loss after the terms for each risk. total is the layer's running total for its year.
//
//	in layer = the part of the loss between the event's bounds, if the loss exceeds the franchise
//	covered  = what that adds to the part of the running total between the annual deductible and the annual limit
//	recovery = covered × the share placed
//	reinstatement premium = premium × rate × limit restored ÷ limit
func (t *terms) pay(loss domain.Yen, bounds band, total *domain.Yen) (recovery, premium domain.Yen) {
	if loss <= t.Franchise || loss <= bounds.attachment {
		return 0, 0
	}
	before := t.year.of(*total)
	*total += bounds.of(loss)
	after := t.year.of(*total)
	if before < t.restorable {
		premium = t.price.of(min(after, t.restorable)) - t.price.of(before)
	}
	return t.placed.of(after - before), premium
}

// CoverLeft returns what a treaty can still pay in its year, with reinstatements and before
// its share, once its layer's running total has reached used. ok is false if it has no annual limit.
func CoverLeft(t *event.Treaty, used domain.Yen) (left domain.Yen, ok bool) {
	year := termsOf(0, t).year
	return year.limit - year.of(used), year.limit != unlimited
}

// HasAnnualTerms reports whether what a treaty pays for an event can depend on the earlier events of its year.
func HasAnnualTerms(t *event.Treaty) bool { return termsOf(0, t).year != everything }

// AnnualDeductible returns the running total above which a treaty's layer starts to pay.
// For an aggregate treaty it includes the attachment.
func AnnualDeductible(t *event.Treaty) domain.Yen { return termsOf(0, t).year.attachment }

// Compare orders treaties as they apply, and the layers of one priority from the lowest.
func Compare(a, b *event.Treaty) int {
	return cmp.Or(rankOf(a).compare(rankOf(b)), cmp.Compare(a.Attachment, b.Attachment))
}

// Precedes reports whether a applies before b, which then sees only what a leaves.
func Precedes(a, b *event.Treaty) bool { return rankOf(a).compare(rankOf(b)) < 0 }
