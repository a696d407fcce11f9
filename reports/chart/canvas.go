// Package chart draws vector charts on any Canvas: a page of a PDF, or SVG.
// Lengths are in points, from the top left. Values that cannot be drawn (NaN,
// infinities, and zero or less on a logarithmic axis) are left out.
package chart

// Chart is a picture that fills the box that it is given.
type Chart interface {
	Draw(c Canvas, width, height float64)
}

// Canvas is what a chart needs from a renderer.
type Canvas interface {
	// Line joins the points in order.
	Line(points []Point, pen Pen)
	// Fill paints the polygon with the given corners.
	Fill(corners []Point, colour Colour)
	Dot(centre Point, radius float64, colour Colour)
	// Text writes one line, whose baseline passes through at.
	Text(at Point, text string, font Font)
	TextWidth(text string, font Font) float64
}

// Point is a pair of values, or a place on a canvas.
type Point struct{ X, Y float64 }

// Pen is the look of a line.
type Pen struct {
	Colour Colour
	Width  float64
	Dashed bool
}

// Font is the look of text.
type Font struct {
	Size   float64
	Colour Colour
	Bold   bool
	Anchor Anchor
}

// Anchor is the part of a line of text that lies at the given point.
type Anchor int

// The anchors.
const (
	Start Anchor = iota
	Middle
	End
)

// Colour is 0xRRGGBB. In a series, 0 takes the next colour of the palette.
type Colour uint32

// The house colours. Neighbours in the palette differ in lightness too, so that
// they can be told apart in grey print and by colour-blind readers.
const (
	Navy  Colour = 0x17375e
	Sky   Colour = 0x6fa8d6
	Amber Colour = 0xd98e1f
	Teal  Colour = 0x1f7a72
	Red   Colour = 0xb5372f
	Grey  Colour = 0x9aa4b0
	Ink   Colour = 0x1c2530 // text
	Muted Colour = 0x5b6673 // secondary text
	Rule  Colour = 0xd9dee5 // grid lines
	Mist  Colour = 0xd6e5f3 // a pale ground
	White Colour = 0xffffff
)

var palette = [...]Colour{Navy, Sky, Amber, Teal, Grey, Red}

// RGB returns the colour's parts, each from 0 to 255.
func (c Colour) RGB() (r, g, b int) { return int(c >> 16 & 0xff), int(c >> 8 & 0xff), int(c & 0xff) }

func (c Colour) or(other Colour) Colour {
	if c == 0 {
		return other
	}
	return c
}

func (c Colour) orNth(i int) Colour { return c.or(palette[i%len(palette)]) }

// Box returns the corners of a rectangle, for Canvas.Fill.
func Box(left, top, right, bottom float64) []Point {
	return []Point{{left, top}, {right, top}, {right, bottom}, {left, bottom}}
}

const (
	labelSize  = 7.0
	lineHeight = 11.0
	gap        = 4.0
)

func label(anchor Anchor) Font { return Font{Size: labelSize, Colour: Muted, Anchor: anchor} }

func widest(c Canvas, texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, c.TextWidth(text, label(Start)))
	}
	return width
}

// shorten cuts text to a width, with an ellipsis.
func shorten(c Canvas, text string, width float64) string {
	if c.TextWidth(text, label(Start)) <= width+0.01 {
		return text
	}
	used := c.TextWidth("…", label(Start))
	for i, r := range text {
		used += c.TextWidth(string(r), label(Start))
		if used > width {
			return text[:i] + "…"
		}
	}
	return text
}
