package chart

import "math"

// Bars compares values by category. Its axis is always linear, and holds zero.
type Bars struct {
	Categories []string
	Series     []BarSeries
	// Levels are drawn as a line across each category, such as a ceiling.
	Levels []BarSeries
	// Limits are drawn right across, and named in the legend.
	Limits  []Limit
	Axis    Axis
	Stacked bool
	// Horizontal lays the bars on their side, which suits long category names.
	Horizontal bool
	// Labelled writes each bar's value at its end, or each stack's total.
	Labelled bool
}

// BarSeries has a value for each category; NaN for none.
type BarSeries struct {
	Name   string
	Colour Colour
	Values []float64
}

// bar runs along the axis from one value to another. Its sides are fractions
// of its category's slot.
type bar struct {
	category    int
	from, to    float64
	side, other float64
	colour      Colour
	labelled    bool
}

// margin is the share of a slot that is left on each side of its bars. It is more where a few would stand very wide.
func (g Bars) margin() float64 {
	const usual, slotsAcross = 0.18, 5
	if g.Horizontal || len(g.Categories) >= slotsAcross {
		return usual
	}
	return 0.5 - (0.5-usual)*float64(len(g.Categories))/slotsAcross
}

func (g Bars) value(s BarSeries, category int) (float64, bool) {
	if category >= len(s.Values) {
		return 0, false
	}
	return s.Values[category], g.Axis.shows(s.Values[category])
}

func (g Bars) bars() (bars []bar) {
	margin := g.margin()
	share := (1 - 2*margin) / float64(len(g.Series))
	for category := range g.Categories {
		var above, below float64
		first := len(bars)
		for i, s := range g.Series {
			v, ok := g.value(s, category)
			if !ok {
				continue
			}
			b := bar{category: category, to: v, side: margin, other: 1 - margin, colour: s.Colour.orNth(i)}
			switch {
			case !g.Stacked:
				b.side, b.other = margin+float64(i)*share, margin+float64(i+1)*share
				b.labelled = g.Labelled
			case v < 0:
				b.from, b.to = below, below+v
				below = b.to
			default:
				b.from, b.to = above, above+v
				above = b.to
			}
			bars = append(bars, b)
		}
		// A stack that runs both ways has no end at its total.
		if g.Stacked && g.Labelled && len(bars) > first && (above == 0 || below == 0) {
			bars = append(bars, bar{category: category, from: above + below, to: above + below, other: 1, labelled: true})
		}
	}
	return bars
}

// Draw implements Chart.
func (g Bars) Draw(c Canvas, width, height float64) {
	g.Axis.Log, g.Axis.Loose = false, false
	bars := g.bars()
	keys, values := g.keys()
	for _, b := range bars {
		values = append(values, b.to)
	}
	lay := g.upright
	if g.Horizontal {
		lay = g.sideways
	}
	at := lay(c, values, width, drawLegend(c, keys, width, height))
	for _, b := range bars {
		if from, to := at(float64(b.category)+b.side, b.from), at(float64(b.category)+b.other, b.to); b.from != b.to {
			c.Fill(Box(from.X, from.Y, to.X, to.Y), b.colour)
		}
	}
	c.Line([]Point{at(0, 0), at(float64(len(g.Categories)), 0)}, basePen)
	for _, s := range g.Levels {
		for i := range g.Categories {
			if v, ok := g.value(s, i); ok {
				c.Line([]Point{at(float64(i)+g.margin()/2, v), at(float64(i+1)-g.margin()/2, v)}, Solid.pen(s.Colour.or(Red)))
			}
		}
	}
	for _, limit := range g.Limits {
		if g.Axis.shows(limit.Value) {
			c.Line([]Point{at(0, limit.Value), at(float64(len(g.Categories)), limit.Value)}, limit.pen())
		}
	}
	for _, b := range bars {
		if b.labelled {
			g.label(c, at(float64(b.category)+(b.side+b.other)/2, b.to), b.to)
		}
	}
}

func (g Bars) label(c Canvas, end Point, value float64) {
	font := Font{Size: labelSize, Colour: Ink, Anchor: Middle}
	switch {
	case g.Horizontal && value < 0:
		font.Anchor, end = End, Point{end.X - 3, end.Y + labelSize*0.36}
	case g.Horizontal:
		font.Anchor, end = Start, Point{end.X + 3, end.Y + labelSize*0.36}
	case value < 0:
		end.Y += labelSize + 2
	default:
		end.Y -= 3
	}
	c.Text(end, g.Axis.label(value), font)
}

// placer finds a value on the canvas, at a distance counted in categories.
type placer func(slots, value float64) Point

func (g Bars) upright(c Canvas, values []float64, width, height float64) placer {
	s := g.Axis.fit(values, height/28)
	s.from, s.to = height-lineHeight-gap, g.Axis.room(0)+gap
	left := widest(c, s.labels) + 2*gap
	slot := (width - left) / float64(max(len(g.Categories), 1))
	s.drawUp(c, left, width)
	// Where there are too many categories to name, every so many are named.
	every := max(1, int(math.Ceil(min(widest(c, g.Categories)+gap, 52)/max(slot, 0.1))))
	for i := 0; i < len(g.Categories); i += every {
		name := shorten(c, g.Categories[i], slot*float64(every)-2)
		c.Text(Point{left + (float64(i)+0.5)*slot, s.from + lineHeight}, name, label(Middle))
	}
	return func(slots, value float64) Point { return Point{left + slots*slot, s.clamped(value)} }
}

func (g Bars) sideways(c Canvas, values []float64, width, height float64) placer {
	s := g.Axis.fit(values, width/80)
	names := min(widest(c, g.Categories), width*0.4)
	s.from, s.to = names+2*gap, width-widest(c, s.labels)-2*gap
	if s.low < 0 && g.Labelled {
		s.from += widest(c, s.labels)
	}
	bottom := height - g.Axis.room(1)
	slot := bottom / float64(max(len(g.Categories), 1))
	s.drawAcross(c, 0, bottom)
	for i, name := range g.Categories {
		at := Point{names, (float64(i)+0.5)*slot + labelSize*0.36}
		c.Text(at, shorten(c, name, names), Font{Size: labelSize, Colour: Ink, Anchor: End})
	}
	return func(slots, value float64) Point { return Point{s.clamped(value), slots * slot} }
}

// keys returns the legend, and the values besides the bars' that the axis must hold.
func (g Bars) keys() (keys []key, values []float64) {
	for i, s := range g.Series {
		keys = append(keys, key{name: s.Name, colour: s.Colour.orNth(i), solid: true})
	}
	for _, s := range g.Levels {
		keys = append(keys, key{name: s.Name, colour: s.Colour.or(Red)})
		values = append(values, s.Values...)
	}
	for _, limit := range g.Limits {
		keys = append(keys, key{name: limit.Name, colour: limit.Colour.or(Red), shape: Dashed})
		values = append(values, limit.Value)
	}
	return keys, values
}
