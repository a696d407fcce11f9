// Package reinsurance applies a company's outward treaties to losses. One [Engine]
// serves the years of a model run and the company's actual claims.
//
// Events are taken in order. Each goes through the treaties from the lowest priority
// to the highest, and those of equal priority see the same loss. A treaty takes the
// loss in its scope through these steps, most of which it usually leaves blank:
//
//  1. the share ceded;
//  2. the attachment and limit for each risk;
//  3. the franchise, and the attachment and limit for each event;
//  4. the annual deductible, and then the annual limit;
//  5. the share placed.
//
// Each recovery is cut to whole yen, and is shared among the losses that it came from,
// so that later treaties see what is left of each. Net and ceded always add up to gross.
package reinsurance

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Engine is a set of treaties, ready to apply. It is safe for concurrent use.
type Engine struct {
	treaties []terms // by rank
}

// NewEngine refuses a treaty whose terms cannot be applied. Results name each treaty by its place in the list.
func NewEngine(treaties []*event.Treaty) (*Engine, error) {
	e := &Engine{treaties: make([]terms, len(treaties))}
	for i, t := range treaties {
		if problems := checkTerms(t); len(problems) > 0 {
			return nil, &domain.Fault{Kind: domain.Refused, Message: problems[0].Message}
		}
		e.treaties[i] = termsOf(i, t)
	}
	slices.SortStableFunc(e.treaties, func(a, b terms) int { return a.rank.compare(b.rank) })
	return e, nil
}

// reach says that a treaty covers a share of a loss. The treaty is named by its place in Engine.treaties.
type reach struct {
	treaty int
	share  fraction
}

// loss is a part of one event's loss, all of which the same treaties cover.
type loss struct {
	reaches []reach // in order
	// policy and location number the loss's risk. The losses of one policy stand together, and within it those of one location.
	policy, location int
	// pooled marks the total of many losses, of which none alone reaches any bound for a risk.
	pooled bool
	// net starts as the gross loss, which must not be negative, and falls with each recovery.
	net, premium domain.Yen
}

// recovery is what one treaty does for one event.
type recovery struct {
	treaty int
	// subject is the loss in its scope, after the treaties before it.
	subject, amount, premium domain.Yen
	// cutShort marks a recovery that was reduced because treaties of one rank together would have paid more than a loss.
	cutShort bool
}

// claim is a treaty's claim on one loss: what it sees of it, and the weight by which the loss shares in the recovery.
type claim struct {
	loss   *loss
	share  fraction
	weight domain.Yen
}

// run takes events through the treaties, and remembers what they have used. It allocates nothing once it is warm.
type run struct {
	*Engine
	totals []domain.Yen // each layer's running total
	// byRisk is false for modelled losses, whose scope share stands in for the terms for each risk.
	byRisk bool

	claims     [][]claim
	touched    []int
	recoveries []recovery
}

func (e *Engine) newRun(byRisk bool) *run {
	return &run{Engine: e, byRisk: byRisk, totals: make([]domain.Yen, len(e.treaties)), claims: make([][]claim, len(e.treaties))}
}

// cede takes one event through the treaties. If separate, its losses are pools of small
// separate events, to which no bound for an event applies. The result is valid until the next call.
func (r *run) cede(losses []loss, separate bool) []recovery {
	r.touched, r.recoveries = r.touched[:0], r.recoveries[:0]
	for i := range losses {
		for _, to := range losses[i].reaches {
			if len(r.claims[to.treaty]) == 0 {
				r.touched = append(r.touched, to.treaty)
			}
			r.claims[to.treaty] = append(r.claims[to.treaty], claim{loss: &losses[i], share: to.share})
		}
	}
	slices.Sort(r.touched)
	for rest := r.touched; len(rest) > 0; {
		peers := 1
		for peers < len(rest) && r.treaties[rest[peers]].rank == r.treaties[rest[0]].rank {
			peers++
		}
		for _, treaty := range rest[:peers] {
			for i := range r.claims[treaty] {
				c := &r.claims[treaty][i]
				c.weight = c.share.of(c.loss.net)
			}
		}
		for _, treaty := range rest[:peers] {
			r.recoveries = append(r.recoveries, r.recover(treaty, separate))
			r.claims[treaty] = r.claims[treaty][:0]
		}
		rest = rest[peers:]
	}
	return r.recoveries
}

func (r *run) recover(treaty int, separate bool) recovery {
	t, claims := &r.treaties[treaty], r.claims[treaty]
	got := recovery{treaty: treaty, subject: weightOf(claims)}
	weight, amount := got.subject, t.ceded.of(got.subject)
	if r.byRisk && t.risk != everything {
		weight = t.boundEachRisk(claims)
		amount = weight
	}
	bounds := t.event
	if separate {
		if bounds.attachment > 0 || t.Franchise > 0 {
			return got
		}
		bounds = everything
	}
	due, premium := t.pay(amount, bounds, &r.totals[treaty])
	if due == 0 && premium == 0 {
		return got
	}
	recoveries, premiums := spreadOver(due, weight), spreadOver(premium, weight)
	for _, c := range claims {
		paid := min(recoveries.next(c.weight), c.loss.net)
		c.loss.net -= paid
		c.loss.premium += premiums.next(c.weight)
		got.amount += paid
	}
	got.premium = premium
	got.cutShort = due-got.amount > domain.Yen(len(claims)) // a yen on each loss is only rounding
	return got
}

// boundEachRisk replaces the claims' weights by what lies within the bounds for each risk, and returns their total.
func (t *terms) boundEachRisk(claims []claim) (total domain.Yen) {
	for len(claims) > 0 {
		first, n := claims[0].loss, 1
		for n < len(claims) && claims[n].loss.policy == first.policy && (t.RiskLevel != "" || claims[n].loss.location == first.location) {
			n++
		}
		weight := weightOf(claims[:n])
		within := t.ceded.of(weight)
		switch {
		case !first.pooled:
			within = t.risk.of(within)
		case t.risk.attachment > 0:
			within = 0
		}
		shares := spreadOver(within, max(weight, 1))
		for i := range n {
			claims[i].weight = shares.next(claims[i].weight)
		}
		total += within
		claims = claims[n:]
	}
	return total
}

func weightOf(claims []claim) (total domain.Yen) {
	for _, c := range claims {
		total += c.weight
	}
	return total
}
