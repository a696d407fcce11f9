package catastrophe

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"sort"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// The factors of a run that tells lines, or prefectures, apart.
var (
	lineFigures       = figure.Declare("run.{peril}.{line}.{part}", "figure.run")
	prefectureFigures = figure.Declare("run.{peril}.{line}.{prefecture}.{part}", "figure.run")
)

// propertyLines are those whose cover a run is taken to describe if it names no line. Other lines
// have sums insured, such as limits of liability, that say nothing of what a disaster costs.
func propertyLines() []domain.Line {
	return []domain.Line{domain.Fire, domain.Construction, domain.Movables}
}

// exposure is the cover behind the losses of one of a run's lines.
type exposure struct {
	*source
	// line is 0 for losses whose line the run does not name.
	line domain.Line
	// since is the date from which growth is measured.
	since     domain.Date
	then, now figure.Term
	// mean is the line's expected annual loss in the run.
	mean *big.Rat
}

// scale records the factor by which each loss of the run is multiplied:
//
//	factor = sum insured on the base date / sum insured on the run's date
//
// Each line and prefecture that the run tells apart has its own. The run's
// factor is then their mean, weighted by their expected losses.
func (s *source) scale() {
	c := s.company
	s.exposures = s.measureExposures()
	var thens, nows []figure.Term
	for _, e := range s.exposures {
		thens, nows = append(thens, e.then), append(nows, e.now)
	}
	then := c.Sheet.Yen(s.name("exposure_then"), figure.Sum(thens...))
	now := c.Sheet.Yen(s.name("exposure_now"), figure.Sum(nows...))
	if len(s.exposures) == 1 {
		s.exposures[0].then, s.exposures[0].now = then, now
	}
	// Cover that has all ended more likely means renewals not yet imported than no risk at all.
	s.ranOff = isPositive(then) && !isPositive(now)

	var byLine, byPlace []weighted
	s.factors = map[curve.Segment]domain.Ratio{}
	for _, e := range s.exposures {
		byLine = append(byLine, weighted{e.lineGrowth(), e.mean})
		segments := s.segmentsOf(e.line)
		for i, segment := range segments {
			// The wind and the flood of one place share a factor.
			if i == 0 || segment.Prefecture != segments[i-1].Prefecture {
				byPlace = append(byPlace, weighted{e.factorOf(segment.Prefecture), new(big.Rat)})
			}
			place := byPlace[len(byPlace)-1]
			place.mean.Add(place.mean, s.means[segment])
			s.factors[segment] = ratioOf(place.factor)
		}
	}
	s.growth = lossWeighted(byLine)
	s.factor = c.Sheet.Factor(s.name("factor"), lossWeighted(byPlace).From(s.Seq))
}

// segmentsOf returns the run's segments on one line, in order.
func (s *source) segmentsOf(line domain.Line) []curve.Segment {
	segments := slices.SortedFunc(maps.Keys(s.means), func(a, b curve.Segment) int {
		return cmp.Or(cmp.Compare(a.Prefecture, b.Prefecture), cmp.Compare(a.Part, b.Part))
	})
	return slices.DeleteFunc(segments, func(segment curve.Segment) bool { return s.lineOf(segment) != line })
}

// lineOf returns the line whose cover scales a segment. Beside named lines, losses without one are the fire line's.
func (s *source) lineOf(segment curve.Segment) domain.Line {
	if segment.Line == 0 && len(s.Lines) > 0 {
		return domain.Fire
	}
	return segment.Line
}

func (s *source) measureExposures() (exposures []*exposure) {
	for _, line := range append([]domain.Line{0}, domain.Lines()...) {
		segments := s.segmentsOf(line)
		if len(segments) == 0 {
			continue
		}
		e := &exposure{source: s, line: line, since: s.Effective, mean: new(big.Rat)}
		for _, segment := range segments {
			e.mean.Add(e.mean, s.means[segment])
		}
		e.now = e.insured(s.company.AsOf, 0)
		if isPositive(e.now) {
			e.since = e.firstDayInsured()
		}
		e.then = e.insured(e.since, 0)
		exposures = append(exposures, e)
	}
	return exposures
}

