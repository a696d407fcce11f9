package layout

import (
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/chart"
)

// prefectureGrid gives the column and row of each prefecture's tile, in the order of their codes.
var prefectureGrid = [47][2]float64{
	{11.3, 0}, {10.5, 1.2}, {11, 2.2}, {11, 3.2}, {10, 2.2}, {10, 3.2}, {11, 4.2}, // Hokkaido and Tohoku
	{12, 5.2}, {11, 5.2}, {10, 5.2}, {10, 6.2}, {12, 6.2}, {11, 6.2}, {10.5, 7.2}, // Kanto
	{10, 4.2}, {9, 4.2}, {8, 4.2}, {7, 5.2}, {9, 6.2}, {9, 5.2}, {8, 5.2}, {9, 7.2}, {8, 6.2}, // Chubu
	{7.3, 7.2}, {7, 6.2}, {6, 5.2}, {5, 6.2}, {5, 5.2}, {6, 6.2}, {6.3, 7.2}, // Kinki
	{4, 5.2}, {3, 5.2}, {4, 6.2}, {3, 6.2}, {2, 5.7}, // Chugoku
	{4.6, 8.5}, {4.6, 7.5}, {3.6, 7.5}, {3.6, 8.5}, // Shikoku
	{1, 7}, {0, 7}, {0, 8}, {1, 8}, {2, 7}, {2, 8}, {1.5, 9}, {0, 9.6}, // Kyushu and Okinawa
}

// accumulationMap shades each prefecture by its sum insured.
func (c *composer) accumulationMap(partPlan) *Picture {
	tiles, placed := chart.TileMap{Axis: c.moneyAxis()}, false
	for i, p := range domain.Prefectures() {
		value := c.plotted(figure.Name("exposure.prefecture." + p.String() + ".sum_insured"))
		at := chart.Point{X: prefectureGrid[i][0], Y: prefectureGrid[i][1]}
		tiles.Tiles = append(tiles.Tiles, chart.Tile{At: at, Name: c.Say(p.Label()), Value: value})
		placed = placed || !math.IsNaN(value)
	}
	if !placed {
		return nil
	}
	unplaced := sentence{Text: "filing.map.unplaced", Values: map[string]figure.Name{"amount": "exposure.prefecture.unknown.sum_insured"}}
	return &Picture{Chart: tiles, Height: 245, Notes: c.sentences([]sentence{unplaced})}
}
