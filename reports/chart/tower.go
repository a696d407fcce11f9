package chart

// Tower shows layers of reinsurance at their heights, and how much of each has been used. Its axis is always linear.
type Tower struct {
	Stacks []Stack
	Axis   Axis
	// Kept, Used and Left name the three colours in the legend.
	Kept, Used, Left string
}

// Stack is layers that do not overlap. What lies beneath and between them is kept.
type Stack struct {
	Name   string
	Layers []Layer
}

// Layer is a band of loss. Its first limit and each reinstatement stand side by side, and fill from the left and the bottom.
type Layer struct {
	// Labels are lines of text, of which as many are written as fit.
	Labels   []string
	From, To float64
	// Limits is how many times over the band can be used, and Used how many times it has been. Neither need be whole.
	Limits, Used float64
}

// mostLimits bounds the limits that are drawn apart. More than that are drawn as one.
const mostLimits = 12

// Draw implements Chart.
func (g Tower) Draw(c Canvas, width, height float64) {
	g.Axis.Log, g.Axis.Loose = false, false
	var tops []float64
	for _, stack := range g.Stacks {
		for _, l := range stack.Layers {
			tops = append(tops, l.To)
		}
	}
	height = drawLegend(c, []key{
		{name: g.Kept, colour: Rule, solid: true}, {name: g.Used, colour: Amber, solid: true}, {name: g.Left, colour: Sky, solid: true},
	}, width, height)
	s := g.Axis.fit(tops, height/28)
	s.from, s.to = height-lineHeight-gap, g.Axis.room(0)+gap
	left := widest(c, s.labels) + 2*gap
	s.drawUp(c, left, width)
	slot := (width - left) / float64(max(len(g.Stacks), 1))
	half := min(slot*0.46, 130)
	for i, stack := range g.Stacks {
		centre, top := left+(float64(i)+0.5)*slot, 0.0
		c.Text(Point{centre, s.from + lineHeight}, shorten(c, stack.Name, slot-2), label(Middle))
		var drawn []Layer
		for _, l := range stack.Layers {
			if s.holds(l.From) && s.holds(l.To) && l.From < l.To {
				drawn, top = append(drawn, l), max(top, l.To)
			}
		}
		c.Fill(Box(centre-half, s.clamped(top), centre+half, s.from), Rule)
		for _, l := range drawn {
			l.draw(c, centre-half, s.place(l.To), centre+half, s.place(l.From))
		}
	}
	c.Line([]Point{{left, s.from}, {width, s.from}}, basePen)
}

func (l Layer) draw(c Canvas, left, top, right, bottom float64) {
	c.Fill(Box(left, top, right, bottom), Sky)
	limits, used := l.Limits, l.Used
	if !(limits >= 1 && limits <= mostLimits) {
		limits, used = 1, used/limits
	}
	each := (right - left) / limits
	for n := 0.0; n < limits; n++ {
		from, part := left+n*each, min(limits-n, 1)
		if filled := min((used-n)/part, 1); filled > 0 {
			c.Fill(Box(from, bottom-filled*(bottom-top), from+part*each, bottom), Amber)
		}
		if n > 0 {
			c.Line([]Point{{from, top}, {from, bottom}}, Pen{Colour: Mist, Width: 0.5})
		}
	}
	c.Line(append(Box(left, top, right, bottom), Point{left, top}), Pen{Colour: White, Width: 1})
	const leading = labelSize + 2
	lines := min(len(l.Labels), int((bottom-top)/leading))
	for i, text := range l.Labels[:lines] {
		y := (top+bottom)/2 + (float64(i)-float64(lines-1)/2)*leading + labelSize*0.36
		c.Text(Point{(left + right) / 2, y}, shorten(c, text, right-left-gap), Font{Size: labelSize, Colour: Ink, Anchor: Middle})
	}
}