// insured returns the sum insured against the run's peril on a date, in one prefecture or, for 0, everywhere.
func (e *exposure) insured(on domain.Date, in domain.Prefecture) figure.Term {
	of := func(line domain.Line) figure.Term {
		return e.company.Books.Sum(figure.Rows{Measure: figure.SumInsured, To: on, Peril: e.Peril, Line: line, Prefecture: in})
	}
	sum := of(cmp.Or(e.line, domain.Fire))
	if e.line != 0 {
		return sum
	}
	for _, line := range propertyLines() {
		if line != domain.Fire && isPositive(of(line)) {
			sum = sum.Plus(of(line))
		}
	}
	return sum
}

// firstDayInsured returns the run's date if the books then held cover, or else the day on which it began.
// They must hold some on the base date. Cover that began and ended within one month is passed over.
func (e *exposure) firstDayInsured() domain.Date {
	held := func(on domain.Date) bool { return isPositive(e.insured(on, 0)) }
	without, with := e.Effective, e.Effective
	for !held(with) {
		without, with = with, min((with+1).MonthEnd(0), e.company.AsOf)
	}
	return without + domain.Date(sort.Search(int(with-without), func(days int) bool { return held(without + domain.Date(days)) }))
}

// factorOf returns the factor of the line's losses in a prefecture, or for 0 of those in no stated one.
// A prefecture in which the books held no cover takes the factor of the whole line.
func (e *exposure) factorOf(in domain.Prefecture) figure.Term {
	c, one := e.company, figure.Int(1)
	line := cmp.Or(e.line, domain.Fire).String()
	factor := e.lineGrowth()
	if in != 0 {
		if then := e.insured(e.since, in); isPositive(then) {
			factor = e.insured(c.AsOf, in).Over(then)
		}
	}
	if e.ranOff {
		factor = one.Because(e.now.Above(figure.Int(0)))
	}
	factor = c.Entered.Choose(items.UnscaledRuns, one, factor)
	switch {
	case in != 0:
		return c.Sheet.Factor(prefectureFigures.Name(e.label, line, in.String(), "factor"), factor)
	case len(e.exposures) > 1 || e.ByPrefecture:
		return c.Sheet.Factor(lineFigures.Name(e.label, line, "factor"), factor)
	}
	return factor
}

// lineGrowth is 1 if the books have held no cover on the line.
func (e *exposure) lineGrowth() figure.Term {
	if isPositive(e.then) {
		return e.now.Over(e.then)
	}
	return figure.Int(1).Because(e.then.Above(figure.Int(0)))
}

func isPositive(t figure.Term) bool { return t.Above(figure.Int(0)).Holds() }

// ratioOf returns a factor that is one sum insured over another.
func ratioOf(factor figure.Term) domain.Ratio {
	exact := factor.Rat()
	return domain.Fraction(exact.Num().Int64(), exact.Denom().Int64())
}

// weighted is a factor, and the expected annual loss that it scales.
type weighted struct {
	factor figure.Term
	mean   *big.Rat
}

// lossWeighted returns the mean of some factors, to six decimals: what they do to the expected annual loss.
func lossWeighted(parts []weighted) figure.Term {
	scaled, total := new(big.Rat), new(big.Rat)
	var factors []figure.Term
	for _, part := range parts {
		scaled.Add(scaled, new(big.Rat).Mul(part.factor.Rat(), part.mean))
		total.Add(total, part.mean)
		factors = append(factors, part.factor)
	}
	if len(factors) == 1 || total.Sign() == 0 {
		return factors[0]
	}
	const million, most = 1_000_000, 1 << 40
	mean := slices.MinFunc([]*big.Rat{scaled.Quo(scaled, total), big.NewRat(most, 1)}, (*big.Rat).Cmp)
	mean.Mul(mean, big.NewRat(million, 1))
	return figure.Call("loss_weighted", domain.Fraction(new(big.Int).Quo(mean.Num(), mean.Denom()).Int64(), million), factors...)
}
