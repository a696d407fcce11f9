package windflood

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
)

// Each purpose has its own range of a seed's streams.
const (
	yearStreams uint64 = iota << 56
	resampleStreams
	eventStreams
	trialStreams
)

// blockEvents is the most events that a block of simulated years is expected to hold.
const blockEvents = 1 << 14

// A sampler draws the company's loss from an event, in yen.
type sampler struct {
	copula        *copula
	margins       []margin
	vulnerability vulnerability
	maxLoss       float64
	// zeros is the power of ten to which a loss table rounds these losses.
	zeros int
}

// A margin turns a line's −ln U into its loss.
type margin struct {
	stretch float64 // puts the corner at the threshold on a power of two
	loss    *spline // of the stretched argument
}

func newSampler(f Fit, o Options, unit domain.Yen) *sampler {
	s := &sampler{
		copula: newCopula(len(f.Lines), f.inverseTheta(o.Dependence)), vulnerability: o.vulnerability(), maxLoss: float64(o.MaxLoss),
	}
	var smallest float64
	for _, line := range f.Lines {
		yenPerUnit := o.share(line.Line) * float64(unit)
		s.margins = append(s.margins, newMargin(line, yenPerUnit))
		smallest = portable.MulAdd(line.Beta, yenPerUnit, smallest)
	}
	// The smallest event keeps five digits, and MaxLoss all of its own. That nearly halves the table.
	for step := domain.Yen(10); float64(step)*1e4 <= min(smallest, s.maxLoss) && o.MaxLoss%step == 0; step *= 10 {
		s.zeros++
	}
	return s
}

func newMargin(s Severity, yenPerUnit float64) margin {
	stretch, above := 1.0, s.above()
	if above > 0 && above < 1 {
		fraction, _ := math.Frexp(-portable.Log1p(-above))
		stretch = 1 / fraction
	}
	// The ceiling is far above any MaxLoss, and keeps the wildest resampled tail finite.
	const ceiling = 1e100
	return margin{stretch, newSpline(64, func(x float64) float64 {
		return float64(yenPerUnit * min(s.quantile(-portable.Expm1(-x/stretch), above), ceiling))
	})}
}

// draw fills at most a batch of losses, and returns how many were cut to the most that an event can cost.
// Unless divide is nil, it is shown each event's fitted loss on the first line, on the first two, and so on.
func (s *sampler) draw(stream *portable.Stream, room *scratch, losses []float64, divide func(upTo [][]float64)) (capped int) {
	for len(room.upTo) < len(s.margins) {
		room.upTo = append(room.upTo, make([]float64, batch))
	}
	room.upTo[len(s.margins)-1] = losses
	earlier := noOffsets[:]
	s.copula.draw(stream, room, len(losses), func(line int, xs []float64) {
		room.upTo[line] = room.upTo[line][:len(xs)]
		s.margins[line].loss.evaluate(room.upTo[line], earlier, xs, s.margins[line].stretch)
		earlier = room.upTo[line]
	})
	if divide != nil {
		divide(room.upTo)
	}
	s.vulnerability.apply(stream, losses)
	return clip(losses, s.maxLoss)
}

// clip brings losses within 0 to most, and returns how many were above it.
func clip(losses []float64, most float64) (above int) {
	limit := math.Float64bits(most)
	for i, loss := range losses {
		if math.Float64bits(loss) <= limit { // as integers, negative floats are beyond every positive one
			continue
		}
		losses[i] = 0
		if loss > most {
			losses[i] = most
			above++
		}
	}
	return above
}

// vulnerability is the factor between the fitted loss of an event and what it costs: normal, about 1.
type vulnerability struct{ mean, deviation float64 }

func (o Options) vulnerability() vulnerability {
	switch o.Vulnerability {
	case Loaded:
		return vulnerability{mean: portable.MulAdd(portable.NormalQuantile(o.Percentile/100), o.VulnerabilityCV, 1)}
	case Drawn:
		return vulnerability{mean: 1, deviation: o.VulnerabilityCV}
	}
	return vulnerability{mean: 1}
}

func (v vulnerability) apply(stream *portable.Stream, losses []float64) {
	switch {
	case v.deviation > 0:
		for i := range losses {
			losses[i] *= portable.MulAdd(stream.Normal(), v.deviation, v.mean)
		}
	case v.mean != 1:
		for i := range losses {
			losses[i] *= v.mean
		}
	}
}

