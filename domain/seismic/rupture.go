package seismic

import (
	"math"

	"github.com/isewan/isewan/domain"
)

// Rupture is several planes that break in one earthquake. Distance is to the nearest of them.
type Rupture struct{ Parts []Part }

// Part is one plane of a Rupture, with the place and depth of its centre.
type Part struct {
	Site
	Depth float64
	Plane Plane
}

const maxParts = 2000

// FromCorner returns a plane that is given by the starting corner of its top edge.
func FromCorner(corner Site, top float64, plane Plane) Part {
	along, across := plane.Length/2, float64(plane.Width/2*cos(plane.Dip))
	north := float64(along*cos(plane.Strike)) - float64(across*sin(plane.Strike))
	east := float64(along*sin(plane.Strike)) + float64(across*cos(plane.Strike))
	latitude := corner.Latitude + north/kmPerDegree
	longitude := corner.Longitude + east/kmPerDegree/cos((corner.Latitude+latitude)/2)
	return Part{Site{round(latitude, 1e4), round(longitude, 1e4)}, round(top+float64(plane.Width/2*sin(plane.Dip)), 1e4), plane}
}

// Parts returns the scenario's planes, of which a point source has none.
func (s *Scenario) Parts() []Part {
	switch {
	case s.Rupture != nil:
		return s.Rupture.Parts
	case s.Plane != Plane{}:
		return []Part{{s.Site, s.Depth, s.Plane}}
	}
	return nil
}

// SetParts gives the scenario one or more planes, and moves it to their centre by area.
func (s *Scenario) SetParts(parts ...Part) {
	if len(parts) == 1 {
		s.Site, s.Depth = parts[0].Site, parts[0].Depth
		s.Plane, s.Rupture = parts[0].Plane, nil
		return
	}
	var area, latitude, longitude, depth float64
	for _, p := range parts {
		weight := float64(p.Plane.Length * p.Plane.Width)
		area += weight
		latitude += float64(weight * p.Latitude)
		longitude += float64(weight * p.Longitude)
		depth += float64(weight * p.Depth)
	}
	s.Site, s.Depth = Site{round(latitude/area, 1e4), round(longitude/area, 1e4)}, round(depth/area, 1e4)
	s.Plane, s.Rupture = Plane{}, &Rupture{parts}
}

func (s *Scenario) isPoint() bool { return s.Plane == Plane{} && s.Rupture == nil }

func (p Part) scenario() *Scenario { return &Scenario{Site: p.Site, Depth: p.Depth, Plane: p.Plane} }

// Outline returns the corners of the plane as seen from above, to the accuracy of a map.
func (p Part) Outline() []Site { return p.scenario().Outline() }

func (r *Rupture) check() (problems Problems) {
	if len(r.Parts) == 0 || len(r.Parts) > maxParts {
		problems.add("part", domain.Say("seismic.too_many_parts", domain.Count("limit", maxParts)))
	}
	for _, part := range r.Parts {
		if len(problems) == 0 {
			problems = part.scenario().Check()
		}
	}
	return problems
}

// placedFault is one plane of a rupture, laid out for measuring distances.
type placedFault struct {
	fault
	centre vector
	depth2 float64
}

// newRupture lays out a scenario's parts, and returns how far from its centre any point of them can lie.
func newRupture(s *Scenario) (f *fault, extent float64) {
	f = new(fault)
	for _, part := range s.Rupture.Parts {
		placed := placedFault{*newFault(part.scenario()), part.vector(), part.Depth * part.Depth}
		f.parts = append(f.parts, placed)
		extent = max(extent, s.Distance(part.Site)+math.Abs(part.Depth-s.Depth)+placed.halfDiagonal())
	}
	return f, extent
}

// nearestPart returns the squared distance from a site to the nearest of the fault's parts.
func (f *fault) nearestPart(site vector) float64 {
	nearest := math.Inf(1)
	for i := range f.parts {
		p := &f.parts[i]
		c2 := p.centre.chord2(site)
		nearest = min(nearest, arc2(c2)+p.depth2-p.nearer(site, c2))
	}
	return max(nearest, 0)
}
