package seismic

import (
	"math"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Zone is an area in which earthquakes are equally likely everywhere, with
// log10 N = A − B M of them a year at magnitude M or more (Gutenberg and Richter).
type Zone struct {
	ID                         string
	Outline                    []Site
	Depth                      float64
	Setting                    Setting
	A, B                       float64
	MinMagnitude, MaxMagnitude float64
	// Count is the number of scenarios that stand for the zone.
	Count int
	// PlanesFrom is the magnitude from which its earthquakes have planes. With 0 they are all points.
	PlanesFrom float64
}

// Check returns what is wrong with the zone.
func (z *Zone) Check() (problems Problems) {
	for _, corner := range z.Outline {
		if wrong := corner.Check(); len(wrong) > 0 {
			problems.add("outline", wrong[0])
			break
		}
	}
	if len(problems) == 0 && !z.hasArea() {
		problems.add("outline", domain.Say("seismic.bad_outline"))
	}
	problems.Within("depth", z.Depth, 0, 800)
	problems.Within("b", z.B, 0.1, 3)
	problems.Within("min_magnitude", z.MinMagnitude, 3, 9.9)
	problems.Within("max_magnitude", z.MaxMagnitude, z.MinMagnitude+0.1, 10)
	problems.Within("a", z.A, -10, 3+float64(z.B*z.MinMagnitude))
	problems.Within("planes_from", z.PlanesFrom, 0, 10)
	problems.Within("scenarios", float64(z.Count), 1, MaxScenarios)
	return problems
}

// hasArea reports whether the outline covers enough of its bounding box for
// scenarios to be placed in it.
func (z *Zone) hasArea() bool {
	if len(z.Outline) < 3 || len(z.Outline) > 200 {
		return false
	}
	const trials = 2000
	points, inside := z.points(), 0
	for range trials {
		inside += oneIf(z.holds(points()))
	}
	return inside >= trials/100
}

// points returns a sequence that fills the zone's bounding box evenly by area:
// the additive recurrence on the plastic number.
func (z *Zone) points() func() Site {
	low, high := z.Outline[0], z.Outline[0]
	for _, c := range z.Outline {
		low = Site{min(low.Latitude, c.Latitude), min(low.Longitude, c.Longitude)}
		high = Site{max(high.Latitude, c.Latitude), max(high.Longitude, c.Longitude)}
	}
	south, north := sin(low.Latitude), sin(high.Latitude)
	u, v := 0.5, 0.5
	return func() Site {
		_, u = math.Modf(u + 0.7548776662466927)
		_, v = math.Modf(v + 0.5698402909980532)
		latitude := portable.Asin(south+float64(u*(north-south))) / radian
		return Site{round(latitude, 1e4), round(low.Longitude+float64(v*(high.Longitude-low.Longitude)), 1e4)}
	}
}

func round(x, scale float64) float64 { return math.Round(float64(x*scale)) / scale }

// holds reports whether a site is inside the outline, by the even-odd rule.
func (z *Zone) holds(s Site) (inside bool) {
	a := z.Outline[len(z.Outline)-1]
	for _, b := range z.Outline {
		if (a.Latitude > s.Latitude) != (b.Latitude > s.Latitude) &&
			s.Longitude < a.Longitude+(s.Latitude-a.Latitude)*(b.Longitude-a.Longitude)/(b.Latitude-a.Latitude) {
			inside = !inside
		}
		a = b
	}
	return inside
}

// Scenarios cuts the magnitudes of a checked zone into Count equal steps, and
// gives each step one scenario with the rate of that step. Large earthquakes,
// which make the tail, so get as many scenarios as small ones.
func (z *Zone) Scenarios() []Scenario {
	magnitude := func(step float64) float64 {
		return z.MinMagnitude + (z.MaxMagnitude-z.MinMagnitude)*step/float64(z.Count)
	}
	atLeast := func(m float64) float64 { return portable.Exp(float64(math.Ln10 * (z.A - float64(z.B*m)))) }
	scenarios, points := make([]Scenario, z.Count), z.points()
	for i := range scenarios {
		site, step := points(), float64(i)
		for !z.holds(site) {
			site = points()
		}
		scenarios[i] = Scenario{
			ID: z.ID + "-" + strconv.Itoa(i+1), Site: site, Depth: z.Depth, Setting: z.Setting,
			Magnitude: round(magnitude(step+0.5), 1e4),
			Rate:      portable.Round10(float64(atLeast(magnitude(step))) - float64(atLeast(magnitude(step+1)))),
		}
		if z.PlanesFrom > 0 && scenarios[i].Magnitude >= z.PlanesFrom {
			scenarios[i].Plane = z.plane(scenarios[i].Magnitude, i)
		}
	}
	return scenarios
}

// plane returns a rectangle of 10^(M − 4) km², which is Utsu's rule. In the crust it is upright, no wider than the
// ground above and below it allows, and turned by the golden angle from the one before. On a plate it is a level square.
func (z *Zone) plane(magnitude float64, number int) Plane {
	area := portable.Exp(float64(math.Ln10 * (min(magnitude, 9) - 4)))
	side := max(round(math.Sqrt(area), 1), 1)
	if z.Setting != Crustal {
		return Plane{Length: side, Width: side}
	}
	width := max(min(side, 2*z.Depth), 1)
	return Plane{Strike: float64(number * 137 % 180), Dip: 90, Length: min(max(round(area/width, 1), 1), 1500), Width: width}
}

// Expand returns the scenarios of all the zones. A total above 0 scales the
// zones' counts to make about that many.
func Expand(zones []Zone, total int) ([]Scenario, error) {
	given := 0
	for i := range zones {
		given += zones[i].Count
	}
	if total <= 0 {
		total = given
	}
	if total > MaxScenarios {
		return nil, domain.Refuse("seismic.too_many_scenarios", domain.Count("count", total), domain.Count("limit", MaxScenarios))
	}
	scenarios := make([]Scenario, 0, total)
	for _, z := range zones {
		z.Count = max(1, (z.Count*total+given/2)/given)
		scenarios = append(scenarios, z.Scenarios()...)
	}
	return scenarios, nil
}
