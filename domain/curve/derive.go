package curve

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// Scale returns the table with every loss multiplied by factor, and cut to whole yen.
func (t *Table) Scale(factor domain.Ratio) (*Table, error) {
	num, den := factor.Terms()
	if num == den {
		return t, nil
	}
	if num < 0 {
		return nil, domain.Refuse("curve.negative_factor", domain.Value("factor", factor))
	}
	scale := func(loss domain.Yen) domain.Yen { return scaled(loss, num, den) }
	mapped, err := t.mapLosses(scale)
	if err != nil {
		return nil, err
	}
	for _, e := range t.rated {
		mapped.rated = append(mapped.rated, RatedEvent{e.Rate, scale(e.Loss), scale(e.Deviation), scale(e.Exposed)})
	}
	return mapped, checkRated(mapped.rated)
}

// MapEvents returns the table with each loss replaced by part(loss), which is
// called from several goroutines. A table FromRates stays so.
func (t *Table) MapEvents(part func(loss domain.Yen) domain.Yen) (*Table, error) {
	mapped, err := t.mapLosses(part)
	if err != nil || !t.FromRates() {
		return mapped, err
	}
	mapped.rated = slices.Clone(t.rated)
	for i, e := range t.rated {
		mapped.rated[i] = RatedEvent{Rate: e.Rate, Loss: part(e.Loss)}
	}
	return mapped, checkRated(mapped.rated)
}

// MapYears returns the table with each year's losses rewritten in place by a
// function from newRewrite. Each such function is used by one goroutine only.
// The result is a plain year loss table, without event rates.
func (t *Table) MapYears(newRewrite func() func(losses []domain.Yen)) (*Table, error) {
	return t.mapBlocks(func(s *scratch, p packed) {
		rewrite := newRewrite()
		s.eachYear(p, func(_ int64, losses []domain.Yen) bool {
			rewrite(losses)
			return true
		})
	})
}

func (t *Table) mapLosses(part func(domain.Yen) domain.Yen) (*Table, error) {
	return t.mapBlocks(func(s *scratch, p packed) {
		for i, o := range s.unpack(p) {
			s.occurrences[i].Loss = part(o.Loss)
		}
	})
}

// mapBlocks packs what rewrite leaves in the scratch. Events whose loss becomes 0
// stay, so that the two tables match event for event. Their pieces are not kept.
func (t *Table) mapBlocks(rewrite func(*scratch, packed)) (*Table, error) {
	mapped := &Table{years: t.years, reach: t.reach, blocks: make([]packed, len(t.blocks))}
	if !t.divided() {
		mapped.segments = t.segments
	}
	_, err := inParallel(len(t.blocks), func(s *scratch, i int) (err error) {
		rewrite(s, t.blocks[i])
		mapped.blocks[i], err = pack(s.occurrences, 0, 1, t.years)
		return err
	})
	if err != nil {
		return nil, err
	}
	return mapped, nil
}
