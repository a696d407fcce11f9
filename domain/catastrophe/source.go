package catastrophe

import (
	"math/big"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
)

// source is a run from which a peril's losses come on a base date, with the factors that scale it.
type source struct {
	*Run
	company  *Company
	recorded *table
	// label names its figures, as in run.LABEL.factor.
	label string
	// means holds the segments that are taken from the run, each weighted by its expected annual loss.
	means     map[curve.Segment]*big.Rat
	exposures []*exposure

	// growth is the sum insured now over that on the run's date. factor is what that does
	// to the run's losses: 1 if the company has turned scaling off, or the cover has all run off.
	growth, factor figure.Term
	ranOff         bool
	factors        map[curve.Segment]domain.Ratio
}

// newSource records the factors of a run, of whose losses only some segments are taken.
func (c *Company) newSource(run *Run, label string, recorded *table, taken func(curve.Segment) bool) *source {
	s := &source{Run: run, company: c, recorded: recorded, label: label, means: map[curve.Segment]*big.Rat{}}
	segments := recorded.Segments
	// Finding the means takes a pass over the table, and one segment alone needs no weight.
	means := []*big.Rat{big.NewRat(1, 1)}
	if len(segments) > 1 || label != run.Peril.String() {
		means = recorded.segmentMeans()
	}
	for i, segment := range segments {
		if taken(segment) {
			s.means[segment] = means[i]
		}
	}
	method.Pick(c.Method, method.RunScaling, s.scale, s.scale1)()
	s.check()
	return s
}

func (s *source) name(part string) figure.Name { return RunFigures.Name(s.label, part) }

// mean returns the expected annual loss of the segments taken, before scaling.
func (s *source) mean() *big.Rat {
	total := new(big.Rat)
	for _, mean := range s.means {
		total.Add(total, mean)
	}
	return total
}

// warn raises a finding about the run.
func (s *source) warn(code domain.Code, args ...domain.Arg) {
	s.company.Sheet.Warn(domain.Say(code, append(args, domain.Word("peril", s.Label()), domain.Number("run", s.Seq))...))
}

func isFlood(s curve.Segment) bool { return s.Part == domain.Flood }

// isWind also holds for losses whose part is not told, since wind is the greater part of them.
func isWind(s curve.Segment) bool { return s.Part != domain.Flood }

// isFire also holds for losses whose line is not told.
func isFire(s curve.Segment) bool { return s.Line == 0 || s.Line == domain.Fire }

func isOtherLine(s curve.Segment) bool { return !isFire(s) }

func isAny(curve.Segment) bool { return true }
