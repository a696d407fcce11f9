package curve

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Measure says which of a year's losses a curve ranks.
type Measure int

// The two exceedance curves.
const (
	OEP Measure = iota // occurrence: the year's largest event
	AEP                // aggregate: the year's total
)

func (m Measure) String() string { return [...]string{"oep", "aep"}[m] }

// Label returns the code of the curve's name in each language.
func (m Measure) Label() domain.Code { return [...]domain.Code{"curve.oep", "curve.aep"}[m] }

// Figure returns the name of the curve's loss at a return period.
func (m Measure) Figure(period int64) figure.Name {
	return figure.Name(fmt.Sprintf("curve.%s.%d", m, period))
}

// TVaRFigure returns the name of its TVaR there.
func (m Measure) TVaRFigure(period int64) figure.Name {
	return figure.Name(fmt.Sprintf("curve.%s_tvar.%d", m, period))
}

// Point is a point on an exceedance curve. Amounts are cut to whole yen.
type Point struct {
	Period int64      `json:"period"` // the return period, in years
	Loss   domain.Yen `json:"loss"`
	TVaR   domain.Yen `json:"tvar"` // the mean of the losses from this one upward
	// Rank is ceil(years/Period), or 0 if the point comes from event rates. Loss
	// lies between AtRank, the loss there, and Above, the next larger:
	//
	//	AtRank + (Above − AtRank) × (Period×Rank − years) × (Rank − 1) / years
	//
	// It is 0 if AtRank is.
	Rank   int64      `json:"-"`
	AtRank domain.Yen `json:"-"`
	Above  domain.Yen `json:"-"`
}

// StandardPeriods returns the return periods that Figures reports.
func StandardPeriods() []int64 {
	return []int64{2, 5, 10, 20, 25, 30, 50, 70, 75, 100, 150, 200, 250, 500, 1000}
}

// At returns the point for one return period. A period longer than the table has none.
func (t *Table) At(m Measure, period int64) (Point, bool) {
	points := t.Points(m, period)
	if len(points) == 0 {
		return Point{}, false
	}
	return points[0], true
}

// Points returns the points of those periods that have one. Many cost little more than one.
func (t *Table) Points(m Measure, periods ...int64) []Point { return t.points(periods, m)[m] }

// Chart returns enough points to draw a curve on a logarithmic axis of
// return period from 2 to 1,000 years, with the standard periods among them.
func (t *Table) Chart(m Measure) []Point {
	periods := append(StandardPeriods(), 3, 4, 6, 8, 12, 15, 40, 60, 85, 125, 300, 400, 600, 800)
	slices.Sort(periods)
	return t.Points(m, periods...)
}

func (t *Table) points(periods []int64, measures ...Measure) (points [2][]Point) {
	periods = slices.DeleteFunc(slices.Clone(periods), func(period int64) bool { return !t.reach.covers(period) })
	measures = slices.DeleteFunc(measures, func(m Measure) bool { return t.reach.Lacks[m] })
	if t.FromRates() && len(measures) > 0 && measures[0] == OEP {
		points[OEP], measures = ratedPoints(t.rated, periods), measures[1:]
	}
	if len(measures) == 0 {
		return points
	}
	periods = slices.DeleteFunc(periods, func(period int64) bool { return period < 1 || period > t.years })
	var ranks []int64
	for _, period := range periods {
		ranks = append(ranks, t.rankOf(period), max(t.rankOf(period)-1, 1))
	}
	ranked := t.rank(ranks, measures...)
	for _, m := range measures {
		for _, period := range periods {
			points[m] = append(points[m], t.point(ranked, m, period))
		}
	}
	return points
}

func (t *Table) rankOf(period int64) int64 { return (t.years + period - 1) / period }

func (t *Table) point(ranked ranking, m Measure, period int64) Point {
	p := Point{Period: period, Rank: t.rankOf(period)}
	var larger *big.Int
	p.AtRank, larger = ranked.at(m, p.Rank)
	p.Above, _ = ranked.at(m, max(p.Rank-1, 1))
	loss := p.Uncut(t.years)
	tail := new(big.Rat).SetInt(larger)
	p.Loss, p.TVaR = cut(loss), cut(tail.Add(tail, loss).Quo(tail, big.NewRat(p.Rank, 1)))
	return p
}

