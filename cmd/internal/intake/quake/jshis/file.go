package jshis

import (
	"math"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// file goes through the rows of one file. They have no header, and blocks of different columns follow one another.
// After the first fault it has no more rows, and its cells are 0.
type file struct {
	name, rest string
	row        int
	cells      []string
	// epoch is the year from which the times since the last earthquakes are counted, once its comment has been passed.
	epoch float64
	err   error
}

// next moves to the next row that is not blank or a comment.
func (f *file) next() bool {
	for f.err == nil && f.rest != "" {
		var line string
		line, f.rest, _ = strings.Cut(f.rest, "\n")
		f.row++
		line = strings.Trim(line, ", \t\r")
		if date, isEpoch := strings.CutPrefix(line, "# EPOCH = "); isEpoch {
			if day, err := domain.ParseDate(date); err == nil {
				f.epoch = seismic.Year(day)
			}
		}
		if line != "" && line[0] != '#' {
			f.cells = strings.Split(line, ",")
			return true
		}
	}
	return false
}

// need moves to a row that an earlier one promised.
func (f *file) need() bool {
	found := f.next()
	if !found {
		f.refuse(domain.Say("seismic.jshis_cut_short"))
	}
	return found
}

// end refuses any row beyond those that were promised.
func (f *file) end() {
	if f.next() {
		f.malformed()
	}
}

func (f *file) refuse(why domain.Message) {
	if f.err == nil {
		why.Place.File, why.Place.Row = f.name, f.row
		f.err = domain.Refuse("seismic.jshis_unreadable").With(why)
	}
}

func (f *file) malformed() { f.refuse(domain.Say("seismic.jshis_malformed")) }

func (f *file) accept(problems seismic.Problems) bool {
	if len(problems) > 0 {
		f.refuse(problems[0])
	}
	return f.err == nil
}

func (f *file) text(column int) string {
	if column >= len(f.cells) {
		f.malformed()
		return ""
	}
	return strings.TrimSpace(f.cells[column])
}

func (f *file) number(column int) float64 {
	x, err := strconv.ParseFloat(f.text(column), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		f.malformed()
	}
	if f.err != nil {
		return 0
	}
	return x
}

func (f *file) count(column int) int {
	x := f.number(column)
	if x < 0 || x > 1e6 || x != math.Trunc(x) {
		f.malformed()
		return 0
	}
	return int(x)
}

// site reads the row's position in the world datum. Every kind of row has it in the same columns.
func (f *file) site() seismic.Site {
	return seismic.Site{Longitude: f.number(3), Latitude: f.number(4)}
}

// plane reads a row that gives a plane by its corner, with its strike and dip from a column on.
func (f *file) plane(length, width float64, strikeColumn int) seismic.Part {
	plane := seismic.Plane{Strike: f.number(strikeColumn), Dip: f.number(strikeColumn + 1), Length: length, Width: width}
	part := seismic.FromCorner(f.site(), f.number(5), plane)
	if plane.Dip > 90 { // it dips to the left, and so to the right of the opposite strike
		plane.Strike, plane.Dip = plane.Strike+180, 180-plane.Dip
	}
	plane.Strike = math.Mod(plane.Strike+360, 360)
	part.Plane = plane
	return part
}

// planes reads the rows of a fault's rectangles.
func (f *file) planes(count int) (parts []seismic.Part) {
	for i := 0; i < count && f.need(); i++ {
		parts = append(parts, f.plane(f.number(6), f.number(7), 8))
	}
	if len(parts) == 0 {
		f.malformed()
	}
	return parts
}
