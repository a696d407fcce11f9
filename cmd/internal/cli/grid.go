package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// grid is a table for the terminal. It allows for the width of Japanese
// characters, and keeps control characters in users' text off the screen.
type grid struct {
	rows  [][]string
	right map[int]bool
}

// newGrid starts a table with the given column headings, if any.
func (a *app) newGrid(headings ...domain.Code) *grid {
	g := &grid{right: map[int]bool{}}
	if len(headings) > 0 {
		cells := make([]string, len(headings))
		for i, code := range headings {
			cells[i] = a.words.Say(code)
		}
		g.add(cells...)
	}
	return g
}

// alignRight marks columns of numbers, counted from 0.
func (g *grid) alignRight(columns ...int) *grid {
	for _, column := range columns {
		g.right[column] = true
	}
	return g
}

func (g *grid) add(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = wording.Printable(cell)
	}
	g.rows = append(g.rows, row)
}

func (g *grid) write(w io.Writer) {
	widths := map[int]int{}
	for _, row := range g.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	for _, row := range g.rows {
		var line strings.Builder
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			if g.right[i] {
				cell, padding = padding+cell, ""
			}
			line.WriteString(cell + padding + "  ")
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}
