// Package rating gives earthquake premium rates from history, after Wakuri and
// Yasuhara, "Earthquake Insurance in Japan" (13th ASTIN Colloquium). Each past
// earthquake is set loose on today's districts, and the loss is spread over the
// years of the record.
//
// Rates are shares of the sum insured for one year. Nothing here is recorded or
// replayed, so the arithmetic is plain floating point.
package rating

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// maxIntensity caps Kawasumi's formula, which grows without bound near the epicentre.
const maxIntensity = 7

// intensity is Kawasumi's, at a distance in km from the epicentre.
func intensity(magnitude, distance float64) float64 {
	if distance >= 100 {
		return min(maxIntensity, 2*magnitude-0.307-0.00183*distance-4.605*math.Log10(distance))
	}
	return min(maxIntensity, 2*magnitude-4.032-0.01668*distance-2*math.Log10(distance))
}

// seismicCoefficient is K, the horizontal acceleration as a share of gravity.
func seismicCoefficient(intensity float64) float64 { return 0.258163 * math.Pow(10, 0.5*intensity-3) }

// Class is a construction class. The paper gives no values for any of this.
type Class struct {
	Name string
	// The share that collapses at seismic coefficient K is s = Φ((K − K0)/Sigma).
	K0, Sigma float64
	// The share of the rest that burns is α = Spread × the district's density × s, at most 1.
	Spread float64
}

// Check returns what is wrong with the class.
func (c Class) Check() (problems seismic.Problems) {
	problems.Within("k0", c.K0, 0.01, 10)
	problems.Within("sigma", c.Sigma, 0.001, 10)
	problems.Within("spread", c.Spread, 0, 1000)
	return problems
}

// FindClass returns the class of a structure, however it is spelled, or else the class named "*".
func FindClass(classes []Class, structure string) (Class, bool) {
	for _, name := range []string{seismic.Structure.Name(structure), "*"} {
		if i := slices.IndexFunc(classes, func(c Class) bool { return c.Name == name }); i >= 0 {
			return classes[i], true
		}
	}
	return Class{}, false
}

// ClassNames lists the classes as the argument {choices} of a message.
func ClassNames(classes []Class) domain.Arg {
	names := make([]string, len(classes))
	for i, c := range classes {
		names[i] = c.Name
	}
	return domain.Text("choices", strings.Join(names, ", "))
}

// Washout says that an earthquake of at least Magnitude, within Distance km,
// washes away Share of what still stands on the coast.
type Washout struct{ Magnitude, Distance, Share float64 }

// Check returns what is wrong with the washout.
func (w Washout) Check() (problems seismic.Problems) {
	problems.Within("magnitude", w.Magnitude, 0, 10)
	problems.Within("distance", w.Distance, 0, 20_000)
	problems.Within("share", w.Share, 0, 1)
	return problems
}

// District is a place that is rated as one point.
type District struct {
	Name string
	seismic.Site
	// Density is that of its buildings, with 1 for a typical district.
	Density float64
	// Coastal is the share of its sums insured that counts as on the coast.
	Coastal float64
}

// Check returns what is wrong with the district.
func (d District) Check() seismic.Problems {
	problems := d.Site.Check()
	problems.Within("density", d.Density, 0, 100)
	problems.Within("coastal", d.Coastal, 0, 1)
	return problems
}

// lossRatio is d = s + (1 − s)α + (1 − s)(1 − α)β: each hazard acts on what the
// earlier ones left.
func (b *Basis) lossRatio(on *cover, epicentre seismic.Site, magnitude float64) float64 {
	distance := on.Distance(epicentre)
	collapsed := on.Class.collapsed(seismicCoefficient(intensity(magnitude, distance)))
	burnt := min(1, on.Class.Spread*on.Density*collapsed)
	washed := 0.0
	for _, w := range b.Washouts {
		if magnitude >= w.Magnitude && distance <= w.Distance {
			washed = max(washed, w.Share*on.Coastal)
		}
	}
	return collapsed + (1-collapsed)*burnt + (1-collapsed)*(1-burnt)*washed
}

func (c Class) collapsed(coefficient float64) float64 {
	return distuv.UnitNormal.CDF((coefficient - c.K0) / c.Sigma)
}
