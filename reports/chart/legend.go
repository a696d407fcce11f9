package chart

// key is one entry of a legend.
type key struct {
	name   string
	colour Colour
	shape  Shape
	solid  bool // a bar, not a line
}

const swatch = 14.0

// drawLegend draws the named keys in centred rows at the foot of the box, and
// returns the height that is left above them.
func drawLegend(c Canvas, keys []key, width, height float64) float64 {
	var rows [][]key
	var widths []float64
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		k.name = shorten(c, k.name, width/2)
		if len(rows) == 0 || widths[len(rows)-1]+k.width(c) > width {
			rows = append(rows, nil)
			widths = append(widths, 0)
		}
		last := len(rows) - 1
		rows[last] = append(rows[last], k)
		widths[last] += k.width(c)
	}
	if len(rows) == 0 {
		return height
	}
	top := height - float64(len(rows))*lineHeight
	for i, row := range rows {
		at := Point{(width - widths[i]) / 2, top + (float64(i)+0.5)*lineHeight}
		for _, k := range row {
			k.draw(c, at)
			at.X += k.width(c)
		}
	}
	return top - gap
}

func (k key) width(c Canvas) float64 { return swatch + 4*gap + c.TextWidth(k.name, label(Start)) }

func (k key) draw(c Canvas, at Point) {
	switch {
	case k.solid:
		c.Fill(Box(at.X+gap, at.Y-3.5, at.X+swatch, at.Y+3.5), k.colour)
	case k.shape == Dots:
		c.Dot(Point{at.X + swatch - gap, at.Y}, dotRadius, k.colour)
	default:
		c.Line([]Point{at, {at.X + swatch, at.Y}}, k.shape.pen(k.colour))
	}
	c.Text(Point{at.X + swatch + gap, at.Y + labelSize*0.36}, k.name, Font{Size: labelSize, Colour: Ink})
}
