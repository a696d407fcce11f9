package chart

import (
	"math"
	"slices"
)

// TileMap is a map on which every place is a tile of one size, shaded by its value.
type TileMap struct {
	Tiles []Tile
	// Axis titles and labels the key, which stands at the top left.
	Axis Axis
}

// Tile is one place. At is its column and row, which need not be whole. A place with no value has NaN.
type Tile struct {
	At    Point
	Name  string
	Value float64
}

// shades run from the lowest band to the highest.
var shades = [...]Colour{0xeef4fa, Mist, 0x9fc4e4, 0x3f78ad, Navy}

// bounds returns the round values at which the bands after the lowest begin.
func (g TileMap) bounds() []float64 {
	most := 0.0
	for _, t := range g.Tiles {
		if g.Axis.shows(t.Value) {
			most = max(most, t.Value)
		}
	}
	if most < 1 {
		return nil
	}
	bounds := slices.DeleteFunc(logTicks(most/100, most, 20), func(bound float64) bool { return bound > most || bound < 1 })
	return bounds[max(0, len(bounds)-len(shades)+1):]
}

// Draw implements Chart.
func (g TileMap) Draw(c Canvas, width, height float64) {
	size, bounds := Point{1, 1}, g.bounds()
	for _, t := range g.Tiles {
		size = Point{max(size.X, t.At.X+1), max(size.Y, t.At.Y+1)}
	}
	size = Point{width / size.X, height / size.Y}
	for _, t := range g.Tiles {
		left, top := t.At.X*size.X, t.At.Y*size.Y
		band, _ := slices.BinarySearch(bounds, math.Nextafter(t.Value, math.Inf(1)))
		ground, ink := shades[band], Ink
		value := g.Axis.label(t.Value)
		if !g.Axis.shows(t.Value) {
			ground, ink = 0xf7f7f7, Grey
			value = ""
		} else if band >= len(shades)-2 {
			ink = White
		}
		c.Fill(Box(left+0.7, top+0.7, left+size.X-0.7, top+size.Y-0.7), ground)
		for i, text := range []string{t.Name, value} {
			font := Font{Size: 6.2, Colour: ink, Anchor: Middle, Bold: i == 0}
			font.Size *= min(1, (size.X-4)/max(c.TextWidth(text, font), 1))
			c.Text(Point{left + size.X/2, top + size.Y/2 - 1.5 + 8*float64(i)}, text, font)
		}
	}
	c.Text(Point{0, labelSize}, g.Axis.Title, label(Start))
	for i, bound := range slices.Backward(slices.Concat([]float64{0}, bounds)) {
		at := Point{-gap, (float64(len(bounds)-i) + 1.6) * lineHeight}
		key{name: g.Axis.label(bound) + " –", colour: shades[i], solid: true}.draw(c, at)
	}
}
