package pdf

import (
	"slices"

	"github.com/isewan/isewan/reports/chart"
)

// Tiles shows headline results side by side: three in a row if there are three
// or six, and otherwise two.
type Tiles []Tile

// Tile is one headline result. Its texts should be short.
type Tile struct {
	Label, Value, Unit string
	// Notes are lines of small print, such as the prior period's value.
	Notes []string
	// Alert marks a result that calls for action.
	Alert bool
}

const (
	tileGap   = 8.0
	tileInset = 11.0
)

func (t Tiles) strips(s setter) (strips []strip) {
	across := min(2, max(len(t), 1))
	if len(t)%3 == 0 {
		across = 3
	}
	width := (textWidth+tileGap)/float64(across) - tileGap
	for row := range slices.Chunk(t, across) {
		var contents [][]strip
		height := 0.0
		for _, tile := range row {
			contents = append(contents, tile.contents(s, width-2*tileInset))
			height = max(height, heightOf(contents[len(contents)-1])+16)
		}
		strips = append(strips, strip{height: height, draw: func(c canvas) {
			for i, tile := range row {
				c := c.moved(float64(i)*(width+tileGap), 0)
				c.box(width, height, panel)
				c.box(width, 1.8, tile.colour())
				c.moved(tileInset, 9).stack(contents[i])
			}
		}}, space(tileGap))
	}
	return append(strips, space(blockGap-tileGap))
}

func (t Tile) colour() chart.Colour {
	if t.Alert {
		return chart.Red
	}
	return chart.Navy
}

func (t Tile) contents(s setter, width float64) []strip {
	unitFont := chart.Font{Size: 8.5, Colour: chart.Muted}
	valueFont := s.shrunk(t.Value, chart.Font{Size: 21, Colour: t.colour(), Bold: true}, max(width-s.width(t.Unit, unitFont)-5, width/3))
	strips := s.lines(t.Label, chart.Font{Size: 8.5, Colour: chart.Ink, Bold: true}, 0, width)
	strips = append(strips, strip{height: 30, draw: func(c canvas) {
		c.Text(chart.Point{Y: 23}, t.Value, valueFont)
		c.Text(chart.Point{X: c.TextWidth(t.Value, valueFont) + 5, Y: 23}, t.Unit, unitFont)
	}})
	for _, note := range t.Notes {
		strips = append(strips, s.lines(note, noteFont, 0, width)...)
	}
	return strips
}

// stack draws strips one below another.
func (c canvas) stack(strips []strip) {
	for _, s := range strips {
		if s.draw != nil {
			s.draw(c)
		}
		c = c.moved(0, s.height)
	}
}
