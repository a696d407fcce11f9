package curve

import (
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/share"
	"github.com/isewan/isewan/domain/internal/simulated"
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
	by := multiplierOf(factor)
	mapped, err := t.scaledBy([]multiplier{by})
	if err != nil {
		return nil, err
	}
	mapped.rated = slices.Clone(t.rated)
	for i, e := range t.rated {
		mapped.rated[i] = RatedEvent{e.Rate, by.times(e.Loss), by.times(e.Deviation), by.times(e.Exposed)}
	}
	return mapped, checkRated(mapped.rated)
}

// ScaleSegments is Scale with a factor for each of the table's Segments. Each piece is cut to whole yen.
func (t *Table) ScaleSegments(factors []domain.Ratio) (*Table, error) {
	moves := func(factor domain.Ratio) bool { return factor.Cmp(domain.Whole(1)) != 0 }
	switch least := slices.MinFunc(factors, domain.Ratio.Cmp); {
	case !t.divided():
		return t.Scale(factors[0])
	case least.Cmp(domain.Ratio{}) < 0:
		return nil, domain.Refuse("curve.negative_factor", domain.Value("factor", least))
	case !slices.ContainsFunc(factors, moves):
		return t, nil
	}
	bySegment := make([]multiplier, len(factors))
	for i, factor := range factors {
		bySegment[i] = multiplierOf(factor)
	}
	mapped, err := t.scaledBy(bySegment)
	if err != nil || len(t.rated) == 0 {
		return mapped, err
	}
	return mapped, mapped.takeRates(t, func() func(*simulated.Years) {
		return func(years *simulated.Years) { scaleInto(years.Losses, years.Losses, years.Segments, bySegment) }
	})
}

// scaledBy takes a factor for each segment, or one for whole events. The result has no rated events.
func (t *Table) scaledBy(factors []multiplier) (*Table, error) {
	mapped := &Table{years: t.years, reach: t.reach, scaling: &scaling{t, factors}, kept: make([][]annual, t.blockCount())}
	if len(factors) == len(t.segments) {
		mapped.segments = t.segments
	}
	_, err := inParallel(t.blockCount(), func(_ *struct{}, i int) error {
		s := borrowScratch()
		defer s.giveBack()
		return mapped.admit(i, new(mapped.eventPieces(i, s)), s)
	})
	if err != nil {
		return nil, err
	}
	return mapped, nil
}

// scaleInto multiplies each loss by the factor of its segment. Without segments, there is one factor.
func scaleInto(products, losses []domain.Yen, segments []uint16, factors []multiplier) {
	if len(segments) == 0 {
		by := factors[0]
		for i, loss := range losses {
			products[i] = by.times(loss)
		}
	}
	for i, segment := range segments {
		products[i] = factors[segment].times(losses[i])
	}
}

// Only returns the losses of some segments. The other pieces become 0, so the two tables match event for event.
func (t *Table) Only(wanted func(Segment) bool) (*Table, error) {
	segments := t.Segments()
	factors := make([]domain.Ratio, len(segments))
	for i, segment := range segments {
		if wanted(segment) {
			factors[i] = domain.Whole(1)
		}
	}
	return t.ScaleSegments(factors)
}

// multiplier is a factor that is not negative, as its whole part and the rest.
type multiplier struct {
	whole domain.Yen
	rest  share.Share
	// most is the largest loss whose product with whole is within the limit.
	most domain.Yen
}

func multiplierOf(factor domain.Ratio) multiplier {
	num, den := factor.Terms()
	whole := domain.Yen(num / den)
	return multiplier{whole, share.New(num%den, den), domain.MaxAmount / max(whole, 1)}
}

// times cuts the product to whole yen. One that is past the limit stays past it, and so is refused later.
func (m *multiplier) times(loss domain.Yen) domain.Yen {
	if loss > m.most {
		return domain.MaxAmount + 1
	}
	return loss*m.whole + m.rest.Of(loss)
}

// scaled returns loss × num ÷ den, cut to whole yen. A product past the limit becomes one yen past it, which check refuses.
func scaled(loss domain.Yen, num, den int64) domain.Yen {
	high, low := bits.Mul64(uint64(loss), uint64(num))
	if high >= uint64(den) {
		return domain.MaxAmount + 1
	}
	product, _ := bits.Div64(high, low, uint64(den))
	return domain.Yen(min(product, uint64(domain.MaxAmount)+1))
}

