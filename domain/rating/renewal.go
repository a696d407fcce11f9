package rating

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain/seismic"
)

// Law is the distribution of the interval between a source's earthquakes.
type Law string

// The renewal laws.
const (
	BrownianPassage Law = "bpt" // Brownian passage time: the inverse Gaussian
	Lognormal       Law = "lognormal"
	Poisson         Law = "poisson" // no memory, so the elapsed time does not matter
)

// Source is a fault that breaks again and again with one magnitude.
type Source struct {
	Name string
	seismic.Site
	Magnitude float64
	Law       Law
	// Interval is the mean, in years, and Aperiodicity its coefficient of variation.
	Interval, Aperiodicity float64
	// Elapsed is the years since its last earthquake.
	Elapsed float64
}

// Check returns what is wrong with the source.
func (s Source) Check() seismic.Problems {
	problems := s.Site.Check()
	problems.Within("magnitude", s.Magnitude, 0, 10)
	problems.Within("interval", s.Interval, 1, 100_000)
	if s.Law != Poisson {
		problems.Within("aperiodicity", s.Aperiodicity, 0.1, 1)
		problems.Within("elapsed", s.Elapsed, 0, 5*max(s.Interval, 1))
	}
	return problems
}

// survival is the probability that an interval is longer than t years.
func (s Source) survival(t float64) float64 {
	x, a := t/s.Interval, s.Aperiodicity
	below := distuv.UnitNormal.CDF
	if s.Law == Lognormal {
		variance := math.Log1p(a * a)
		return below(-(math.Log(x) + variance/2) / math.Sqrt(variance))
	}
	scale := a * math.Sqrt(x)
	return below((1-x)/scale) - math.Exp(2/(a*a))*below(-(1+x)/scale)
}

// Chance is what a unit of loss from one source costs in a year.
type Chance struct {
	// Term is the probability of its earthquake in the coming year.
	Term float64 `json:"term"`
	// WholeLife is the level premium, paid each year until that earthquake, that
	// is worth as much as the term premiums.
	WholeLife float64 `json:"whole_life"`
}

func (s Source) chance(interest float64) Chance {
	if s.Law == Poisson {
		p := -math.Expm1(-1 / s.Interval)
		return Chance{p, p}
	}
	var c Chance
	var claims, annuity float64
	now := s.survival(s.Elapsed)
	quiet, discount := 1.0, 1.0
	for year := 1.0; quiet*discount > 1e-10; year++ {
		stillQuiet := min(quiet, s.survival(s.Elapsed+year)/now)
		if year == 1 {
			c.Term = quiet - stillQuiet
		}
		claims += discount * (quiet - stillQuiet)
		annuity += discount * quiet
		quiet, discount = stillQuiet, discount/(1+interest)
	}
	c.WholeLife = claims / annuity
	return c
}

// renew returns each source's chance, and each cover's term and whole-life
// rates: the chances times its loss ratios, summed over the sources, unloaded.
func (b *Basis) renew(ctx context.Context, sources []Source, covers []cover) (bySource, byCover []Chance, err error) {
	byCover = make([]Chance, len(covers))
	for _, source := range sources {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		chance := source.chance(b.Interest)
		bySource = append(bySource, chance)
		for c := range covers {
			d := b.lossRatio(&covers[c], source.Site, source.Magnitude)
			byCover[c].Term += d * chance.Term
			byCover[c].WholeLife += d * chance.WholeLife
		}
	}
	return bySource, byCover, nil
}
