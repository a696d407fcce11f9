package pdf

import (
	"strconv"

	"github.com/isewan/isewan/reports/chart"
)

// outline is a document's headings and, once it is paginated, their pages.
type outline struct {
	headings []string
	pages    []int
}

func outlineOf(blocks []Block) *outline {
	o := new(outline)
	for _, block := range blocks {
		if heading, ok := block.(Heading); ok {
			o.headings = append(o.headings, string(heading))
		}
	}
	return o
}

func (o *outline) locate(pages [][]strip) {
	for i, page := range pages {
		for _, s := range page {
			if s.heading {
				o.pages = append(o.pages, i+1)
			}
		}
	}
}

// Contents lists every Heading with its page, in two columns. It is never split.
type Contents struct{ Title string }

func (b Contents) strips(s setter) []strip {
	const width, numberWidth = textWidth/2 - blockGap, 20
	title := s.lines(b.Title, captionFont, 0, textWidth)
	half := (len(s.outline.headings) + 1) / 2
	height := heightOf(title) + float64(half)*leading(bodyFont)
	return []strip{{height: height, draw: func(c canvas) {
		c.stack(title)
		for i, heading := range s.outline.headings {
			x, y := float64(i/half)*(textWidth-width), heightOf(title)+float64(i%half)*leading(bodyFont)+2
			c.write(x, y, heading, s.shrunk(heading, cellFont, width-numberWidth))
			c.write(x+width, y, strconv.Itoa(s.outline.pages[i]), anchored(cellFont, chart.End))
		}
	}}, space(blockGap)}
}
