package seismic

import (
	"math"
	"sort"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Point is the expected loss ratio at a median motion.
type Point struct {
	Motion    float64 `json:"motion"`
	LossRatio float64 `json:"loss_ratio"`
}

// LossFunction is a category's expected loss: linear between its points, which
// rise, and flat beyond them.
type LossFunction struct {
	Category Category `json:"category"`
	Points   []Point  `json:"points"`
}

// Add appends a point, or returns why it cannot follow those before it.
func (f *LossFunction) Add(p Point) (problems Problems) {
	problems.Within("motion", p.Motion, 0, 1_000_000)
	problems.Within("loss_ratio", p.LossRatio, 0, 1)
	if len(f.Points) > 0 && len(problems) == 0 {
		category := domain.Value("category", f.Category)
		switch last := f.Points[len(f.Points)-1]; {
		case p.Motion <= last.Motion:
			problems.Add("motion", domain.Say("seismic.motion_repeated", category, decimal("motion", p.Motion)))
		case p.LossRatio < last.LossRatio:
			problems.Add("loss_ratio", domain.Say("seismic.falling_loss", category,
				decimal("from", last.LossRatio), decimal("from_motion", last.Motion), decimal("to", p.LossRatio), decimal("to_motion", p.Motion)))
		}
	}
	if len(problems) == 0 {
		f.Points = append(f.Points, p)
	}
	return problems
}

// segment is a straight piece of a loss function, from its Point up to end.
type segment struct {
	Point
	slope, end float64
}

// polyline is a LossFunction indexed by the grid, so that finding a motion's
// segment takes no search.
type polyline struct {
	segments []segment
	first    [cells]int32 // the segment at the start of each cell
}

var nodeMotions = sync.OnceValue(func() *column {
	motions := new(column)
	for node := range motions {
		motions[node] = portable.Exp(nodeLogMotion(node))
	}
	return motions
})

func (f *LossFunction) index() *polyline {
	line := &polyline{segments: []segment{{Point: Point{0, f.Points[0].LossRatio}, end: f.Points[0].Motion}}}
	for i, p := range f.Points {
		piece := segment{Point: p, end: math.Inf(1)}
		if i+1 < len(f.Points) {
			next := f.Points[i+1]
			piece.slope, piece.end = min((next.LossRatio-p.LossRatio)/(next.Motion-p.Motion), math.MaxFloat64), next.Motion
		}
		line.segments = append(line.segments, piece)
	}
	for cell, motion := range nodeMotions()[:cells] {
		line.first[cell] = int32(sort.Search(len(line.segments), func(i int) bool { return motion <= line.segments[i].end }))
	}
	return line
}

// floor returns the ln motion up to which there is no loss.
func (l *polyline) floor() float64 {
	harmless := 0.0
	for _, piece := range l.segments {
		if piece.LossRatio == 0 {
			harmless = piece.Motion
		}
	}
	if harmless == 0 {
		return math.Inf(-1)
	}
	return portable.Log(harmless)
}

// ratios replaces each ln motion by its loss ratio.
func (l *polyline) ratios(values []float64) {
	motions, segments := nodeMotions(), l.segments
	for i, logMotion := range values {
		var motion float64
		var k int32
		if at := float64((logMotion - gridStart) * (1 / cellWidth)); at >= 0 && at < cells {
			cell := int(at) & (cells - 1)
			x := float64((at - float64(cell)) * cellWidth)
			motion, k = float64(motions[cell]*(1+float64(x*(1+float64(0.5*x))))), l.first[cell] // exp x within 3e-7
		} else {
			motion = portable.Exp(min(logMotion, 100))
		}
		for motion > segments[k].end {
			k++
		}
		piece := &segments[k]
		values[i] = piece.LossRatio + float64(piece.slope*(motion-piece.Motion))
	}
}