// MapEvents returns the table with each loss replaced by part(loss), which is
// called from several goroutines. A table FromRates stays so.
func (t *Table) MapEvents(part func(loss domain.Yen) domain.Yen) (*Table, error) {
	mapped, err := t.mapBlocks(false, func() func(*simulated.Years) {
		return func(years *simulated.Years) {
			for i, loss := range years.Losses {
				years.Losses[i] = part(loss)
			}
		}
	})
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
	return t.mapBlocks(false, func() func(*simulated.Years) {
		rewrite := newRewrite()
		return func(years *simulated.Years) {
			for year := range years.Ends {
				from, to := years.Events(year)
				rewrite(years.Losses[from:to:to])
			}
		}
	})
}

// MapColumns is MapYears for a rewrite that takes many years at once, and sees each event's loss by segment. If the rewrite
// treats each event alone, whatever came before it in the year, say so: a table FromRates then stays so.
func (t *Table) MapColumns(eachAlone bool, newRewrite func() func(*simulated.Years)) (*Table, error) {
	mapped, err := t.mapBlocks(true, newRewrite)
	if err != nil || !eachAlone || !t.FromRates() {
		return mapped, err
	}
	return mapped, mapped.takeRates(t, newRewrite)
}

// mapBlocks returns the table of rewritten years, with or without their pieces. Events whose
// loss becomes 0 stay, so that the two tables match event for event.
func (t *Table) mapBlocks(byPiece bool, newRewrite func() func(*simulated.Years)) (*Table, error) {
	mapped, read := inColumns(t.years, t.blockCount()), t.wholeEvents
	mapped.reach = t.reach
	if byPiece || !t.divided() {
		mapped.segments, read = t.segments, t.eventPieces
	}
	type worker struct{ rewrite func(*simulated.Years) }
	_, err := inParallel(t.blockCount(), func(w *worker, i int) error {
		if w.rewrite == nil {
			w.rewrite = newRewrite()
		}
		s := borrowScratch()
		defer s.giveBack()
		mapped.columns[i] = t.detached(read(i, s))
		w.rewrite(&mapped.columns[i])
		return mapped.admit(i, &mapped.columns[i], s)
	})
	if err != nil {
		return nil, err
	}
	return mapped, nil
}

// ratedBlocks returns the number of blocks in which ratedYears gives the rated events.
func (t *Table) ratedBlocks() int { return (len(t.rated) + blockOccurrences - 1) / blockOccurrences }

// ratedYears returns one block of the rated events, each as a year of its own, and the place of the first.
func (t *Table) ratedYears(block int) (years simulated.Years, first int) {
	first = block * blockOccurrences
	count := min(blockOccurrences, len(t.rated)-first)
	years.Ends, years.Losses = make([]int32, count), make([]domain.Yen, 0, count)
	for i := range count {
		years.Ends[i] = int32(i + 1)
		if !t.divided() {
			years.Losses = append(years.Losses, t.rated[first+i].Loss)
			continue
		}
		for _, piece := range t.ratedPieces[first+i] {
			years.Segments, years.Losses = append(years.Segments, uint16(piece.Segment)), append(years.Losses, piece.Loss)
		}
		years.PieceEnds = append(years.PieceEnds, int32(len(years.Losses)))
	}
	years.PieceEnds = unlessAllSingle(years.PieceEnds)
	return years, first
}

// takeRates gives t the rated events of another table, each rewritten as a year of its own.
// A deviation and an exposed value move in proportion to the loss.
func (t *Table) takeRates(from *Table, newRewrite func() func(*simulated.Years)) error {
	t.rated = make([]RatedEvent, len(from.rated))
	if t.divided() {
		t.ratedPieces = make([][]Piece, len(from.rated))
	}
	_, _ = inParallel(from.ratedBlocks(), func(_ *struct{}, block int) error {
		years, first := from.ratedYears(block)
		newRewrite()(&years)
		flat := make([]Piece, 0, len(years.Losses))
		for i, e := range from.rated[first : first+years.Count()] {
			had := len(flat)
			flat = appendEvent(flat, &years, i)
			taken := RatedEvent{Rate: e.Rate, Loss: totalOf(flat[had:])}
			if e.Deviation > 0 && e.Loss > 0 {
				taken.Deviation = scaled(e.Deviation, int64(taken.Loss), int64(e.Loss))
				taken.Exposed = scaled(e.Exposed, int64(taken.Loss), int64(e.Loss))
			}
			t.rated[first+i] = taken
			if t.divided() {
				t.ratedPieces[first+i] = slices.Clip(flat[had:])
			}
		}
		return nil
	})
	return checkRated(t.rated)
}
