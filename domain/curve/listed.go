package curve

import (
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Reach is what a table can answer, where that is less than its years suggest. The zero Reach sets no limit.
type Reach struct {
	// Lacks marks, by Measure, a curve that the table cannot give.
	Lacks [2]bool
	// Shortest and Longest bound the return periods. 0 is no bound.
	Shortest, Longest int64
}

// Reach returns the limits of a table that was made from a listed curve, or from tables shorter than itself.
func (t *Table) Reach() Reach { return t.reach }

// Listed reports whether the table rests on a list of return periods, and so has no events or tail of its own.
func (r Reach) Listed() bool { return r.Lacks[OEP] || r.Lacks[AEP] }

func (r Reach) covers(period int64) bool {
	return period >= r.Shortest && (r.Longest == 0 || period <= r.Longest)
}

// reachOfAll returns what several tables can all answer.
func reachOfAll(tables ...*Table) Reach {
	all := Reach{Longest: MaxYears}
	for _, t := range tables {
		all.Lacks = [2]bool{all.Lacks[OEP] || t.reach.Lacks[OEP], all.Lacks[AEP] || t.reach.Lacks[AEP]}
		all.Shortest = max(all.Shortest, t.reach.Shortest)
		all.Longest = min(all.Longest, t.years)
		if t.reach.Longest > 0 {
			all.Longest = min(all.Longest, t.reach.Longest)
		}
	}
	return all
}

// ListedPoint is one row of a table of return periods.
type ListedPoint struct {
	Period float64 // in years, from 1
	Loss   domain.Yen
}

// listedYears is the length of the table that stands for a listed curve. Every standard period divides it.
const listedYears = 210_000

// FromListed returns years that have a listed curve, with one loss in each. The points must rise in
// period, and not fall in loss. Between two of them, the loss is linear in the logarithm of the period.
// Years rarer than the last have its loss, and those commoner than the first have none, so the table's
// mean is less than the model's. The years are stored with the worst first.
func FromListed(measure Measure, points []ListedPoint) (*Table, error) {
	rank := func(p ListedPoint) int { return int(math.Ceil(listedYears / p.Period)) }
	occurrences := make([]Occurrence, rank(points[0]))
	above := len(points) - 1 // the first point at or beyond the year's period
	for i := range occurrences {
		period := listedYears / float64(i+1)
		for above > 0 && points[above-1].Period >= period {
			above--
		}
		occurrences[i] = Occurrence{int64(i + 1), points[above].Loss}
		if above > 0 && period < points[above].Period {
			occurrences[i].Loss = between(points[above-1], points[above], period)
		}
	}
	// A period that falls between two ranks is read from both, so both take its loss. If two periods want one rank, the longer has it.
	for _, p := range points {
		occurrences[rank(p)-1].Loss = p.Loss
		occurrences[max(int(listedYears/p.Period), 1)-1].Loss = p.Loss
	}
	t, err := New(listedYears, occurrences)
	if err != nil {
		return nil, err
	}
	t.reach = Reach{Shortest: int64(math.Ceil(points[0].Period)), Longest: int64(min(points[len(points)-1].Period, listedYears))}
	t.reach.Lacks[1-measure] = true
	return t, nil
}

func between(low, high ListedPoint, period float64) domain.Yen {
	along := portable.Log(period/low.Period) / portable.Log(high.Period/low.Period)
	return min(low.Loss+domain.Yen(float64(high.Loss-low.Loss)*along), high.Loss)
}
