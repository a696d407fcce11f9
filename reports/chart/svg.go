package chart

import (
	"encoding/xml"
	"fmt"
	"strings"

	"golang.org/x/text/width"
)

// SVG returns a chart as an svg element that scales to its container. It has
// presentation attributes only, no style or script, so it is safe inline under
// a strict content security policy. All text is escaped. The title is for
// screen readers.
func SVG(chart Chart, title string, width, height float64) string {
	var s svg
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" viewBox="0 0 %g %g"><title>%s</title>`,
		width, height, escape(title))
	chart.Draw(&s, width, height)
	s.WriteString("</svg>")
	return s.String()
}

type svg struct{ strings.Builder }

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder cannot fail
	return out.String()
}

func coordinates(points []Point) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = fmt.Sprintf("%.1f,%.1f", p.X, p.Y)
	}
	return strings.Join(pairs, " ")
}

func (s *svg) Line(points []Point, pen Pen) {
	dashes := ""
	if pen.Dashed {
		dashes = ` stroke-dasharray="3 2"`
	}
	fmt.Fprintf(s, `<polyline points="%s" fill="none" stroke="#%06x" stroke-width="%g" stroke-linejoin="round"%s/>`,
		coordinates(points), pen.Colour, pen.Width, dashes)
}

func (s *svg) Fill(corners []Point, colour Colour) {
	fmt.Fprintf(s, `<polygon points="%s" fill="#%06x"/>`, coordinates(corners), colour)
}

func (s *svg) Dot(centre Point, radius float64, colour Colour) {
	fmt.Fprintf(s, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="#%06x"/>`, centre.X, centre.Y, radius, colour)
}

func (s *svg) Text(at Point, text string, font Font) {
	anchor, weight := [...]string{Start: "start", Middle: "middle", End: "end"}[font.Anchor], "normal"
	if font.Bold {
		weight = "bold"
	}
	fmt.Fprintf(s, `<text x="%.1f" y="%.1f" font-size="%g" font-weight="%s" text-anchor="%s" fill="#%06x">%s</text>`,
		at.X, at.Y, font.Size, weight, anchor, font.Colour, escape(text))
}

// TextWidth is a generous estimate, since the browser chooses the font.
func (*svg) TextWidth(text string, font Font) (ems float64) {
	for _, r := range text {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianNarrow || kind == width.Neutral {
			ems += 0.62
		} else {
			ems++
		}
	}
	return ems * font.Size
}
