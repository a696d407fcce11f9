package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// Contribution is what one input row adds to a sum.
type Contribution struct {
	Seq    domain.Seq
	Amount int64
}

// Select returns the rows behind a sum, in log order, each with what it adds.
// They add up to the sum. To what is outstanding, a row adds the change it made.
func (v *View) Select(rows figure.Rows) ([]Contribution, error) {
	s, amount := v.reading.selection(rows)
	var parts []*[]Contribution
	err := grouping{v.state, s.name, everyShard(), 0, v.KnownAt()}.visit(v.ctx, func() func([]entry) {
		var part []Contribution
		parts = append(parts, &part)
		collect := func(m move) {
			if m.date > rows.To {
				return
			}
			// One row's moves come together.
			if n := len(part); n > 0 && part[n-1].Seq == m.seq {
				if part[n-1].Amount += amount(m); part[n-1].Amount == 0 {
					part = part[:n-1]
				}
			} else if n := amount(m); n != 0 {
				part = append(part, Contribution{m.seq, n})
			}
		}
		moves := s.newTimeline()
		return func(entries []entry) { moves(live(entries, v.KnownAt(), v.voids), collect) }
	})
	if err != nil {
		return nil, err
	}
	all := *parts[0]
	for _, part := range parts[1:] {
		all = append(all, *part...)
	}
	slices.SortFunc(all, func(a, b Contribution) int { return cmp.Compare(a.Seq, b.Seq) })
	return all, nil
}

// selection returns the subject of rows, and what a move adds to their sum.
func (r reading) selection(rows figure.Rows) (*subject, func(move) int64) {
	if rows.Measure == figure.SumInsured || rows.Measure == figure.Locations {
		return r.exposures, func(m move) int64 {
			switch total := exposureTotal(m.cell, m.change); {
			case !total.In(rows):
				return 0
			case rows.Measure == figure.Locations:
				return total.Locations
			default:
				return int64(total.SumInsured)
			}
		}
	}
	return r.claims, func(m move) int64 {
		switch total := claimTotal(m.cell, m.change); {
		case !total.In(rows):
			return 0
		case rows.Measure == figure.Outstanding:
			return int64(total.Outstanding)
		case m.date < rows.From:
			return 0
		case rows.Measure == figure.Paid:
			return int64(total.Paid)
		case rows.Measure == figure.Recovered:
			return int64(total.Recovered)
		default:
			return int64(total.Paid - total.Recovered)
		}
	}
}

// PolicyOn asks about a policy on a date.
type PolicyOn struct {
	Policy string
	On     domain.Date
}

// Covers returns, for each question, the policy's locations in force on the date.
// They lack their expiry and Risk.
func (v *View) Covers(asked []PolicyOn) ([][]event.Exposure, error) {
	var shards shardSet
	byPolicy := map[string][]int{}
	for i, a := range asked {
		shards[shardOf(a.Policy)] = true
		byPolicy[a.Policy] = append(byPolicy[a.Policy], i)
	}
	covers := make([][]event.Exposure, len(asked))
	return covers, grouping{v.state, exposures.name, &shards, 0, v.KnownAt()}.visit(v.ctx, func() func([]entry) {
		var p policy
		return func(entries []entry) {
			questions := byPolicy[entries[0].key]
			if len(questions) == 0 {
				return
			}
			p.read(live(entries, v.KnownAt(), v.voids))
			for _, i := range questions {
				for _, version := range p.versions {
					if version.inForce(asked[i].On) {
						covers[i] = append(covers[i], version.exposure(asked[i].Policy))
					}
				}
			}
		}
	})
}
