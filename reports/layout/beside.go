package layout

import (
	"encoding/json"

	"github.com/isewan/isewan/domain/figure"
)

// Beside shows another value of a figure, the figure itself, and the change between them. Either value may be blank.
func (w Writer) Beside(f figure.Figure, other json.Number) []Cell {
	c := &composer{Writer: w}
	shown := func(value json.Number) Cell {
		if value == "" {
			return text(w.Say("filing.absent"))
		}
		return c.value(figure.Figure{Name: f.Name, Unit: f.Unit, Value: value})
	}
	return []Cell{shown(other), shown(f.Value), c.change(f, other)}
}
