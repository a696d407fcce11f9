package seismic

import (
	"math"

	"github.com/isewan/isewan/domain/portable"
)

const (
	earthRadius = 6371.0
	radian      = math.Pi / 180
	kmPerDegree = earthRadius * radian
)

func sin(degrees float64) float64 { return portable.Sin(float64(degrees * radian)) }
func cos(degrees float64) float64 { return portable.Cos(float64(degrees * radian)) }

// vector is a direction from the centre of the earth, or a multiple of one.
type vector struct{ x, y, z float64 }

func (s Site) vector() vector {
	ring := cos(s.Latitude)
	return vector{float64(ring * cos(s.Longitude)), float64(ring * sin(s.Longitude)), sin(s.Latitude)}
}

func (a vector) dot(b vector) float64 { return float64(a.x*b.x) + float64(a.y*b.y) + float64(a.z*b.z) }

// chord2 is the squared straight distance between two points of the unit sphere.
func (a vector) chord2(b vector) float64 {
	x := a.x - b.x
	y := a.y - b.y
	z := a.z - b.z
	return float64(x*x) + float64(y*y) + float64(z*z)
}

// weightedSum returns p·a + q·b.
func weightedSum(p float64, a vector, q float64, b vector) vector {
	return vector{float64(p*a.x) + float64(q*b.x), float64(p*a.y) + float64(q*b.y), float64(p*a.z) + float64(q*b.z)}
}

// Distance returns the great-circle distance to another site.
func (s Site) Distance(to Site) float64 {
	return float64(2 * earthRadius * portable.Asin(min(1, math.Sqrt(s.vector().chord2(to.vector()))/2)))
}

// arc2 turns a squared chord into the squared great-circle distance, by the
// series of (2 asin(c/2))². The distance is within a millionth out to 3,000 km,
// and falls short only where no motion is left.
func arc2(c2 float64) float64 {
	series := 1 + float64(c2*(1.0/12+float64(c2*(1.0/90+float64(c2*(1.0/560))))))
	return float64(earthRadius * earthRadius * c2 * series)
}

// fault is a Plane laid out for measuring distances. The ground is flattened
// around the point above its centre, keeping distances and bearings from there.
type fault struct {
	// A site's dot products with along and down are its offsets, in km, along
	// the strike and down the dip.
	along, down           vector
	rise                  float64 // the offset up the dip of the ground above the centre
	halfLength, halfWidth float64
	// parts, if there are any, take the place of all that.
	parts []placedFault
}

func (f *fault) halfDiagonal() float64 {
	return math.Sqrt(float64(f.halfLength*f.halfLength) + float64(f.halfWidth*f.halfWidth))
}

func newFault(s *Scenario) *fault {
	east := vector{-sin(s.Longitude), cos(s.Longitude), 0}
	north := vector{float64(-sin(s.Latitude) * east.y), float64(sin(s.Latitude) * east.x), cos(s.Latitude)}
	toEast, toNorth := float64(earthRadius*sin(s.Plane.Strike)), float64(earthRadius*cos(s.Plane.Strike))
	flat := cos(s.Plane.Dip)
	return &fault{
		along:      weightedSum(toEast, east, toNorth, north),
		down:       weightedSum(toNorth*flat, east, -toEast*flat, north),
		rise:       float64(s.Depth * sin(s.Plane.Dip)),
		halfLength: float64(s.Plane.Length / 2),
		halfWidth:  float64(s.Plane.Width / 2),
	}
}

// nearer returns how much less the squared distance from a site to the plane is
// than that to its centre. c2 is the squared chord to the point above the centre.
func (f *fault) nearer(site vector, c2 float64) float64 {
	stretch := 1 + float64(c2*(1.0/6+float64(c2*(1.0/30+float64(c2*(1.0/140)))))) // angle over its sine
	along := math.Abs(float64(site.dot(f.along) * stretch))
	down := math.Abs(float64(site.dot(f.down)*stretch) - f.rise)
	// With a of an offset x taken up by the plane, x² − (x − a)² = a(2x − a).
	a, d := min(along, f.halfLength), min(down, f.halfWidth)
	return float64(a*(along+along-a)) + float64(d*(down+down-d))
}

// Outline returns the corners of the scenario's plane as seen from above, to
// the accuracy of a map, or nothing for a point source.
func (s *Scenario) Outline() []Site {
	if s.Plane == (Plane{}) {
		return nil
	}
	var corners []Site
	for _, side := range [...][2]float64{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}} {
		along, across := side[0]*s.Plane.Length, side[1]*s.Plane.Width*cos(s.Plane.Dip)
		north := float64(along*cos(s.Plane.Strike)) - float64(across*sin(s.Plane.Strike))
		east := float64(along*sin(s.Plane.Strike)) + float64(across*cos(s.Plane.Strike))
		corners = append(corners, Site{s.Latitude + north/kmPerDegree, s.Longitude + east/kmPerDegree/cos(s.Latitude)})
	}
	return corners
}
