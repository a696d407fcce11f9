package pdf

import "github.com/isewan/isewan/reports/chart"

// An A4 page, in points.
const (
	pageWidth  = 595.28
	pageHeight = 841.89
	sideMargin = 48.0
	textTop    = 62.0
	textWidth  = pageWidth - 2*sideMargin
	textHeight = pageHeight - textTop - 60
)

const (
	blockGap    = 10.0
	markOpacity = 0.11

	panel     chart.Colour = 0xf1f5f9
	warmPanel chart.Colour = 0xfdf5e6
	warmInk   chart.Colour = 0x8a5300
)

var (
	bodyFont    = chart.Font{Size: 8.5, Colour: chart.Ink}
	cellFont    = chart.Font{Size: 7.8, Colour: chart.Ink}
	noteFont    = chart.Font{Size: 7, Colour: chart.Muted}
	marginFont  = chart.Font{Size: 6.5, Colour: chart.Muted}
	captionFont = chart.Font{Size: 8.8, Colour: chart.Navy, Bold: true}
)

func leading(font chart.Font) float64 { return font.Size * 1.5 }

func anchored(font chart.Font, anchor chart.Anchor) chart.Font {
	font.Anchor = anchor
	return font
}
