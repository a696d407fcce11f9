// Package simulated holds a stretch of a model's years in columns, so that one step can be taken for many events at once.
package simulated

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// Years is some years that have events. An event's loss is made of pieces, each in one segment of the portfolio.
// Tables that derive from one another share every column but Losses, so only Losses may ever be changed.
type Years struct {
	// Numbers gives each year's number, and Ends how many events it and the years before it have.
	Numbers []int64
	Ends    []int32
	// PieceEnds gives how many pieces each event and those before it have. It is empty if every event is one piece.
	PieceEnds []int32
	// Segments and Losses are by piece. Segments is empty if there is only one segment.
	Segments []uint16
	Losses   []domain.Yen
}

// Count returns the number of events.
func (y *Years) Count() int {
	if len(y.Ends) == 0 {
		return 0
	}
	return int(y.Ends[len(y.Ends)-1])
}

// Events returns the place of a year's first event, and that after its last.
func (y *Years) Events(year int) (from, to int) { return span(y.Ends, year) }

// Pieces returns the place of an event's first piece, and that after its last.
func (y *Years) Pieces(event int) (from, to int) {
	if len(y.PieceEnds) == 0 {
		return event, event + 1
	}
	return span(y.PieceEnds, event)
}

func span(ends []int32, i int) (from, to int) {
	if i > 0 {
		from = int(ends[i-1])
	}
	return from, int(ends[i])
}

// Segment returns the segment of a piece.
func (y *Years) Segment(piece int) int {
	if len(y.Segments) == 0 {
		return 0
	}
	return int(y.Segments[piece])
}

// Totals returns each event's loss. That is Losses itself if every event is one piece, and is otherwise put in room.
func (y *Years) Totals(room *[]domain.Yen) []domain.Yen {
	if len(y.PieceEnds) == 0 {
		return y.Losses
	}
	totals := Resize(room, len(y.PieceEnds))
	losses := y.Losses
	piece := 0
	for event, end := range y.PieceEnds {
		var total domain.Yen
		for ; piece < int(end); piece++ {
			total += losses[piece]
		}
		totals[event] = total
	}
	return totals
}

// Resize gives a column a length, and returns it. What it then holds is not defined.
func Resize[T any](column *[]T, length int) []T {
	*column = slices.Grow((*column)[:0], length)[:length]
	return *column
}
