// Package seismic gives the earthquake risk curve of a portfolio. Each facility
// falls into a category with a loss function; an attenuation relation carries
// each scenario's motion to each facility; and the facilities' losses, added up,
// make an event table with rates.
//
// Recorded runs are repeated bit for bit, so the arithmetic keeps to the rules
// of package portable. Acceleration is in cm/s², velocity in cm/s, distance and
// depth in km, and angles in degrees.
package seismic

import (
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
)

// Both attenuation relations grow without bound with depth. Earthquakes below
// MaxDepth are left out, and the depth term stops growing at DepthCap.
const (
	DepthCap = 100
	MaxDepth = 200
)

// MaxScenarios bounds the scenarios of one run, and their number times the
// samples of each.
const MaxScenarios = 2_000_000

// Kanto names the scenario that repeats the earthquake of 1923.
const Kanto = "kanto-1923"

// Setting is the tectonic setting of an earthquake.
type Setting uint8

// The settings. Their numbers are stored in books.
const (
	Crustal Setting = iota
	Interface
	Intraslab
)

func (s Setting) String() string { return [...]string{"crustal", "interface", "intraslab"}[s] }

// Site is a place on the ground.
type Site struct{ Latitude, Longitude float64 }

// Scenario is one possible earthquake.
type Scenario struct {
	ID string
	// Site and Depth give the hypocentre, or the centre of the Plane.
	Site
	Depth     float64
	Magnitude float64
	// Rate is the expected number of occurrences in a year.
	Rate    float64
	Setting Setting
	Plane   Plane
	// Rupture, if there is one, takes the place of Plane.
	Rupture *Rupture
	// Renewal, if there is one, makes the rate depend on the date: see Renew.
	Renewal *Renewal
}

// Plane is a rectangular fault. The zero Plane is a point source.
type Plane struct {
	// Strike is clockwise from north. The plane dips to the right of it.
	Strike, Dip   float64
	Length, Width float64
}

// Problems collects what is wrong with one input row. Each message's place
// names the column.
type Problems []domain.Message

// add notes a problem in a column.
func (p *Problems) add(column string, problem domain.Message) {
	*p = append(*p, problem.At(domain.Place{Column: column}))
}

// Within notes a problem unless low ≤ value ≤ high.
func (p *Problems) Within(column string, value, low, high float64) {
	if !(low <= value && value <= high) {
		p.add(column, domain.Say("seismic.out_of_range", decimal("value", value), decimal("low", low), decimal("high", high)))
	}
}

func decimal(name string, value float64) domain.Arg {
	return domain.Text(name, strconv.FormatFloat(value, 'g', 10, 64))
}

// Check returns what is wrong with the site. Every longitude of Japan is above
// 90, so a swap always shows.
func (s Site) Check() (problems Problems) {
	if s.Latitude > 90 && s.Latitude <= 180 && s.Longitude >= -90 && s.Longitude <= 90 {
		problems.add("latitude", domain.Say("seismic.swapped", decimal("latitude", s.Latitude), decimal("longitude", s.Longitude)))
		return problems
	}
	problems.Within("latitude", s.Latitude, -90, 90)
	problems.Within("longitude", s.Longitude, -180, 360)
	return problems
}

// Check returns what is wrong with the scenario.
func (s *Scenario) Check() Problems {
	problems := s.Site.Check()
	problems.Within("depth", s.Depth, 0, 800)
	problems.Within("magnitude", s.Magnitude, 0, 10)
	if s.Rate < 0 {
		problems.add("rate", domain.Say("seismic.negative_rate", decimal("value", s.Rate)))
	} else {
		problems.Within("rate", s.Rate, 0, 1000)
	}
	if s.Renewal != nil {
		problems = append(problems, s.Renewal.Check()...)
	}
	if s.Rupture != nil {
		problems = append(problems, s.Rupture.check()...)
	}
	if s.Plane == (Plane{}) {
		return problems
	}
	problems.Within("strike", s.Plane.Strike, 0, 360)
	problems.Within("dip", s.Plane.Dip, 0, 90)
	problems.Within("length", s.Plane.Length, 0.1, 1500)
	problems.Within("width", s.Plane.Width, 0.1, 400)
	// Half a kilometre allows for dimensions given in round numbers.
	if rise := float64(s.Plane.Width / 2 * sin(s.Plane.Dip)); len(problems) == 0 && rise > s.Depth+0.5 {
		problems.add("depth", domain.Say("seismic.plane_above_ground", domain.Text("least", strconv.FormatFloat(rise, 'f', 1, 64))))
	}
	return problems
}

// Shallow returns the scenarios no deeper than MaxDepth, and counts those it
// left out and those it kept that lie below DepthCap.
func Shallow(all []Scenario) (kept []Scenario, leftOut, capped int) {
	for i := range all {
		switch depth := all[i].Depth; {
		case depth > MaxDepth:
			leftOut++
		case depth > DepthCap:
			capped++
		}
	}
	if leftOut == 0 {
		return all, 0, capped
	}
	return slices.DeleteFunc(slices.Clone(all), func(s Scenario) bool { return s.Depth > MaxDepth }), leftOut, capped
}
