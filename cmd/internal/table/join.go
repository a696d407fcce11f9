package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
)

// cellsNamed returns the cells that the user means by a header, or by a column's letters.
func cellsNamed(name string, headers map[string][]int, width int) []int {
	if cells := headers[fold(name)]; cells != nil {
		return cells
	}
	column, err := excelize.ColumnNameToNumber(name)
	if err != nil || name != strings.ToUpper(name) || column > width {
		return nil
	}
	return []int{column - 1}
}

// MovedHeader returns the header that some letters of a map meant among the headers that a file had, if
// the file now has that header in another column. It returns "" for a map that is by name.
func MovedHeader(mapped string, had, has []string) string {
	for part := range strings.SplitSeq(mapped, "+") {
		cells := cellsNamed(trim(part), nil, min(len(had), len(has)))
		if cells == nil || slices.ContainsFunc(has, func(header string) bool { return SameHeader(header, part) }) {
			continue
		}
		meant := had[cells[0]]
		if !SameHeader(has[cells[0]], meant) && slices.ContainsFunc(has, func(header string) bool { return SameHeader(header, meant) }) {
			return meant
		}
	}
	return ""
}

// cellsJoined returns the cells of 事故番号+枝番, or nil if the name is not such a list of headers.
func cellsJoined(name string, headers map[string][]int, width int) (cells []int) {
	if !strings.Contains(name, "+") || headers[fold(name)] != nil {
		return nil
	}
	for part := range strings.SplitSeq(name, "+") {
		named := cellsNamed(trim(part), headers, width)
		if len(named) != 1 {
			return nil
		}
		cells = append(cells, named[0])
	}
	return cells
}

// join makes f of several of the file's columns: the sum of amounts, or else their texts with hyphens between.
func (f *Field) join(cells []int) {
	r := f.reader
	var parts []*Field
	var headers []string
	for _, cell := range cells {
		part := &Field{reader: r, name: f.name, money: f.money}
		part.bind(cell)
		parts, headers = append(parts, part), append(headers, part.header)
	}
	r.parts = append(r.parts, parts...)
	f.header, f.unit = strings.Join(headers, "+"), 1
	f.derive = func() string {
		if f.money {
			return sumOf(parts)
		}
		return textOf(parts)
	}
}

func sumOf(parts []*Field) string {
	var sum domain.Yen
	filled := false
	for _, part := range parts {
		if part.Blank() {
			continue
		}
		part.scale()
		amount, ok := part.peek()
		if !ok {
			return part.cell()
		}
		sum, filled = sum+amount, true
	}
	if !filled {
		return ""
	}
	return strconv.FormatInt(int64(sum), 10) + "円" // so that no unit scales it again
}

func textOf(parts []*Field) string {
	var texts []string
	for i, part := range parts {
		if !part.Blank() {
			texts = append(texts, part.ID())
		} else if i == 0 {
			return ""
		}
	}
	return strings.Join(texts, "-")
}
