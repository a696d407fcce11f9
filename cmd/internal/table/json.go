package table

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

var jsonStart = lazy.Regexp(`^\s*(\[\s*)?\{\s*["}]`)

func isJSON(start string) bool { return jsonStart().MatchString(start) }

// openJSON reads one object a line, or an array of objects. Any object may
// bring a new key, so all are read and kept before the header is known.
func (r *Reader) openJSON(start string) error {
	r.summary.Format, r.options.Decimal = "jsonl", "point"
	objects := &jsonObjects{columns: map[string]int{}, kept: r.newSpool()}
	var err error
	if strings.HasPrefix(strings.TrimSpace(start), "[") {
		err = objects.readArray(&chunkReader{start, r.text})
	} else {
		err = objects.readLines(start, r.text)
	}
	r.lastRead = objects.row
	if err != nil {
		return err
	} else if len(objects.header) == 0 && objects.flaw != "" {
		r.RefuseRow(objects.flawedRow, objects.flaw)
		return nil
	}
	rows, err := objects.kept.replay(nil)
	if err != nil {
		return err
	}
	header := r.newSpool()
	if err := header.keep(&record{cells: objects.header}); err != nil {
		return err
	}
	all, err := header.replay(rows)
	if err != nil {
		return err
	}
	return r.start(all)
}

type jsonObjects struct {
	columns map[string]int
	header  []string
	kept    *spool
	row     int
	cells   []string
	// flaw is that of the first row with one.
	flaw      domain.Code
	flawedRow int
	// lastRows holds, for each column, the last row that gave it a value.
	lastRows []int
}

func (o *jsonObjects) readLines(chunk string, more *decoder) (err error) {
	for ; err == nil; chunk, err = more.next() {
		for line := range strings.Lines(chunk) {
			if err := o.add(line); err != nil {
				return err
			}
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (o *jsonObjects) readArray(from io.Reader) error {
	bounded := &io.LimitedReader{R: from, N: 2 * maxRowBytes}
	array := json.NewDecoder(bounded)
	_, err := array.Token()
	for err == nil && array.More() {
		var object json.RawMessage
		err = array.Decode(&object)
		if err == nil {
			bounded.N = 2 * maxRowBytes
			err = o.add(string(object))
		}
	}
	if err == nil {
		_, err = array.Token()
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
	}
	if err == nil {
		if _, after := array.Token(); !errors.Is(after, io.EOF) {
			return domain.Refuse("table.bad_json")
		}
	} else if bounded.N == 0 {
		return errLongRow
	}
	return err
}

func (o *jsonObjects) add(text string) error {
	if len(text) > maxRowBytes || len(o.header) > maxColumns {
		return errLongRow
	}
	o.row++
	if o.row > maxRows {
		return domain.Refuse("table.too_many_rows", domain.Count("limit", maxRows))
	} else if isBlank(text) {
		return nil
	}
	rec := record{row: o.row, cells: o.cells[:0]}
	if isDamaged(text) {
		rec.flaw = "table.bad_bytes"
	} else if !o.split(text, &rec) {
		rec.flaw = "table.bad_json"
	}
	o.cells = rec.cells
	if o.flaw == "" {
		o.flaw, o.flawedRow = rec.flaw, o.row
	}
	return o.kept.keep(&rec)
}

// split puts an object's values under their keys. A key may come only once.
func (o *jsonObjects) split(text string, into *record) bool {
	rest := skipSpace(text)
	if !strings.HasPrefix(rest, "{") || !json.Valid([]byte(text)) {
		return false
	}
	for rest[0] != '}' {
		rest = skipSpace(rest[1:])
		if rest[0] == '}' {
			break
		}
		var key, cell string
		key, rest = cutJSON(rest)
		cell, rest = cutJSON(skipSpace(rest[1:]))
		column, known := o.columns[key]
		if !known {
			column, key = len(o.header), strings.Clone(key)
			o.columns[key] = column
			o.header = append(o.header, key)
			o.lastRows = append(o.lastRows, 0)
		}
		if o.lastRows[column] == o.row {
			return false
		}
		for len(into.cells) <= column {
			into.cells = append(into.cells, "")
		}
		into.cells[column], o.lastRows[column] = cell, o.row
	}
	return true
}

func skipSpace(text string) string {
	for text != "" && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// cutJSON takes the key or value that begins text, within a valid object. It
// returns it as a cell, with the text from the mark that follows it.
func cutJSON(text string) (cell, rest string) {
	if text[0] == '"' {
		if end := 1 + strings.IndexByte(text[1:], '"'); strings.IndexByte(text[:end], '\\') < 0 {
			return text[1:end], skipSpace(text[end+1:])
		}
		end := 1
		for ; text[end] != '"'; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		cell, err := strconv.Unquote(text[:end+1])
		if err == nil { // Go has JSON's escapes, but for \/ and surrogate pairs
			return cell, skipSpace(text[end+1:])
		}
	}
	end := 0
	for text[end]-'-' <= '9'-'-' {
		end++
	}
	if end > 0 && text[end]|0x20 != 'e' {
		return text[:end], skipSpace(text[end:])
	} else if strings.HasPrefix(text, "null") {
		return "", skipSpace(text[len("null"):])
	}
	var value any
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // the text is valid
	return jsonCell(value), skipSpace(text[decoder.InputOffset():])
}

func jsonCell(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case string:
		return value
	case json.Number:
		// A program wrote this exponent, so no spreadsheet has rounded it.
		if number, err := value.Float64(); err == nil && strings.ContainsAny(value.String(), "eE") && math.Abs(number) < 1<<53 {
			return strconv.FormatFloat(number, 'f', -1, 64)
		}
		return value.String()
	case []any:
		cells := make([]string, len(value))
		for i, element := range value {
			cells[i] = jsonCell(element)
		}
		return strings.Join(cells, ";")
	}
	text, _ := json.Marshal(value) // it came from JSON
	return string(text)
}

// chunkReader reads a decoder's text as a stream.
type chunkReader struct {
	text string
	more *decoder
}

func (c *chunkReader) Read(into []byte) (n int, err error) {
	if c.text == "" {
		c.text, err = c.more.next()
	}
	n = copy(into, c.text)
	c.text = c.text[n:]
	return n, err
}
