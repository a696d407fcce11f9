package table

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// stacked is a header written on two rows.
type stacked struct {
	record
	// qualified has each header after that of its group, as in 当期 金額, or "".
	qualified []string
	// groups is the upper row without the cells that are headers themselves.
	groups record
}

func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return trim(cells[i])
	}
	return ""
}

// stack reads two rows as one header. An upper cell heads its own column if the cell below
// is blank or only a unit. Otherwise it heads a group, which runs up to the next upper cell.
func stack(upper, lower record) stacked {
	width := max(len(upper.cells), len(lower.cells))
	s := stacked{record{lower.row, make([]string, width), lower.flaw}, make([]string, width), record{upper.row, make([]string, width), ""}}
	group := ""
	for i := range width {
		above, below := cellAt(upper.cells, i), cellAt(lower.cells, i)
		switch {
		case below == "":
			s.cells[i], group = above, ""
		case above != "" && isQualifier(below):
			s.cells[i], group = above+"("+strings.Trim(below, "()（）")+")", ""
		default:
			s.cells[i], s.groups.cells[i] = below, above
			if above != "" && len(above) < 200 {
				group, _ = splitHeader(above)
			}
			if group != "" {
				s.qualified[i] = group + " " + below
			}
		}
	}
	return s
}

// isQualifier reports whether a cell is only a unit or a hint, such as （千円） or yyyy/mm/dd.
func isQualifier(cell string) bool {
	if len(cell) > 100 {
		return false
	}
	name, _ := splitHeader("(" + strings.Trim(cell, "()（）") + ")")
	isSum := isValue(cell) || hasDigit(cell) && strings.ContainsAny(cell, "23456789円") // unlike JPY'000
	return name == "" && !isSum || notMoney().MatchString(fold(cell))
}

// readSubheader takes the row below a header that fits as more of that header, if it is.
func (r *Reader) readSubheader(h heading) heading {
	var next record
	err := r.source.next(&next)
	if err == nil && next.flaw == "" && next.row == h.row+1 {
		if lower, ok := r.subheader(h, next); ok {
			lower.pageRows = append(h.pageRows, next)
			return lower
		}
	}
	if !errors.Is(err, io.EOF) {
		r.held, r.heldErr = &next, err
	}
	return h
}

func (r *Reader) subheader(h heading, next record) (heading, bool) {
	filled := slices.DeleteFunc(slices.Clone(next.cells), isBlank)
	isData := func(cell string) bool { return hasDigit(cell) && !isQualifier(cell) || labelOf(cell) > possibleTotal }
	if len(filled) == 0 || slices.ContainsFunc(filled, isData) && !r.mergesDownTo(next.row) {
		return h, false
	}
	s := stack(h.record, next)
	translation := r.match(h.layout, next, nil, indexHeaders(next.cells, nil))
	switch {
	case translation.fits() && translation.matched > 1 && len(next.cells) <= len(h.cells): // the same in another language
		for i := range s.cells {
			if _, u := splitHeader(s.cells[i]); u == (unit{}) {
				s.cells[i] = cellAt(h.cells, i)
			}
		}
		h.record = s.record
		return h, true
	case len(filled) == 1 && unitLabel().MatchString(narrow(filled[0])) &&
		!moneyHeader().MatchString(cellAt(h.cells, firstFilled(next.cells))):
		h.titles, h.row = append(h.titles, next), next.row // （単位：千円） for the whole table
		return h, true
	case !slices.ContainsFunc(filled, func(cell string) bool { return !isQualifier(cell) }):
	case r.mergesDownTo(next.row), len(filled) > 1 && isUnderGroup(h.cells, next.cells) && leavesRequiredBlank(h, next):
	default:
		return h, false
	}
	lower := r.match(h.layout, s.record, s.qualified, indexHeaders(s.cells, s.qualified))
	lower.titles = append(h.titles, s.groups)
	return lower, true
}

func (r *Reader) mergesDownTo(row int) bool {
	return slices.ContainsFunc(r.merges, func(m merge) bool { return m.top < row && m.bottom == row })
}

// isUnderGroup reports whether the lower row names a column that the upper leaves blank.
func isUnderGroup(upper, lower []string) bool {
	for i := 1; i < len(lower); i++ {
		if cellAt(upper, i) == "" && cellAt(lower, i) != "" && cellAt(lower, i-1) != "" {
			return true
		}
	}
	return false
}

func leavesRequiredBlank(h heading, next record) bool {
	for i, column := range h.layout.Columns {
		if column.Required && len(h.candidates[i]) > 0 && cellAt(next.cells, h.candidates[i][0]) == "" {
			return true
		}
	}
	return false
}
