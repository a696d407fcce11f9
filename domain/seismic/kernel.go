package seismic

import (
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// A run visits only the pairs of facility and scenario that can have a loss.
// Facilities are sorted into tiles of near neighbours; a tile picks out the
// scenarios that reach it, and each of its facilities those that reach itself.
// A pair passed over has a loss of exactly nil, and losses are added in whole
// yen, so neither the tiling nor the order of work can change a result.

const tileSize = 32

// source is a scenario made ready for one band of periods.
type source struct {
	decay
	depth2, rate float64
	fault        *fault
	scenario     int
}

// footprint says where a source is and how far it does damage, as a chord of the
// unit sphere. It is kept apart from the source to make scanning cheap.
type footprint struct {
	vector
	reach float64
}

// field is the scenarios made ready for one band: point sources, then planes.
type field struct {
	footprints []footprint
	sources    []source
}

// newField prepares scenarios for sites that an ln motion of floor does not harm.
func newField(
	ctx context.Context, runner portable.Runner, scenarios []Scenario, motion func(*Scenario) decay, floor float64,
) (*field, error) {
	order := make([]int32, 0, len(scenarios))
	for _, planes := range [...]bool{false, true} {
		for i := range scenarios {
			if scenarios[i].isPoint() != planes {
				order = append(order, int32(i))
			}
		}
	}
	const block = 1024
	f := &field{make([]footprint, len(order)), make([]source, len(order))}
	return f, runner.Run(ctx, (len(order)+block-1)/block, func(_, b int) error {
		for at := b * block; at < min((b+1)*block, len(order)); at++ {
			s := &scenarios[order[at]]
			f.footprints[at], f.sources[at] = newSource(int(order[at]), s, motion(s), floor)
		}
		return nil
	})
}

// nowhere is the footprint of a source that harms nothing: far off the sphere, with no reach.
var nowhere = footprint{vector: vector{x: 100}}

func newSource(index int, s *Scenario, d decay, floor float64) (footprint, source) {
	src := source{decay: d, depth2: s.Depth * s.Depth, rate: s.Rate, scenario: index}
	reach := math.Inf(1)
	if !math.IsInf(floor, -1) {
		reach = d.reach(floor)
	}
	var extent float64
	switch {
	case s.Rupture != nil:
		src.fault, extent = newRupture(s)
	case s.Plane != Plane{}:
		src.fault = newFault(s)
		extent = src.fault.halfDiagonal()
	}
	reach += extent
	// A chord is shorter than its arc, and the added 10 m covers rounding.
	if over := float64(reach*reach) - src.depth2; over > 0 {
		return footprint{s.vector(), (math.Sqrt(over) + 0.01) / earthRadius}, src
	}
	return nowhere, src
}

// distance2 returns the squared distance to a site, given the squared chord to it.
func (s *source) distance2(site vector, c2 float64) float64 {
	switch {
	case s.fault == nil:
		return arc2(c2) + s.depth2
	case s.fault.parts != nil:
		return s.fault.nearestPart(site)
	}
	return max(arc2(c2)+s.depth2-s.fault.nearer(site, c2), 0)
}

// octet is eight point sources side by side, for the vector kernel.
type octet struct{ x, y, z, reach2, depth2, level, spread, near, absorb [8]float64 }

// worker is one thread's sums and scratch space.
type worker struct {
	losses []domain.Yen // by scenario, or by outcome

	// footprints and sources are those that may reach the tile, with reach squared.
	footprints []footprint
	sources    []source
	octets     []octet // the first of them again, if the processor has vectors
	hit        []int32
	values     []float64
	scratch    column
}

func newWorker(scenarios, sums int) *worker {
	return &worker{losses: make([]domain.Yen, sums), hit: make([]int32, scenarios)}
}

// oneIf is 1 if the condition holds, and compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// pickSources finds the sources that may reach any of the sites.
func (w *worker) pickSources(f *field, sites []vector) {
	low, high := sites[0], sites[0]
	for _, s := range sites {
		low = vector{min(low.x, s.x), min(low.y, s.y), min(low.z, s.z)}
		high = vector{max(high.x, s.x), max(high.y, s.y), max(high.z, s.z)}
	}
	centre, radius := weightedSum(0.5, low, 0.5, high), 0.0
	for _, s := range sites {
		radius = max(radius, math.Sqrt(centre.chord2(s)))
	}
	near, n := w.hit[:len(f.footprints)], 0
	for i := range f.footprints {
		b := &f.footprints[i]
		near[n] = int32(i)
		n += oneIf(b.chord2(centre) <= (b.reach+radius)*(b.reach+radius))
	}
	w.footprints, w.sources = slices.Grow(w.footprints[:0], n)[:n], slices.Grow(w.sources[:0], n)[:n]
	for i, at := range near[:n] {
		b := &f.footprints[at]
		w.footprints[i], w.sources[i] = footprint{b.vector, b.reach * b.reach}, f.sources[at]
	}
	w.values, w.octets = slices.Grow(w.values[:0], n), slices.Grow(w.octets[:0], n/8)
	for first := 0; hasVectors && first+8 <= n && w.sources[first+7].fault == nil; first += 8 {
		w.octets = w.octets[:len(w.octets)+1]
		o := &w.octets[len(w.octets)-1]
		for i := range 8 {
			b, s := &w.footprints[first+i], &w.sources[first+i]
			o.x[i] = b.x
			o.y[i] = b.y
			o.z[i] = b.z
			o.reach2[i] = b.reach
			o.depth2[i] = s.depth2
			o.level[i] = s.level
			o.spread[i] = s.spread
			o.near[i] = s.near
			o.absorb[i] = s.absorb
		}
	}
}

// shake returns the worker's sources that reach a site of the tile for
// which they were picked, and the ln median motion from each.
func (w *worker) shake(site vector) (hit []int32, logMotions []float64) {
	footprints, sources := w.footprints, w.sources
	hit, values := w.hit[:len(footprints)], w.values[:len(footprints)]
	n := 0
	if len(w.octets) > 0 {
		n = shakeOctets(&w.octets[0], len(w.octets), &site, &hit[0], &values[0])
	}
	done := n
	for i := 8 * len(w.octets); i < len(footprints); i++ {
		b := &footprints[i]
		c2 := b.chord2(site)
		hit[n], values[n] = int32(i), c2
		n += oneIf(c2 <= b.reach)
	}
	hit, values = hit[done:n], values[done:n]
	// Short loops, one step each, let the processor overlap many pairs.
	for i, c2 := range values {
		s := &sources[hit[i]]
		r2 := arc2(c2) + s.depth2
		if s.fault != nil {
			r2 = s.distance2(site, c2)
		}
		values[i] = math.Sqrt(r2)
	}
	for i, distance := range values {
		s := &sources[hit[i]]
		values[i] = s.level - float64(s.spread*quickLog(distance+s.near)) - float64(s.absorb*distance) // logMotion, inlined
	}
	return w.hit[:n], w.values[:n]
}

// vulnerability is a category's loss function, of either kind.
type vulnerability struct {
	tree  *tabulated
	given *polyline
	// thresholds and correlation are for sampling, and only a tree has them.
	thresholds  []column
	correlation float64
}

func (v *vulnerability) floor() float64 {
	if v.tree != nil {
		return v.tree.floor()
	}
	return v.given.floor()
}

// payments replaces each ln median motion by the expected payment.
func (v *vulnerability) payments(cover *terms, values []float64, scratch *column) {
	if v.tree == nil {
		for hasVectors && len(values) >= 8 {
			values = values[8*payPolyline(v.given, cover, &values[0], len(values)/8):]
			stuck := min(8, len(values))
			v.given.payments(*cover, values[:stuck])
			values = values[stuck:]
		}
		v.given.payments(*cover, values)
		return
	}
	expected, factor := v.tree.expected(cover, scratch)
	if hasVectors && len(values) >= 8 {
		payTree(expected, factor, &values[0], len(values)/8)
		values = values[len(values)&^7:]
	}
	for i, logMotion := range values {
		values[i] = float64(factor * expected.at(locate(logMotion)))
	}
}

// addPayments adds one facility's payments to the scenarios' losses, and returns its
// mean annual loss.
func (w *worker) addPayments(hit []int32, payments []float64) (mean float64) {
	sources, losses := w.sources, w.losses
	hit = hit[:len(payments)]
	for i, paid := range payments {
		s := &sources[hit[i]]
		losses[s.scenario] += wholeYen(paid)
		mean += float64(s.rate * paid)
	}
	return mean
}

func wholeYen(amount float64) domain.Yen { return domain.Yen(amount + 0.5) }

// tile reorders facilities so that each run of tileSize is compact, by halving
// them across their longer side again and again.
func tile(facilities []facility) {
	if len(facilities) <= tileSize {
		return
	}
	south, west := facilities[0].latitude, facilities[0].longitude
	north, east := south, west
	for i := range facilities {
		f := &facilities[i]
		south, north = min(south, f.latitude), max(north, f.latitude)
		west, east = min(west, f.longitude), max(east, f.longitude)
	}
	// In Japan a degree of longitude is about four fifths of one of latitude.
	byLatitude := 5*(int64(north)-int64(south)) > 4*(int64(east)-int64(west))
	half := (len(facilities)/tileSize + 1) / 2 * tileSize
	split(facilities, half, func(f *facility) int32 {
		if byLatitude {
			return int32(f.latitude)
		}
		return int32(f.longitude)
	})
	tile(facilities[:half])
	tile(facilities[half:])
}

// split moves the k facilities with the least keys to the front (Hoare's Find).
func split(facilities []facility, k int, key func(*facility) int32) {
	for low, high := 0, len(facilities)-1; low < high; {
		// A pivot from a scrambled place keeps ordered input from taking quadratic time.
		scrambled := uint64(low*31+high) * 0x9e3779b97f4a7c15 >> 32
		pivot := key(&facilities[low+int(scrambled%uint64(high-low+1))])
		i, j := low, high
		for i <= j {
			for key(&facilities[i]) < pivot {
				i++
			}
			for key(&facilities[j]) > pivot {
				j--
			}
			if i <= j {
				facilities[i], facilities[j] = facilities[j], facilities[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
