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
func (in *reading) set(row event.Setting) {
	if !in.OK() {
		return
	}
	if earlier, ok := in.slots[row.Slot()]; !ok {
		in.slots[row.Slot()] = row
		in.settings = append(in.settings, row)
	} else if !bytes.Equal(content(earlier), content(row)) {
		in.Refuse("intake.two_values", domain.Number("other", earlier.RowNumber()))
	}
	if len(in.settings) > maxSettings {
		in.tooMany(maxSettings)
	}
	in.emit(row)
}

// soundRows returns the settings read, to be checked together, or none if the reading was cut short.
func soundRows[S event.Setting](in *reading) (rows []S) {
	if in.err != nil {
		return nil
	}
	for _, row := range in.settings {
		rows = append(rows, row.(S))
	}
	return rows
}

// tooMany refuses the file, and ends the reading.
func (in *reading) tooMany(limit int) {
	in.Refuse("table.too_many_rows", domain.Count("limit", limit))
	in.err = domain.Refuse("table.too_many_rows", domain.Count("limit", limit))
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