// Simulation is a model's simulated years.
type Simulation struct {
	Table *curve.Table
	// capped counts the events that were cut to MaxLoss.
	capped int64
}

// simulate draws o.Years years. Several fits take equal stretches of them in turn. segments has one for each line, or is nil.
func simulate(
	ctx context.Context, fits []Fit, o Options, unit domain.Yen, segments []curve.Segment, progress func(done, total int),
) (Simulation, error) {
	blockYears := (o.Years + int64(len(fits)) - 1) / int64(len(fits))
	prepare := func(block int64) (*eventCounts, *sampler) {
		return newEventCounts(fits[block]), newSampler(fits[block], o, unit)
	}
	if len(fits) == 1 {
		years, events := prepare(0)
		prepare = func(int64) (*eventCounts, *sampler) { return years, events }
		blockYears = blockEvents / int64(math.Ceil(fits[0].Rate))
	}
	type room struct {
		scratch
		years  []int32
		losses [batch]float64
	}
	rooms := sync.Pool{New: func() any { return new(room) }}
	var done, capped atomic.Int64
	table, err := curve.GenerateDivided(ctx, o.Years, blockYears, segments, func(b *curve.Block) {
		r := rooms.Get().(*room)
		defer rooms.Put(r)
		counts, sampler := prepare(b.Index)
		stream, length := portable.NewStream(o.Seed, yearStreams|uint64(b.Index)), b.Last-b.First+1
		r.years = counts.draw(stream, &r.scratch, int(length), r.years)
		b.Zeros = sampler.zeros
		var divide func([][]float64)
		if len(segments) > 1 {
			divide = b.Divide
		}
		cut, perYen := 0, 1/math.Pow10(sampler.zeros)
		for years := range slices.Chunk(r.years, batch) {
			losses := r.losses[:len(years)]
			cut += sampler.draw(stream, &r.scratch, losses, divide)
			record(b, years, losses, perYen)
		}
		capped.Add(int64(cut))
		progress(int(done.Add(length)), int(o.Years))
	})
	return Simulation{table, capped.Load()}, err
}

// record adds a batch of events to a block, rounded to its unit.
func record(b *curve.Block, years []int32, losses []float64, unitsPerYen float64) {
	first, added := b.First, b.Extend(len(years))
	for i, year := range years {
		added[i].Year, added[i].Loss = first+int64(year), domain.Yen(portable.MulAdd(losses[i], unitsPerYen, 0.5))
	}
}

// drawEvents returns the losses of n events, always from the same random numbers, so that two fits differ by their
// parameters and hardly by chance.
func drawEvents(f Fit, o Options, unit domain.Yen, n int) []float64 {
	losses := make([]float64, n)
	sampler, stream := newSampler(f, o, unit), portable.NewStream(o.Seed, eventStreams)
	room := new(scratch)
	for some := range slices.Chunk(losses, batch) {
		sampler.draw(stream, room, some, nil)
	}
	return losses
}

// standardLoss estimates the 70-year occurrence loss without simulating years. It draws enough events for about the
// given number to exceed it, within a budget.
func standardLoss(f Fit, o Options, unit domain.Yen, exceedances float64) float64 {
	survival := f.eventSurvival(standardPeriod)
	if survival >= 1 {
		return 0
	}
	losses := drawEvents(f, o, unit, int(min(exceedances/survival, 500*exceedances)))
	return nthLargest(losses, survival*float64(len(losses)))
}

// nthLargest returns the loss at a rank counted from 1, interpolating between whole ranks. It reorders losses.
func nthLargest(losses []float64, rank float64) float64 {
	rank = min(max(float64(rank), 1), float64(len(losses)-1))
	whole := int(rank)
	// Sort only those above a floor that twice as many as needed should reach, judging by the first sixteenth.
	pilot := slices.Sorted(slices.Values(losses[:len(losses)/16+1]))
	floor, kept := pilot[max(len(pilot)-whole/8-10, 0)], 0
	for i, loss := range losses {
		if loss >= floor {
			losses[i], losses[kept] = losses[kept], loss
			kept++
		}
	}
	if kept > whole {
		losses = losses[:kept]
	}
	slices.Sort(losses)
	at, next := losses[len(losses)-whole], losses[len(losses)-whole-1]
	return portable.MulAdd(rank-float64(whole), next-at, at)
}
