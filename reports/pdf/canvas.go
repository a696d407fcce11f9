package pdf

import (
	"github.com/jung-kurt/gofpdf"

	"github.com/isewan/isewan/reports/chart"
)

const family = "BIZUDPGothic"

// canvas draws on the current page, in points from its origin. It implements chart.Canvas.
type canvas struct {
	file   *gofpdf.Fpdf
	face   *typeface
	origin chart.Point
}

func (c canvas) moved(x, y float64) canvas {
	c.origin = chart.Point{X: c.origin.X + x, Y: c.origin.Y + y}
	return c
}

func (c canvas) trace(points []chart.Point) {
	c.file.MoveTo(c.origin.X+points[0].X, c.origin.Y+points[0].Y)
	for _, p := range points[1:] {
		c.file.LineTo(c.origin.X+p.X, c.origin.Y+p.Y)
	}
}

func (c canvas) Line(points []chart.Point, pen chart.Pen) {
	c.file.SetDrawColor(pen.Colour.RGB())
	c.file.SetLineWidth(pen.Width)
	if pen.Dashed {
		c.file.SetDashPattern([]float64{3, 2}, 0)
		defer c.file.SetDashPattern(nil, 0)
	}
	c.trace(points)
	c.file.DrawPath("D")
}

func (c canvas) Fill(corners []chart.Point, colour chart.Colour) {
	c.file.SetFillColor(colour.RGB())
	c.trace(corners)
	c.file.DrawPath("F")
}

func (c canvas) Dot(centre chart.Point, radius float64, colour chart.Colour) {
	c.file.SetFillColor(colour.RGB())
	c.file.Circle(c.origin.X+centre.X, c.origin.Y+centre.Y, radius, "F")
}

func (c canvas) Text(at chart.Point, text string, font chart.Font) {
	if text == "" {
		return
	}
	text = c.face.printable(text)
	weight := ""
	if font.Bold {
		weight = "B"
	}
	c.file.SetFont(family, weight, font.Size)
	c.file.SetTextColor(font.Colour.RGB())
	back := [...]float64{chart.Start: 0, chart.Middle: 0.5, chart.End: 1}[font.Anchor] * c.face.width(text, font)
	c.file.Text(c.origin.X+at.X-back, c.origin.Y+at.Y, text)
}

func (c canvas) TextWidth(text string, font chart.Font) float64 {
	return c.face.width(c.face.printable(text), font)
}

// write sets one line of text in the middle of a line box whose top is at y.
func (c canvas) write(x, y float64, text string, font chart.Font) {
	c.Text(chart.Point{X: x, Y: y + leading(font)/2 + font.Size*0.38}, text, font)
}

// box paints a rectangle from the origin.
func (c canvas) box(width, height float64, colour chart.Colour) {
	c.Fill(chart.Box(0, 0, width, height), colour)
}

// rule draws a line across the text area.
func (c canvas) rule(y, thickness float64, colour chart.Colour) {
	c.Line([]chart.Point{{Y: y}, {X: textWidth, Y: y}}, chart.Pen{Colour: colour, Width: thickness})
}
