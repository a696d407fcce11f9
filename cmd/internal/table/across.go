package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Across lets a file give one column's values as headers, each over its own amounts, as
// quarters are in a management report. Each such cell is then read as a row. A row's
// cells come in the order of their keys, and blank ones are passed over.
type Across struct {
	// Key is the column whose values are headers, and Value the column of the cells below them.
	Key, Value string
	// Name returns the key that a header stands for, or "".
	Name func(header string) string
	// Least is the number of keys needed to take a table this way.
	Least int
	// Doubtful reports whether a header that is no key may still hold amounts that should be read.
	Doubtful func(header string) bool
	// Flows are the keys for which a zero is as good as a blank.
	Flows []string
}

// spread is an Across that a header fits.
type spread struct {
	*Across
	cells []keyedCell
	// fields has the file's columns. While one is read it changes places with value, which callers hold.
	fields []*Field
	value  *Field
	// at is the field being read, or -1. next is the one to try after it.
	at, next int
}

type keyedCell struct {
	index int
	key   string
}

// matchAcross tries the layout's ways of spreading a column over the cells that no other column took.
func (r *Reader) matchAcross(h *heading, taken map[int]bool) {
	columns := h.layout.Columns
	for i := range h.layout.Across {
		a := &h.layout.Across[i]
		key := slices.IndexFunc(columns, func(c Column) bool { return c.Name == a.Key })
		value := slices.IndexFunc(columns, func(c Column) bool { return c.Name == a.Value })
		_, given := optionFor(r.options.Set, columns[key])
		if _, chosen := optionFor(r.options.Map, columns[value]); given || chosen || len(h.candidates[key]) > 0 {
			continue
		}
		codes, _ := optionFor(r.options.Values, columns[key])
		var cells []keyedCell
		keys, ofValue := map[string]bool{}, 0
		for at, header := range h.cells {
			isValue := slices.Contains(h.candidates[value], at)
			if header == "" || len(header) > 200 || taken[at] && !isValue {
				continue
			}
			name, _ := splitHeader(header)
			if key := cmp.Or(codes[trim(header)], codes[name], a.Name(name)); key != "" {
				cells, keys[key] = append(cells, keyedCell{at, key}), true
				if isValue {
					ofValue++
				}
			}
		}
		if len(keys) >= max(a.Least, 1) && ofValue == len(h.candidates[value]) {
			slices.SortStableFunc(cells, func(a, b keyedCell) int { return strings.Compare(a.key, b.key) })
			h.spread, h.candidates[value] = &spread{Across: a, cells: cells, at: -1, next: len(cells)}, nil
			return
		}
	}
}

func (s *spread) gives(column Column) bool {
	return s != nil && (column.Name == s.Key || column.Name == s.Value)
}

// bindAcross makes a field of each column of the spread.
func (r *Reader) bindAcross(s *spread) {
	r.across, s.value = s, r.Field(s.Value)
	for i, cell := range s.cells {
		f := &Field{reader: r, name: s.Value, required: true, money: true, key: cell.key}
		f.bind(cell.index)
		if _, told := r.options.Values[s.Key][f.header]; i > 0 && s.cells[i-1].key == cell.key && !told {
			r.Refuse("table.across_twice", domain.Text("first", s.fields[i-1].header), domain.Text("second", f.header), valueArg(cell.key))
		}
		s.fields = append(s.fields, f)
	}
	r.fields = append(r.fields, s.fields...)
	key := r.Field(s.Key)
	key.header = key.name
	key.derive = func() string { return s.value.key }
}

// Across returns the column whose values the file gives as headers, or "".
func (r *Reader) Across() string {
	if r.across == nil {
		return ""
	}
	return r.across.Key
}

// step moves to the row's next cell that holds something, and reports whether there is one.
func (s *spread) step() bool {
	if s.at >= 0 {
		*s.value, *s.fields[s.at] = *s.fields[s.at], *s.value
		s.at = -1
	}
	for ; s.next < len(s.fields) && s.at < 0; s.next++ {
		f := s.fields[s.next]
		if f.Written() == "" {
			continue
		}
		if f.Blank() { // a dash
			f.reader.current.cells[f.index] = "0"
		}
		if amount, ok := f.peek(); !ok || amount != 0 || !slices.Contains(s.Flows, f.key) {
			s.at = s.next
			*s.value, *f = *f, *s.value
		}
	}
	return s.at >= 0
}
