package curve

import "github.com/isewan/isewan/domain"

// Segment is a part of the portfolio whose losses a table keeps apart. A field is
// 0 where the table cannot tell.
type Segment struct {
	Part       domain.Part       `json:"part,omitzero"`
	Line       domain.Line       `json:"line,omitzero"`
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
}

// Piece is one event's loss in one segment.
type Piece struct {
	// Segment is a place in the table's Segments.
	Segment int
	Loss    domain.Yen
}
