package seismic

import (
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Horizon is the span, in years, of the chances that the national hazard map gives.
const Horizon = 30

// Renewal is the clock of a fault whose chance of breaking grows with the time since it last did, by the law of
// Brownian passage time. Scenarios with equal Renewals are the ways in which one fault can break.
type Renewal struct {
	Fault string
	// Interval is the mean, in years, and Aperiodicity its coefficient of variation.
	Interval, Aperiodicity float64
	// Last is the year of its last earthquake, such as 1946.97, and negative before the common era.
	Last float64
}

// Check returns what is wrong with the renewal.
func (r Renewal) Check() (problems Problems) {
	problems.Within("interval", r.Interval, Horizon, 1_000_000)
	problems.Within("aperiodicity", r.Aperiodicity, 0.1, 1)
	problems.Within("last_event", r.Last, -1_000_000, 2200)
	return problems
}

// survival is the probability that an interval is longer than t years.
func (r Renewal) survival(t float64) float64 {
	root, a := math.Sqrt(t/r.Interval), r.Aperiodicity
	return portable.NormalCDF((1/root-root)/a) - float64(portable.Exp(2/(a*a))*portable.NormalCDF(-(root+1/root)/a))
}

// Chance returns the probability that the fault breaks within the Horizon after a year, which is not before Last.
func (r Renewal) Chance(year float64) float64 {
	// Long before eight intervals the chance has levelled off, and beyond them the survival underflows.
	elapsed := min(max(year-r.Last, 0.01), 8*r.Interval)
	return max(0, 1-r.survival(elapsed+Horizon)/r.survival(elapsed))
}

// Year returns the start of a day as a year with a fraction.
func Year(on domain.Date) float64 {
	day := on.Time()
	return float64(day.Year()) + float64(day.YearDay()-1)/365.25
}

// Renew turns the long-term rates of the scenarios that have a Renewal into those of a date: the fault's chance within
// the Horizon, spread evenly over it. A fault that broke after the date keeps its long-term rate, and loses its Renewal.
func Renew(scenarios []Scenario, on domain.Date) {
	year := Year(on)
	for i := range scenarios {
		switch s := &scenarios[i]; {
		case s.Renewal == nil:
		case year < s.Renewal.Last:
			s.Renewal = nil
		default:
			s.Rate = portable.Round10(s.Rate * s.Renewal.Interval * s.Renewal.Chance(year) / Horizon)
		}
	}
}
