package chart

// XY plots series of points against two axes.
type XY struct {
	X, Y   Axis
	Series []Series
	Marks  []Mark
	// Aspect, if set, is the length of a unit of Y over that of a unit of X, as a
	// map needs. The plot shrinks to keep it.
	Aspect float64
}

// Shape is how a series is drawn.
type Shape int

// The shapes of a series.
const (
	Solid  Shape = iota // a line through the points
	Dashed              // a dashed line
	Steps               // a line that holds each Y until the next X
	Dots                // the points alone
)

const dotRadius = 2.0

func (s Shape) pen(colour Colour) Pen {
	if s == Dashed {
		return Pen{Colour: colour, Width: 1.1, Dashed: true}
	}
	return Pen{Colour: colour, Width: 1.5}
}

// Series is a line or a scatter. One without a name is left out of the legend.
type Series struct {
	Name   string
	Shape  Shape
	Colour Colour
	Points []Point
	// Radii optionally sizes each of the Dots.
	Radii []float64
}

// Mark singles out a point, with a label and guides to both axes.
type Mark struct {
	Point
	Label  string
	Colour Colour
}

// Draw implements Chart.
func (g XY) Draw(c Canvas, width, height float64) {
	var keys []key
	var all []Point
	for i, s := range g.Series {
		keys = append(keys, key{name: s.Name, colour: s.Colour.orNth(i), shape: s.Shape})
		all = append(all, s.Points...)
	}
	for _, m := range g.Marks {
		all = append(all, m.Point)
	}
	p := g.frame(c, all, width, drawLegend(c, keys, width, height))
	p.y.drawUp(c, p.x.from, p.x.to)
	p.x.drawAcross(c, p.y.to, p.y.from)
	c.Line([]Point{{p.x.from, p.y.from}, {p.x.to, p.y.from}}, basePen)
	for i, s := range g.Series {
		s.Colour = s.Colour.orNth(i)
		if s.Shape == Dots {
			p.dots(s)
		} else {
			p.line(s)
		}
	}
	for _, m := range g.Marks {
		p.mark(m)
	}
}

// plot is the area between two scales.
type plot struct {
	Canvas
	x, y scale
}

func (g XY) frame(c Canvas, points []Point, width, height float64) plot {
	var xs, ys []float64
	for _, p := range points {
		if g.X.shows(p.X) && g.Y.shows(p.Y) {
			xs = append(xs, p.X)
			ys = append(ys, p.Y)
		}
	}
	x, y := g.X.fit(xs, width/70), g.Y.fit(ys, height/28)
	x.from, x.to = widest(c, y.labels)+2*gap, width-widest(c, x.labels)/2-gap
	y.from, y.to = height-g.X.room(1), g.Y.room(0)
	if g.Aspect > 0 {
		across, up := x.high-x.low, (y.high-y.low)*g.Aspect
		unit := min((x.to-x.from)/across, (y.from-y.to)/up)
		x.from += (x.to - x.from - unit*across) / 2
		x.to, y.to = x.from+unit*across, y.from-unit*up
	}
	return plot{c, x, y}
}

func (p plot) shows(v Point) bool  { return p.x.shows(v.X) && p.y.shows(v.Y) }
func (p plot) holds(v Point) bool  { return p.x.holds(v.X) && p.y.holds(v.Y) }
func (p plot) place(v Point) Point { return Point{p.x.place(v.X), p.y.place(v.Y)} }

func (p plot) dots(s Series) {
	for i, v := range s.Points {
		radius := dotRadius
		if i < len(s.Radii) {
			radius = s.Radii[i]
		}
		if p.holds(v) && radius > 0 {
			p.Dot(p.place(v), min(radius, 50), s.Colour)
		}
	}
}

// line draws the parts of a series that lie within the plot.
func (p plot) line(s Series) {
	var path, run []Point
	for _, v := range s.Points {
		if !p.shows(v) {
			continue
		}
		at := p.place(v)
		if s.Shape == Steps && len(path) > 0 {
			path = append(path, Point{at.X, path[len(path)-1].Y})
		}
		path = append(path, at)
	}
	flush := func() {
		if len(run) > 1 {
			p.Line(run, s.Shape.pen(s.Colour))
		}
		run = nil
	}
	for i := 1; i < len(path); i++ {
		from, to, visible := p.clip(path[i-1], path[i])
		if !visible || from != path[i-1] {
			flush()
		}
		if visible && run == nil {
			run = append(run, from)
		}
		if visible {
			run = append(run, to)
		}
	}
	flush()
}

// clip cuts a segment to the plot, by Liang and Barsky's method.
func (p plot) clip(a, b Point) (from, to Point, visible bool) {
	const slack = 0.01
	dx, dy := b.X-a.X, b.Y-a.Y
	enter, leave := 0.0, 1.0
	for _, edge := range [...][2]float64{{-dx, a.X - p.x.from}, {dx, p.x.to - a.X}, {-dy, a.Y - p.y.to}, {dy, p.y.from - a.Y}} {
		switch toward, room := edge[0], edge[1]+slack; {
		case toward < 0:
			enter = max(enter, room/toward)
		case toward > 0:
			leave = min(leave, room/toward)
		case room < 0:
			return a, b, false
		}
	}
	return Point{a.X + enter*dx, a.Y + enter*dy}, Point{a.X + leave*dx, a.Y + leave*dy}, enter <= leave
}

func (p plot) mark(m Mark) {
	if !p.holds(m.Point) {
		return
	}
	at, colour := p.place(m.Point), m.Colour.or(Red)
	p.Line([]Point{{p.x.from, at.Y}, at, {at.X, p.y.from}}, Pen{Colour: colour, Width: 0.6, Dashed: true})
	p.Dot(at, 3.8, White)
	p.Dot(at, 2.8, colour)
	if m.Label == "" {
		return
	}
	// Curves mostly rise to the right, so below and to the right is mostly clear.
	font := Font{Size: labelSize + 0.5, Colour: colour, Bold: true}
	width := p.TextWidth(m.Label, font)
	where := Point{at.X + gap + 1, at.Y + lineHeight + 1}
	if where.X+width > p.x.to {
		where.X = max(at.X-gap-1-width, 1)
	}
	if where.Y > p.y.from-gap {
		where.Y = at.Y - gap - 2
	}
	p.Fill(Box(where.X-1, where.Y-font.Size, where.X+width+1, where.Y+2), White)
	p.Text(where, m.Label, font)
}
