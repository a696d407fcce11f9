package projections

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/store/kv"
)

// Treaties act on single claims, so a blended view must keep from them the rows that it leaves out of its totals.
// Otherwise the reinsurers' share of a claim would be put down to whichever step came first.

// cut is an import of which a blended view counts only the rows up to a date.
type cut struct {
	first, last       domain.Seq
	claims, exposures bool
	reach             domain.Date
}

// cuts are in log order.
type cuts []cut

// cutsAt returns the imports of claims that have rows between their reach and the horizon, and likewise those of exposures
// that are unseen. The dates of exposures need no cut, since a claim looks up only the cover of its own day.
func (b *Blender) cutsAt(reach []domain.Date) (all cuts, _ error) {
	for i, in := range b.Inputs {
		c := cut{in.First, in.Last, in.brings(event.Claims), in.brings(event.Exposures) && reach[i] == Unseen, reach[i]}
		if reach[i] == Entirely || !c.claims && !c.exposures {
			continue
		}
		short, err := b.posts(i, c.reach, cmp.Or(b.Horizon, Entirely))
		if err != nil {
			return nil, err
		}
		if short {
			all = append(all, c)
		}
	}
	return all, nil
}

func (in Input) brings(kind event.Kind) bool {
	return slices.ContainsFunc(in.Heads, func(head Recorded[event.Event]) bool {
		header, ok := head.Event.(*event.Import)
		return ok && header.Kind == kind
	})
}

// under returns the cuts that can matter to some treaties.
func (all cuts) under(terms *outward) cuts {
	return slices.DeleteFunc(slices.Clone(all), func(c cut) bool { return !c.claims && !terms.NeedsInsured() })
}

func (all cuts) stamp() string {
	var stamp strings.Builder
	for _, c := range all {
		stamp.WriteString(kv.Number(c.first) + kv.Number(c.reach))
	}
	return stamp.String()
}

// leaveOut reports whether an entry of the given kind is beyond its import's reach.
func (all cuts) leaveOut(kind event.Kind, e shard.Entry) bool {
	i, _ := slices.BinarySearchFunc(all, e.Seq, func(c cut, seq domain.Seq) int { return cmp.Compare(c.last, seq) })
	if i == len(all) || e.Seq < all[i].first {
		return false
	}
	if kind == event.Exposures {
		return all[i].exposures
	}
	var row claims.Row
	codec.ReadClaim(&row, e.Seq, e.Body)
	return all[i].claims && row.Effective > all[i].reach
}

// of returns the rows that are left.
func (all cuts) of(rows rowSource) rowSource {
	narrow := func(kind event.Kind, each func(func() func([]shard.Entry)) error) func(func() func([]shard.Entry)) error {
		return func(newWorker func() func([]shard.Entry)) error {
			return each(func() func([]shard.Entry) {
				work := newWorker()
				return func(entries []shard.Entry) {
					entries = slices.DeleteFunc(entries, func(e shard.Entry) bool { return all.leaveOut(kind, e) })
					if len(entries) > 0 {
						work(entries)
					}
				}
			})
		}
	}
	return rowSource{narrow(event.Claims, rows.claims), narrow(event.Exposures, rows.policies)}
}

// lotsWithin is lots, less the rows that a blended view leaves out. If those are few, only the claims that they affect are sorted again.
func (v *View) lotsWithin(terms *outward) ([]reinsurance.Lot, error) {
	left := v.cuts.under(terms)
	if len(left) == 0 || !terms.NeedsClaims() {
		return v.lots(terms)
	}
	return once(v.read.lots, terms.stamp+left.stamp(), func() ([]reinsurance.Lot, error) {
		r := &revision{view: v, terms: terms, madeAt: left[0].first - 1}
		since, err := v.rowsAfter(r.madeAt, terms.subjects())
		if err != nil {
			return nil, err
		}
		if since > mostRevised {
			return left.of(v.allRows()).sort(terms.Actual)
		}
		if err := r.gather(); err != nil {
			return nil, err
		}
		whole, err1 := v.lots(terms)
		with, err2 := r.upTo(v.KnownAt()).sort(terms.Actual)
		without, err3 := left.of(r.upTo(v.KnownAt())).sort(terms.Actual)
		if err := cmp.Or(err1, err2, err3); err != nil {
			return nil, err
		}
		return reinsurance.Revised(whole, with, without), nil
	})
}