// Uncut returns the exact loss in a table of the given years: linear in return
// period between the two ranks.
func (p Point) Uncut(years int64) *big.Rat {
	if p.Rank == 0 {
		return big.NewRat(int64(p.Loss), 1)
	}
	if p.AtRank == 0 {
		return new(big.Rat)
	}
	loss := big.NewRat((p.Period*p.Rank-years)*(p.Rank-1), years)
	loss.Mul(loss, big.NewRat(int64(p.Above-p.AtRank), 1))
	return loss.Add(loss, big.NewRat(int64(p.AtRank), 1))
}

func cut(x *big.Rat) domain.Yen { return domain.Yen(new(big.Int).Quo(x.Num(), x.Denom()).Int64()) }

// Mean returns the expected annual loss.
func (t *Table) Mean() domain.Yen {
	if len(t.rated) > 0 {
		var sums rateSums
		for _, e := range t.rated {
			sums.add(e.Rate, e.Loss)
		}
		return sums.mean()
	}
	return t.perYear(t.firstPass().from[AEP][0].sum)
}

func (t *Table) perYear(total wide) domain.Yen {
	return cut(new(big.Rat).SetFrac(total.big(), big.NewInt(t.years)))
}

// Deviation returns the standard deviation of the annual loss. A year loss
// table's divides by one less than its years, so a table of one year has none.
func (t *Table) Deviation() (domain.Yen, bool) {
	var variance *big.Rat
	switch {
	case len(t.rated) > 0:
		variance = sumByRate(t.rated, func(i int) *big.Int { return t.rated[i].meanSquare() })
	case t.years == 1:
		return 0, false
	default:
		c, n := t.firstPass(), big.NewInt(t.years)
		sum, squares := c.from[AEP][0].sum.big(), c.squaresHigh.big()
		squares.Lsh(squares, 64).Add(squares, c.squaresLow.big())
		squares.Mul(squares, n).Sub(squares, sum.Mul(sum, sum))
		variance = new(big.Rat).SetFrac(squares, n.Mul(n, big.NewInt(t.years-1)))
	}
	whole := new(big.Int).Quo(variance.Num(), variance.Denom())
	return domain.Yen(whole.Sqrt(whole).Int64()), true
}

// Figures returns curve.mean, curve.sd, and both curves with their TVaR at each
// standard period that the table can answer. A listed curve has only its losses.
func (t *Table) Figures() figure.Values {
	number := func(y domain.Yen) json.Number { return json.Number(strconv.FormatInt(int64(y), 10)) }
	values := figure.Values{}
	whole := !t.reach.Listed()
	if whole {
		values["curve.mean"] = number(t.Mean())
	}
	if sd, ok := t.Deviation(); ok && whole {
		values["curve.sd"] = number(sd)
	}
	for m, points := range t.points(StandardPeriods(), OEP, AEP) {
		for _, p := range points {
			values[Measure(m).Figure(p.Period)] = number(p.Loss)
			if whole {
				values[Measure(m).TVaRFigure(p.Period)] = number(p.TVaR)
			}
		}
	}
	return values
}

// MeanBeyond returns the expected annual loss from large events: those at or
// beyond the given period on t's occurrence curve. Each counts at its whole loss
// in net, which must be t itself or derive from it by scaling or mapping.
// A period longer than the table has no answer.
func (t *Table) MeanBeyond(period int64, net *Table) (domain.Yen, bool) {
	point, ok := t.At(OEP, period)
	if !ok {
		return 0, false
	}
	least := point.Loss
	if !point.Uncut(t.years).IsInt() {
		least++
	}
	if t.FromRates() && net.FromRates() {
		var sums rateSums
		for i, e := range t.rated {
			if e.Loss >= least {
				sums.add(e.Rate, net.rated[i].Loss)
			}
		}
		return sums.mean(), true
	}
	var total wide
	for _, sum := range eachBlock(t, func(sum *wide, s *scratch, i int) {
		other := borrowScratch()
		defer other.giveBack()
		kept := net.wholeEvents(i, other).Losses
		for j, loss := range t.wholeEvents(i, s).Losses {
			if loss >= least {
				sum.add(uint64(kept[j]))
			}
		}
	}) {
		total.merge(*sum)
	}
	return t.perYear(total), true
}
