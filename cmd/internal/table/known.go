package table

import "strings"

// knownNames spares a column reading again the few names that fill most of its rows.
// Each text has one place, which the first to come keeps.
type knownNames [256]knownName

type knownName struct {
	text  string
	value any
}

// placeOf looks at enough of a text to tell most names apart. The text must not be empty.
func placeOf(text string) uint8 {
	n := len(text)
	mixed := uint32(n) + uint32(text[0])<<8 + uint32(text[n/2])<<16 + uint32(text[n-1])<<24 + uint32(text[min(2, n-1)])<<4
	return uint8(mixed * 0x9e3779b1 >> 24)
}

// remember keeps what a text stands for, if its place is free.
func remember[T any](f *Field, text string, value T) {
	if f.known == nil {
		f.known = new(knownNames)
	}
	if place := &f.known[placeOf(text)]; place.text == "" {
		*place = knownName{strings.Clone(text), value}
	}
}

// repeated returns the value that was remembered for the current cell, if it was a T.
func repeated[T any](f *Field) (value T, ok bool) {
	cells := f.reader.current.cells
	if f.known == nil || f.codes != nil || f.derive != nil || uint(f.index) >= uint(len(cells)) || cells[f.index] == "" {
		return value, false
	}
	if place := &f.known[placeOf(cells[f.index])]; place.text == cells[f.index] {
		value, ok = place.value.(T)
	}
	return value, ok
}
