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
type quarters []quarter

// quarter runs from the day after one date to another. last is the date of its last row.
type quarter struct{ after, end, last domain.Date }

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
	for i, seen := range *q {
		if seen.after < date && date <= seen.end {
			(*q)[i].last = max(seen.last, date)
			return
		}
	}
	*q = append(*q, quarter{date.PriorQuarterEnd(), date.QuarterEnd(), date})
}

func quarterPrefix(t event.Type, end domain.Date) string { return t.Name() + " " + end.String() + " " }

func (q quarters) keep(in kv.Store, s *subject, r store.Record) error {
	if len(q) == 0 {
		return nil
	}
	marks := make([]kv.Pair, len(q))
	for i, seen := range q {
		key := quarterPrefix(event.Type(r.Type), seen.end) + kv.Number(r.First)
		marks[i] = kv.Pair{Bucket: s.name + state.QuartersSuffix, Key: key, Value: kv.Number(r.First) + kv.Number(seen.last)}
	}
	return in.Put(marks...)
}

// HasRows reports whether any row of exposures, or of claims, is dated in the quarter of a date.
func (v *View) HasRows(kind event.Kind, in domain.Date) (found bool, err error) {
	err = v.eachMark(kind, in, func(domain.Seq, domain.Date) bool {
		found = true
		return false
	})
	return found, err
}

// LastDatesIn returns, for each block of exposures or of claims that has rows dated in the
// quarter of a date, the last such date. A block is known by the number of its first row.
func (v *View) LastDatesIn(kind event.Kind, in domain.Date) (map[domain.Seq]domain.Date, error) {
	dates := map[domain.Seq]domain.Date{}
	return dates, v.eachMark(kind, in, func(first domain.Seq, last domain.Date) bool {
		dates[first] = last
		return true
	})
}

// eachMark passes on the quarter's marks that the view knows and that are not voided, for as long as use returns true.
func (v *View) eachMark(kind event.Kind, in domain.Date, use func(first domain.Seq, last domain.Date) bool) error {
	s, t := v.reading.exposures, new(event.Exposure).Type()
	if kind == event.Claims {
		s, t = v.reading.claims, new(event.Claim).Type()
	}
	for mark, err := range kv.Scan(v.state, s.name+state.QuartersSuffix, quarterPrefix(t, in.QuarterEnd())) {
		half := len(mark.Value) / 2
		first := domain.Seq(kv.NumberIn(mark.Value[:half]))
		if err != nil || first > v.KnownAt() {
			return err
		}
		if !v.voids.cover(first) && !use(first, domain.Date(kv.NumberIn(mark.Value[half:]))) {
			return nil
		}
	}
	return nil
}
