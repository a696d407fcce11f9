// Package method says which formulas, checks, readings of rows and models make
// up each method. A filing or a model run is derived again by the method that
// it recorded, so a released method never changes: a fault in it is mended by a
// Correction in the next.
package method

import (
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
)

// Correction names one change that a method made to the one before it.
type Correction string

type row struct {
	correction Correction
	method     int
}

func (c Correction) position() int {
	return slices.IndexFunc(table, func(r row) bool { return r.correction == c })
}

// Method returns the number of the method that made the correction, or 0 if there is no such correction.
func (c Correction) Method() int {
	if i := c.position(); i >= 0 {
		return table[i].method
	}
	return 0
}

// Label returns the code of its name in each language.
func (c Correction) Label() domain.Code { return domain.Code("method." + c + ".name") }

// Summary returns the code of a sentence that says what it corrects.
func (c Correction) Summary() domain.Code { return domain.Code("method." + c + ".summary") }

// Version is a method, or a point between two at which only the first few of
// the later one's corrections are made. The zero Version is the latest method.
type Version struct {
	// lacks counts the corrections, at the end of the table, that are not made.
	lacks int
}

// Numbered returns a method, or refuses one that this program does not know.
func Numbered(number int) (Version, error) {
	if number < 1 || number > Latest {
		return Version{}, domain.Refuse("calc.unknown_method", domain.Number("method", number), domain.Number("latest", Latest))
	}
	var v Version
	for _, r := range table {
		if r.method > number {
			v.lacks++
		}
	}
	return v, nil
}

// made counts the corrections that are made.
func (v Version) made() int { return len(table) - v.lacks }

// Number returns the method of the last correction that is made.
func (v Version) Number() int {
	if v.made() == 0 {
		return 1
	}
	return table[v.made()-1].method
}

// Has reports whether a correction is made.
func (v Version) Has(c Correction) bool { return c.position() < v.made() }

// MarshalText writes the number of corrections that are made.
func (v Version) MarshalText() ([]byte, error) {
	return strconv.AppendInt(nil, int64(v.made()), 10), nil
}

// UnmarshalText reads what MarshalText wrote.
func (v *Version) UnmarshalText(text []byte) error {
	made, err := strconv.Atoi(string(text))
	v.lacks = len(table) - made
	return err
}

// Pick returns today's part or, if v lacks the correction, the part that it replaced.
func Pick[Part any](v Version, c Correction, today, replaced Part) Part {
	if v.Has(c) {
		return today
	}
	return replaced
}

// Step is the making, or the undoing, of one correction.
type Step struct {
	Correction Correction
	// After is the version that results.
	After Version
}

// Steps leads from one version to another, in either direction.
func Steps(from, to Version) (steps []Step) {
	for v := from; v != to; {
		if v.lacks > to.lacks {
			v.lacks--
			steps = append(steps, Step{table[v.made()-1].correction, v})
		} else {
			v.lacks++
			steps = append(steps, Step{table[v.made()].correction, v})
		}
	}
	return steps
}
