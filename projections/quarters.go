package projections

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// quarters gathers those in which one record's rows are dated. The ledger cannot
// tell, since a renewal on the same terms moves no total.
type quarters []struct{ after, end domain.Date }

func (q *quarters) note(e event.Event) {
	var date domain.Date
	switch e := e.(type) {
	case *event.Exposure:
		date = e.Effective
	case *event.Claim:
		date = e.Effective
	default:
		return
	}
	for _, seen := range *q {
		if seen.after < date && date <= seen.end {
			return
		}
	}
	*q = append(*q, struct{ after, end domain.Date }{date.PriorQuarterEnd(), date.QuarterEnd()})
}

func quarterPrefix(t event.Type, end domain.Date) string { return t.Name() + " " + end.String() + " " }

func (q quarters) keep(in kv.Store, s *subject, r store.Record) error {
	if len(q) == 0 {
		return nil
	}
	marks := make([]kv.Pair, len(q))
	for i, seen := range q {
		key := quarterPrefix(event.Type(r.Type), seen.end) + kv.Number(r.First)
		marks[i] = kv.Pair{Bucket: s.name + state.QuartersSuffix, Key: key, Value: kv.Number(r.First)}
	}
	return in.Put(marks...)
}

// HasRows reports whether any row of exposures, or of claims, is dated in the quarter of a date.
func (v *View) HasRows(kind event.Kind, in domain.Date) (bool, error) {
	s, t := v.reading.exposures, new(event.Exposure).Type()
	if kind == event.Claims {
		s, t = v.reading.claims, new(event.Claim).Type()
	}
	for mark, err := range kv.Scan(v.state, s.name+state.QuartersSuffix, quarterPrefix(t, in.QuarterEnd())) {
		first := domain.Seq(kv.NumberIn(mark.Value))
		if err != nil || first > v.KnownAt() {
			return false, err
		}
		if !v.voids.cover(first) {
			return true, nil
		}
	}
	return false, nil
}
