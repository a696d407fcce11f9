package earthquake

import (
	"math"
	"strconv"

	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
)

// coasts sketches the main islands through their better-known capes and bays,
// as latitude and longitude in turn. It is schematic, and shows no boundary.
var coasts = [][]float64{
	{ // Hokkaido
		45.5, 141.9, 44.9, 142.6, 44.35, 143.35, 44.0, 144.3, 43.9, 144.7, 44.35, 145.3, 43.75, 145.1, 43.3, 145.35,
		43.4, 145.8, 43.0, 145.0, 42.95, 144.2, 42.6, 143.55, 41.95, 143.25, 42.35, 142.35, 42.6, 141.65, 42.3, 141.0,
		42.58, 140.6, 42.25, 140.28, 41.8, 141.18, 41.75, 140.65, 41.4, 140.2, 41.9, 140.1, 42.25, 139.8, 42.65, 139.85,
		43.0, 140.5, 43.35, 140.4, 43.15, 141.25, 43.75, 141.35, 43.95, 141.63, 44.85, 141.75, 45.25, 141.6,
	},
	{ // Honshu
		41.55, 140.9, 41.4, 141.45, 40.55, 141.5, 39.55, 142.05, 38.9, 141.65, 38.3, 141.55, 38.35, 141.1, 38.0, 140.92,
		37.4, 141.03, 36.95, 140.92, 36.3, 140.57, 35.72, 140.87, 35.5, 140.43, 35.17, 140.36, 34.9, 139.87, 35.3, 139.8,
		35.6, 140.08, 35.63, 139.78, 35.14, 139.63, 35.3, 139.5, 35.24, 139.15, 34.9, 139.13, 34.6, 138.85, 35.0, 138.77,
		35.13, 138.7, 34.6, 138.22, 34.67, 137.6, 34.58, 137.02, 34.8, 137.2, 34.7, 136.95, 35.05, 136.8, 34.7, 136.52,
		34.3, 136.9, 34.15, 136.3, 33.45, 135.77, 33.9, 135.07, 34.3, 135.1, 34.65, 135.42, 34.63, 135.03, 34.77, 134.55,
		34.45, 133.85, 34.2, 132.6, 34.36, 132.4, 33.85, 132.13, 34.03, 131.7, 33.95, 130.92, 34.4, 130.97, 34.42, 131.4,
		34.9, 132.07, 35.43, 132.63, 35.58, 133.15, 35.47, 133.35, 35.55, 134.2, 35.77, 135.22, 35.52, 135.4, 35.68, 136.07,
		36.0, 135.96, 36.65, 136.6, 37.35, 136.73, 37.52, 137.33, 37.1, 136.98, 36.77, 137.25, 37.18, 138.22, 37.93, 139.03,
		38.2, 139.42, 38.92, 139.8, 39.7, 140.05, 39.95, 139.7, 40.25, 140.02, 40.6, 139.87, 40.8, 140.25, 41.25, 140.35,
		40.85, 140.75, 40.9, 141.15, 41.25, 141.2, 41.15, 140.78,
	},
	{ // Shikoku
		34.38, 134.12, 34.2, 134.62, 33.83, 134.73, 33.25, 134.18, 33.52, 133.65, 33.35, 133.27, 32.72, 133.0, 32.8, 132.65,
		33.3, 132.48, 33.35, 132.03, 33.75, 132.68, 34.13, 132.95, 33.93, 133.15, 34.02, 133.58, 34.25, 133.65,
	},
	{ // Kyushu
		33.95, 130.95, 33.6, 131.2, 33.67, 131.65, 33.28, 131.52, 33.25, 131.9, 32.93, 132.05, 32.55, 131.7, 31.9, 131.47,
		31.37, 131.35, 31.45, 131.08, 31.0, 130.67, 31.45, 130.72, 31.7, 130.7, 31.5, 130.53, 31.17, 130.6, 31.25, 130.23,
		31.6, 130.32, 32.1, 130.18, 32.55, 130.57, 32.85, 130.55, 33.17, 130.25, 32.62, 130.25, 32.58, 129.77, 33.05, 129.65,
		33.35, 129.58, 33.53, 129.88, 33.6, 130.35, 33.88, 130.55,
	},
	{26.87, 128.27, 26.65, 128.3, 26.35, 127.88, 26.08, 127.7, 26.22, 127.65, 26.45, 127.72, 26.7, 127.88}, // Okinawa
	{38.33, 138.5, 38.05, 138.57, 37.8, 138.25, 38.05, 138.23},                                             // Sado
	{34.6, 135.0, 34.27, 134.95, 34.2, 134.72, 34.33, 134.67},                                              // Awaji
}

// chartMap shows where the mean loss falls, and the scenarios that cause most of it.
func (r Run) chartMap(w writer) *layout.Picture {
	const cellSide, largestDot, mostDots = 0.25, 9, 3000
	const mostPlanes = 12
	degrees := func(angle float64) string { return strconv.FormatFloat(angle, 'f', -1, 64) + "°" }
	plot := chart.XY{
		X:      chart.Axis{Title: w.Say("seismic.longitude"), Min: 126, Max: 148, Format: degrees},
		Y:      chart.Axis{Title: w.Say("seismic.latitude"), Min: 25, Max: 46, Format: degrees},
		Aspect: 1.24, // at 36° north
	}
	for _, coast := range coasts {
		outline := chart.Series{Colour: chart.Grey}
		for i := 0; i <= len(coast); i += 2 {
			outline.Points = append(outline.Points, chart.Point{X: coast[(i+1)%len(coast)], Y: coast[i%len(coast)]})
		}
		plot.Series = append(plot.Series, outline)
	}
	onMap := func(s seismic.Site) (chart.Point, bool) {
		at := chart.Point{X: s.Longitude, Y: s.Latitude}
		return at, plot.X.Min <= at.X && at.X <= plot.X.Max && plot.Y.Min <= at.Y && at.Y <= plot.Y.Max
	}
	losses := chart.Series{Name: w.Say("seismic.map_losses"), Shape: chart.Dots, Colour: chart.Navy}
	cells := r.Result.Cells(cellSide)
	largest := largestDot / math.Sqrt(1+float64(len(cells))/100) // smaller on a crowded map
	for _, cell := range cells[:min(mostDots, len(cells))] {
		if at, ok := onMap(cell.Key); ok {
			losses.Points = append(losses.Points, at)
			losses.Radii = append(losses.Radii, max(0.7, largest*math.Sqrt(float64(cell.Mean)/float64(max(1, cells[0].Mean)))))
		}
	}
	plot.Series = append(plot.Series, losses)
	centres := chart.Series{Name: w.Say("seismic.map_scenarios"), Shape: chart.Dots, Colour: chart.Amber}
	contributors := r.Result.Contributors()
	for _, s := range contributors[:min(listed, len(contributors))] {
		if at, ok := onMap(s.Site); ok {
			centres.Points = append(centres.Points, at)
			centres.Radii = append(centres.Radii, 2.2)
		}
		if len(s.Parts()) > mostPlanes { // its patches would hide the map
			continue
		}
		for _, part := range s.Parts() {
			corners := part.Outline()
			plane := chart.Series{Colour: chart.Amber, Shape: chart.Dashed}
			for _, corner := range append(corners, corners[0]) {
				at, _ := onMap(corner)
				plane.Points = append(plane.Points, at)
			}
			plot.Series = append(plot.Series, plane)
		}
	}
	plot.Series = append(plot.Series, centres)
	return &layout.Picture{Title: w.Say("seismic.map"), Chart: plot, Height: 500, Notes: []string{w.Say("seismic.map_note")}}
}
