package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
)

// Contribution is what one input row adds to a sum.
type Contribution struct {
	Seq    domain.Seq
	Amount int64
}

// Select returns the rows behind a sum, in log order, each with what it adds.
// They add up to the sum. To what is outstanding, a row adds the change it made.
func (v *View) Select(rows figure.Rows) ([]Contribution, error) {
	s, partOf := v.reading.selection(rows)
	var found []*contributions
	err := shard.Query{State: v.state, Bucket: s.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
		mine, moves := new(contributions), s.newTimeline()
		found = append(found, mine)
		collect := func(m ledger.Move) {
			if m.Date <= rows.To {
				mine.add(m.Seq, int64(partOf(m)))
			}
		}
		return func(entries []shard.Entry) { moves(live(entries, v.KnownAt(), v.voids), collect) }
	})
	if err != nil {
		return nil, err
	}
	all := *found[0]
	for _, more := range found[1:] {
		all = append(all, *more...)
	}
	slices.SortFunc(all, func(a, b Contribution) int { return cmp.Compare(a.Seq, b.Seq) })
	netted := all[:0] // a row whose claim was recoded has moves that do not come together
	for _, c := range all {
		netted.add(c.Seq, c.Amount)
	}
	return netted, nil
}

type contributions []Contribution

// add nets the moves of a row that come together, and keeps the row if anything is left.
func (c *contributions) add(seq domain.Seq, amount int64) {
	if last := len(*c) - 1; last >= 0 && (*c)[last].Seq == seq {
		amount += (*c)[last].Amount
		*c = (*c)[:last]
	}
	if amount != 0 {
		*c = append(*c, Contribution{seq, amount})
	}
}

// selection returns the subject of rows, and what a move adds to their sum.
func (r reading) selection(rows figure.Rows) (*subject, func(ledger.Move) domain.Yen) {
	if rows.Measure == figure.SumInsured || rows.Measure == figure.Locations {
		return r.exposures, func(m ledger.Move) domain.Yen { return ExposureTotal(codec.CoverIn(m.Cell, m.Change)).Part(rows) }
	}
	return r.claims, func(m ledger.Move) domain.Yen {
		switch {
		case m.Date < rows.From && rows.Measure != figure.Outstanding:
		case rows.Measure == figure.LeftOpen:
			if codec.IsLeftOpen(m.Cell) {
				return codec.LeftOpenIn(m.Cell, m.Change).Outstanding
			}
		case rows.Measure == figure.ReinsuranceCash:
			if codec.IsCash(m.Cell) {
				return ReinsuranceCash(codec.CashIn(m.Cell, m.Change)).Part(rows)
			}
		case codec.IsClaimClass(m.Cell):
			return ClaimTotal(codec.ClaimsIn(m.Cell, m.Change)).Part(rows)
		}
		return 0
	}
}
