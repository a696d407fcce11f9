package intake

import (
	"bytes"
	"encoding/json"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// maxSettings bounds a file of any kind but exposures and claims, whose rows are all held in memory.
const maxSettings = 100_000

// set emits a sound row. A second value for one slot in one file is refused,
// since it may as well be meant to add to the first as to replace it.
func (in *reading) set(row event.Setting) error {
	if !in.OK() {
		return nil
	}
	if in.slots == nil {
		in.slots = map[string]event.Setting{}
	}
	if earlier, ok := in.slots[row.Slot()]; !ok {
		in.slots[row.Slot()] = row
	} else if !bytes.Equal(content(earlier), content(row)) {
		in.Refuse("intake.two_values", domain.Number("other", earlier.RowNumber()))
	}
	if len(in.slots) > maxSettings {
		return in.tooMany(maxSettings)
	}
	return in.emit(row)
}

// tooMany refuses the file, and returns an error that ends the reading.
func (in *reading) tooMany(limit int) error {
	in.Refuse("table.too_many_rows", domain.Count("limit", limit))
	return domain.Refuse("table.too_many_rows", domain.Count("limit", limit))
}

// content returns what a row says, apart from its number.
func content(row event.Row) []byte {
	var fields map[string]json.RawMessage
	text, _ := json.Marshal(row) // events are plain data
	_ = json.Unmarshal(text, &fields)
	delete(fields, "row")
	text, _ = json.Marshal(fields)
	return text
}
