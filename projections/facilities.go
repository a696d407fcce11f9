package projections

import (
	"cmp"
	"iter"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/projections/internal/state"
)

// facility is an exposure row in force, with the values that it has or keeps from earlier rows.
type facility struct {
	seq               domain.Seq
	inception, expiry domain.Date
	perils            domain.PerilSet
	prefecture        domain.Prefecture
	timedExpiry       bool
	keptRisk          []cover.Kept
}

// Facilities yields every exposure row in force on a date, in log order, with the
// columns that it keeps from earlier rows filled in. Each is overwritten by the next.
func (v *View) Facilities(on domain.Date) iter.Seq2[*event.Exposure, error] {
	return func(yield func(*event.Exposure, error) bool) {
		inForce, err := v.facilities(on)
		var risks map[domain.Seq]event.Risk
		if err == nil {
			risks, err = v.keptRisks(inForce)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		seqs := make([]domain.Seq, len(inForce))
		for i := range inForce {
			seqs[i] = inForce[i].seq
		}
		for recorded, err := range v.Events(seqs) {
			exposure, ok := recorded.Event.(*event.Exposure)
			if ok {
				inForce[0].fill(exposure, risks)
				inForce = inForce[1:]
			} else if err == nil {
				err = state.Damaged(nil)
			}
			if !yield(exposure, err) || err != nil {
				return
			}
		}
	}
}

func (f *facility) fill(e *event.Exposure, risks map[domain.Seq]event.Risk) {
	e.Inception, e.Expiry = f.inception, f.expiry
	e.Perils, e.Prefecture = f.perils, f.prefecture
	e.TimedExpiry = f.timedExpiry
	for _, kept := range f.keptRisk {
		risk := risks[kept.From]
		e.Take(kept.Columns, &risk)
	}
}

func (v *View) facilities(on domain.Date) ([]facility, error) {
	s := v.reading.exposures
	var found []*[]facility
	err := shard.Query{State: v.state, Bucket: s.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
		var rows []cover.Row
		mine := new([]facility)
		found = append(found, mine)
		return func(entries []shard.Entry) {
			rows = appendCover(rows[:0], live(entries, v.KnownAt(), v.voids))
			s.setDates(rows)
			for i := range rows {
				row := &rows[i]
				if !row.InForce(on) {
					continue
				}
				f := facility{row.Seq, row.Inception, row.Expiry, row.Perils, row.Prefecture, row.TimedExpiry, nil}
				if s == exposureRows { // by method 1 a row keeps nothing
					f.keptRisk = cover.KeptRisk(rows[:i+1])
				}
				*mine = append(*mine, f)
			}
		}
	})
	var all []facility
	for _, some := range found {
		all = append(all, *some...)
	}
	slices.SortFunc(all, func(a, b facility) int { return cmp.Compare(a.seq, b.seq) })
	return all, err
}

// keptRisks reads the earlier rows from which some facilities keep columns.
func (v *View) keptRisks(facilities []facility) (map[domain.Seq]event.Risk, error) {
	var seqs []domain.Seq
	for i := range facilities {
		for _, kept := range facilities[i].keptRisk {
			seqs = append(seqs, kept.From)
		}
	}
	slices.Sort(seqs)
	risks := make(map[domain.Seq]event.Risk, len(seqs))
	for recorded, err := range v.Events(seqs) {
		exposure, ok := recorded.Event.(*event.Exposure)
		if !ok {
			return nil, cmp.Or(err, state.Damaged(nil))
		}
		risks[recorded.Seq] = exposure.Risk
	}
	return risks, nil
}
