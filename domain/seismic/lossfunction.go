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
	// Measure is the motion of its points, and BuiltFrom the first year of its Class.
	Measure   Measure `json:"measure,omitempty"`
	BuiltFrom int     `json:"built_from,omitempty"`
}

// Add appends a point, or returns why it cannot follow those before it.
func (f *LossFunction) Add(p Point) (problems Problems) {
	problems.Within("motion", p.Motion, 0, 1_000_000)
	problems.Within("loss_ratio", p.LossRatio, 0, 1)
	if len(f.Points) > 0 && len(problems) == 0 {
		category := domain.Value("category", f.Category)
		switch last := f.Points[len(f.Points)-1]; {
		case p.Motion <= last.Motion:
			problems.add("motion", domain.Say("seismic.motion_repeated", category, decimal("motion", p.Motion)))
		case p.LossRatio < last.LossRatio:
			problems.add("loss_ratio", domain.Say("seismic.falling_loss", category,
				decimal("from", last.LossRatio), decimal("from_motion", last.Motion),
				decimal("to", p.LossRatio), decimal("to_motion", p.Motion)))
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

// polyline is a LossFunction laid on the grid, so that most motions take no search.
type polyline struct {
	segments []segment
	// Within a cell that one segment spans, the loss ratio is start + gain × (e^x − 1),
	// where x is the ln motion beyond the cell's start. Other cells have a negative gain.
	cells [cells]struct{ start, gain float64 }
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
	motions := nodeMotions()
	for i := range line.cells {
		piece, cell := line.segment(motions[i]), &line.cells[i]
		cell.start, cell.gain = piece.at(motions[i]), piece.slope*motions[i]
		if piece.end < motions[i+1] {
			cell.gain = -1
		}
	}
	return line
}

func (l *polyline) segment(motion float64) *segment {
	return &l.segments[sort.Search(len(l.segments), func(i int) bool { return motion <= l.segments[i].end })]
}

func (s *segment) at(motion float64) float64 { return s.LossRatio + float64(s.slope*(motion-s.Motion)) }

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

// payments replaces each ln motion by the payment for its loss ratio.
func (l *polyline) payments(cover terms, values []float64) {
	for i, logMotion := range values {
		at := float64((logMotion - gridStart) * (1 / cellWidth))
		if at >= 0 && at < cells {
			whole := int(at)
			if cell := &l.cells[whole&(cells-1)]; cell.gain >= 0 {
				x := float64((at - float64(whole)) * cellWidth)
				values[i] = cover.pay(cell.start + float64(cell.gain*x*(1+float64(0.5*x)))) // e^x within 3e-7
				continue
			}
		}
		motion := portable.Exp(min(logMotion, 100))
		values[i] = cover.pay(l.segment(motion).at(motion))
	}
}
