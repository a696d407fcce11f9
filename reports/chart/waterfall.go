package chart

import (
	"cmp"
	"slices"
)

// Waterfall leads from one level to another in steps, a row for each. The levels are
// marks and not bars, so the axis need not hold zero, and a small step stays visible.
type Waterfall struct {
	// From and To have a level as their Value. Each of the Steps has a change, and they should add up to the difference.
	From, To Step
	Steps    []Step
	Axis     Axis
	// Limits are drawn where the axis reaches them.
	Limits []Limit
}

// Step is one row of a Waterfall. Text is its value as the reader sees it.
type Step struct {
	Name, Text string
	Value      float64
}

// Limit is a labelled line across a whole chart, such as a legal threshold.
type Limit struct {
	Name   string
	Value  float64
	Colour Colour
}

func (l Limit) pen() Pen { return Pen{Colour: l.Colour.or(Red), Width: 0.9, Dashed: true} }

func (l Limit) font(anchor Anchor) Font {
	return Font{Size: labelSize, Colour: l.Colour.or(Red), Anchor: anchor}
}

const waterfallRow = 15.0

// Height is the height that gives each row its room.
func (g Waterfall) Height() float64 {
	return float64(len(g.Steps)+2)*waterfallRow + g.Axis.room(1) + lineHeight
}

// Draw implements Chart.
func (g Waterfall) Draw(c Canvas, width, height float64) {
	rows, levels := []Step{g.From}, []float64{g.From.Value}
	for _, step := range g.Steps {
		rows, levels = append(rows, step), append(levels, levels[len(levels)-1]+step.Value)
	}
	rows, levels = append(rows, g.To), append(levels, g.To.Value)
	var nameWidth, textWidth float64
	for _, row := range rows {
		nameWidth = max(nameWidth, c.TextWidth(row.Name, Font{Size: labelSize, Bold: true}))
		textWidth = max(textWidth, c.TextWidth(row.Text, Font{Size: labelSize, Bold: true}))
	}
	nameWidth, textWidth = min(nameWidth, width*0.45), min(textWidth, width*0.2)

	g.Axis.Log, g.Axis.Loose = false, true
	s := g.Axis.fit(levels, width/110)
	margin := widest(c, s.labels)/2 + gap
	s.from, s.to = nameWidth+textWidth+4*gap+margin, width-margin
	top, bottom := lineHeight, height-g.Axis.room(1)
	slot := (bottom - top) / float64(len(rows))
	s.drawAcross(c, top, bottom)
	edge := width // labels are set from the right, each clear of the last
	for _, limit := range slices.SortedFunc(slices.Values(g.Limits), func(a, b Limit) int { return cmp.Compare(b.Value, a.Value) }) {
		if s.holds(limit.Value) {
			x, half := s.place(limit.Value), c.TextWidth(limit.Name, limit.font(Middle))/2
			c.Line([]Point{{x, top - 2}, {x, bottom}}, limit.pen())
			x = min(x, edge-half)
			c.Text(Point{x, labelSize}, limit.Name, limit.font(Middle))
			edge = x - half - gap
		}
	}
	for i, row := range rows {
		middle := top + (float64(i)+0.5)*slot
		isLevel := i == 0 || i == len(rows)-1
		font := Font{Size: labelSize, Colour: Ink, Bold: isLevel}
		c.Text(Point{0, middle + labelSize*0.36}, shorten(c, row.Name, nameWidth), font)
		font.Anchor = End
		c.Text(Point{nameWidth + textWidth + 3*gap, middle + labelSize*0.36}, row.Text, font)
		if !s.shows(levels[i]) {
			continue
		}
		x := s.clamped(levels[i])
		if i < len(rows)-1 {
			c.Line([]Point{{x, middle}, {x, middle + slot}}, basePen)
		}
		if isLevel {
			c.Dot(Point{x, middle}, 4, Navy)
		} else {
			drawStep(c, s.clamped(levels[i-1]), x, middle, slot*0.32)
		}
	}
}

// drawStep draws a bar that is never too thin to see.
func drawStep(c Canvas, from, to, middle, half float64) {
	colour := Teal
	if to < from {
		colour = Amber
	}
	c.Fill(Box(min(from, to)-0.4, middle-half, max(from, to)+0.4, middle+half), colour)
}
