package pdf

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/wording"
)

// Block is a part of a document. The types of this package are the only ones.
// Text in any of them may be of any length, and may hold line feeds.
type Block interface {
	strips(s setter) []strip
}

// setter is what a block needs to lay itself out.
type setter struct {
	*typeface
	words   wording.Words
	outline *outline
}

// set returns the strips of each block. A Note under a Heading is its subtitle, and stays with what follows.
func (s setter) set(blocks []Block) (all [][]strip) {
	underHeading := false
	for _, block := range blocks {
		strips := block.strips(s)
		if _, isNote := block.(Note); isNote && underHeading {
			strips = kept(strips...)
		}
		_, underHeading = block.(Heading)
		all = append(all, strips)
	}
	return all
}

// Title opens a document.
type Title struct {
	// Above and Below are smaller lines, such as the company and the date.
	Above, Text, Below string
}

func (t Title) strips(s setter) []strip {
	return slices.Concat(
		s.lines(t.Above, chart.Font{Size: 12, Colour: chart.Ink, Bold: true}, 0, textWidth),
		s.lines(t.Text, chart.Font{Size: 19, Colour: chart.Navy, Bold: true}, 0, textWidth),
		s.lines(t.Below, chart.Font{Size: 9.5, Colour: chart.Muted}, 0, textWidth),
		[]strip{{height: 8, draw: func(c canvas) { c.rule(7, 1.6, chart.Navy) }}, space(blockGap)},
	)
}

// Heading opens a section, and has a bookmark.
type Heading string

func (h Heading) strips(s setter) []strip {
	text := s.lines(string(h), chart.Font{Size: 13, Colour: chart.Navy, Bold: true}, 0, textWidth)
	line := strip{height: 3, draw: func(c canvas) { c.rule(2, 0.9, chart.Navy) }}
	return kept(slices.Concat([]strip{space(blockGap), bookmark(string(h))}, text, []strip{line, space(7)})...)
}

func bookmark(text string) strip {
	return strip{heading: true, opens: true, draw: func(c canvas) {
		c.file.SetFont(family, "", bodyFont.Size) // or gofpdf would not encode the text
		c.file.Bookmark(c.face.printable(text), 0, c.origin.Y-blockGap)
	}}
}

// Subheading opens a part of a section.
type Subheading string

func (h Subheading) strips(s setter) []strip {
	text := s.lines(string(h), chart.Font{Size: 10.2, Colour: chart.Ink, Bold: true}, 0, textWidth)
	return kept(slices.Concat([]strip{{height: 3, opens: true}}, text, []strip{space(3)})...)
}

// Paragraph is running text.
type Paragraph string

func (p Paragraph) strips(s setter) []strip {
	return append(s.lines(string(p), bodyFont, 0, textWidth), space(blockGap*0.8))
}

// Note is small print.
type Note string

func (n Note) strips(s setter) []strip {
	return append(s.lines(string(n), noteFont, 0, textWidth), space(blockGap*0.6))
}

// List is a bulleted list.
type List []string

func (l List) strips(s setter) []strip {
	return append(s.bullets(l, bodyFont, 0, textWidth), space(blockGap*0.8))
}

func (s setter) bullets(items []string, font chart.Font, x, width float64) (strips []strip) {
	const hang = 9
	for _, item := range items {
		lines := s.lines(item, font, x+hang, width-hang)
		if len(lines) == 0 {
			continue
		}
		first := lines[0].draw
		lines[0].draw = func(c canvas) {
			c.Dot(chart.Point{X: x + 2.5, Y: leading(font) / 2}, 1.2, chart.Muted)
			first(c)
		}
		lines[len(lines)-1].height += 1.5
		strips = append(strips, lines...)
	}
	return strips
}

// Callout is a tinted box with a title, text and bulleted items, each optional.
type Callout struct {
	Title, Text string
	Items       []string
	// Warning makes it amber.
	Warning bool
	// Lead sets it in larger type.
	Lead bool
}

func (b Callout) strips(s setter) []strip {
	const inset = 11
	tint, edge := panel, chart.Sky
	title, body := captionFont, cellFont
	if b.Lead {
		edge = chart.Navy
		title.Size, body.Size = 10.5, 9.5
	}
	if b.Warning {
		tint, edge = warmPanel, chart.Amber
		title.Colour = warmInk
	}
	padding := strip{height: 5, draw: func(canvas) {}, keep: true}
	strips := slices.Concat(
		[]strip{padding},
		kept(s.lines(b.Title, title, inset, textWidth-2*inset)...),
		s.lines(b.Text, body, inset, textWidth-2*inset),
		s.bullets(b.Items, body, inset, textWidth-2*inset),
	)
	strips[len(strips)-1].height += padding.height
	for i, inner := range strips {
		strips[i].draw = func(c canvas) {
			c.box(textWidth, inner.height+seam, tint)
			c.box(2.5, inner.height+seam, edge)
			inner.draw(c)
		}
	}
	return append(together(strips, 8), space(blockGap))
}

// seam is the overlap of adjoining tints, without which viewers show a hairline.
const seam = 0.4

// Figure is a chart with a caption above and small print below.
type Figure struct {
	Title string
	Chart chart.Chart
	// Height is the chart's, in points. 0 gives 190; a page holds 600.
	Height float64
	Note   string
}

func (f Figure) strips(s setter) []strip {
	height := 190.0
	if f.Height > 0 {
		height = min(f.Height, 600)
	}
	return slices.Concat(
		kept(s.lines(f.Title, captionFont, 0, textWidth)...),
		[]strip{f.picture(height + pictureMargins)},
		s.lines(f.Note, noteFont, 0, textWidth),
		[]strip{space(blockGap)},
	)
}

// pictureMargins is the space above and below a chart.
const pictureMargins = 9

func (f Figure) picture(height float64) strip {
	return strip{height: height, keep: f.Note != "", scaled: f.picture, draw: func(c canvas) {
		f.Chart.Draw(c.moved(0, 4), textWidth, height-pictureMargins)
	}}
}

// PageBreak starts a new page, unless the current one is empty.
type PageBreak struct {
	// UnlessFree, if set, is the share of the page that, left free, cancels the break.
	UnlessFree float64
	// AfterCover ends only the first page, so that a cover that runs over leaves no gap on the second.
	AfterCover bool
}

func (b PageBreak) strips(setter) []strip {
	if b.AfterCover {
		return []strip{{endsCover: true}}
	}
	return []strip{{room: textHeight * cmp.Or(b.UnlessFree, 2)}}
}
