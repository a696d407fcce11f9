package pdf

import "slices"

const (
	// roomyNumber is the width of a numeric column where there is room to spare.
	roomyNumber = 78.0
	// snugNumber is what each numeric column gets before any long title is unwrapped.
	snugNumber = 52.0
	// longWord is the most that one word may claim for its column.
	longWord = 150.0
)

// widths shares the text's width among the columns.
//
// Each column has a list of wishes, from the most pressing to the least: room for
// its numbers and longest word, for its cells unwrapped, a snug width for numbers,
// room for its title unwrapped, and a roomy width for numbers. Starting from
// nothing, each round raises every column toward its next wish, as far as the page
// allows. So no title is unwrapped while a cell is still broken. What is left goes
// to the columns of text, or to all if there are none. A column with nothing in it
// stays a narrow gutter.
func (t Table) widths(s setter, head Row) []float64 {
	count := len(t.Columns)
	least := make([]float64, count)
	cells := make([]float64, count)
	titles := make([]float64, count)
	for _, row := range append([]Row{head}, t.Rows...) {
		if row.Style == Group && len(row.Cells) == 1 {
			continue
		}
		for i, cell := range row.Cells {
			word, line := s.extent(row.breaks(), cell, row.font())
			margin := 2*cellInset + row.indent(i)
			switch {
			case row.Style == header:
				least[i], titles[i] = max(min(word, longWord), min(line, 36))+margin, line+margin
			case t.Columns[i].Numeric:
				least[i], cells[i] = max(least[i], min(line, longWord)+margin), max(cells[i], line+margin)
			default:
				least[i], cells[i] = max(least[i], min(word, longWord)+margin), max(cells[i], line+margin)
			}
		}
	}
	snug := make([]float64, count)
	roomy := make([]float64, count)
	rest := make([]float64, count)
	for i, column := range t.Columns {
		if column.Numeric {
			snug[i], roomy[i] = snugNumber, roomyNumber
		} else if least[i] > 2*cellInset {
			rest[i] = textWidth
		}
	}
	// In a list of names and values, the values should start close to the names.
	if count == 2 && rest[0] > 0 && rest[1] > 0 {
		roomy[0], rest[0] = textWidth/4, 0
	}
	widths := make([]float64, count)
	for _, wishes := range [][]float64{least, cells, snug, titles, roomy, rest, slices.Repeat([]float64{textWidth}, count)} {
		raise(widths, wishes)
	}
	return widths
}

// raise widens each column toward its wish, up to the highest common level at
// which they all still fit. Like water filling jars, this serves the narrowest
// first. The level is found by bisection.
func raise(widths, wishes []float64) {
	at := func(i int, level float64) float64 { return max(widths[i], min(wishes[i], level)) }
	low, high := 0.0, textWidth
	for range 40 {
		level, total := (low+high)/2, 0.0
		for i := range widths {
			total += at(i, level)
		}
		if total <= textWidth {
			low = level
		} else {
			high = level
		}
	}
	for i := range widths {
		widths[i] = at(i, low)
	}
}
