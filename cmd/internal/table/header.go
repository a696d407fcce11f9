package table

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/internal/lazy"
)

// fold reduces a name to what tells it from others: its letters and digits, in
// one case and width.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		r = unicode.ToLower(r)
		switch {
		case r == 'ō': // as in Tōkyō
			return 'o'
		case unicode.IsLetter(r), unicode.IsDigit(r):
			return r
		}
		return -1
	}, norm.NFKC.String(name))
}

// loosen gives one spelling to the endings that Japanese headers vary, as in
// 契約No. and 契約番号, or 計上年月日 and 計上日. It takes a folded name, and
// marks the result apart from those.
func loosen(name string) string {
	for _, ending := range [...][2]string{{"年月日", "日"}, {"日付", "日"}, {"no", "番号"}, {"id", "番号"}, {"cd", "番号"}, {"コード", "番号"}} {
		if stem, found := strings.CutSuffix(name, ending[0]); found && !isASCII([]byte(stem)) {
			return "~" + stem + ending[1]
		}
	}
	return "~" + name
}

// maxHeaderRow ends the search for a header among blank rows.
const maxHeaderRow = 100_000

// heading is a row taken as the header of a layout.
type heading struct {
	record
	qualified []string
	// titles stand above the header. pageRows are those and the header's own rows, as the file has them.
	titles, pageRows []record
	layout           *Layout
	spread           *spread
	// joined marks the columns whose candidates are all wanted.
	joined map[int]bool
	// candidates lists, for each of the layout's columns, the cells that name it best.
	candidates       [][]int
	matched, missing int
}

func (h heading) fits() bool { return h.matched > 0 && h.missing == 0 }

func (h heading) beats(other heading) bool {
	if h.fits() != other.fits() {
		return h.fits()
	}
	if h.matched != other.matched {
		return h.matched > other.matched
	}
	if h.matched > 0 {
		return h.missing < other.missing
	}
	return other.layout == nil || wordiness(h.cells) > wordiness(other.cells)
}

// wordiness ranks rows in which no name is known. A header has more words than a title or a row of data.
func wordiness(cells []string) int {
	if countFilled(cells) < 2 {
		return 0
	}
	words := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return isBlank(cell) || isAmount(cell) || isDay(cell) })
	return 1 + len(words)
}

var yearAndMonth = lazy.Regexp(`^(19|20)\d\d[./]\d\d?$`)

func isAmount(cell string) bool {
	_, problem := parseNumber(trim(cell), 0)
	return problem == "" && hasDigit(cell) && !yearAndMonth().MatchString(trim(cell))
}

func isDay(cell string) bool { return plainDate(trim(cell)) != 0 }

// amountInHeader returns the cell, if any, which shows that the row taken for the header is data, and would be lost.
func (h heading) amountInHeader() string {
	var named []string
	if h.matched == 0 && slices.ContainsFunc(h.cells, isDay) {
		named = h.cells
	}
	for _, cell := range slices.Concat(h.candidates...) {
		named = append(named, h.cells[cell])
	}
	for _, cell := range slices.Backward(named) {
		if isAmount(cell) {
			return cell
		}
	}
	return ""
}

// findHeading reads up to the first row that fits a layout. If none does, it
// returns the nearest.
func (r *Reader) findHeading(from source) (heading, error) {
	var best heading
	var titles []record
	try := func(rec record, qualified []string, above []record) {
		headers := indexHeaders(rec.cells, qualified)
		for i := range r.layouts {
			if found := r.match(&r.layouts[i], rec, qualified, headers); found.beats(best) {
				best, best.titles = found, above
			}
		}
	}
	if r.stated.names != nil {
		try(record{cells: r.stated.names}, nil, nil)
		return best, nil
	}
	for len(titles) <= maxTitleRows && !best.fits() {
		var rec record
		if err := from.next(&rec); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return best, err
		} else if rec.row > maxHeaderRow {
			break
		} else if firstFilled(rec.cells) < 0 {
			continue
		}
		if last := len(titles) - 1; last >= 0 && titles[last].row == rec.row-1 {
			s := stack(titles[last], rec)
			try(rec, s.qualified, titles)
			if countFilled(titles[last].cells) > 1 && !slices.ContainsFunc(rec.cells, isValue) {
				try(s.record, s.qualified, append(titles[:last:last], s.groups))
			}
		} else {
			try(rec, nil, titles)
		}
		titles = append(titles, rec)
	}
	best.pageRows = titles
	return best, nil
}

func hasDigit(cell string) bool { return strings.ContainsAny(narrow(cell), "0123456789") }

// isValue reports whether a cell is a plain number, which heads no column.
func isValue(cell string) bool {
	_, ok := plainInteger(trim(cell), true)
	return ok
}

// indexHeaders lists the cells under their folded text: with and without any unit or group, and loosened.
func indexHeaders(cells, qualified []string) map[string][]int {
	index := make(map[string][]int, len(cells))
	for i, cell := range cells {
		if cell == "" || len(cell) > maxCellBytes {
			continue
		}
		name, _ := splitHeader(cell)
		keys := []string{fold(cell), fold(name), loosen(fold(name))}
		if full := cellAt(qualified, i); full != "" && !isValue(cell) {
			name, _ = splitHeader(full)
			keys = append(keys, fold(full), fold(name))
		}
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
			index[key] = append(index[key], i)
		}
	}
	delete(index, "")
	delete(index, loosen(""))
	return index
}

// match finds each column: by the user's map, or else by its name, or else by
// its Japanese name, or else by any other alias, or else loosely.
//
// The passes go from the surest name to the vaguest, and each offers the cells still free to
// every column that has none yet. So a vague name of one column never takes a cell from an exact
// name of another. A column that is offered two cells in one pass keeps both, and is refused later.
func (r *Reader) match(layout *Layout, rec record, qualified []string, headers map[string][]int) heading {
	h := heading{record: rec, qualified: qualified, joined: map[int]bool{}, layout: layout, candidates: make([][]int, len(layout.Columns))}
	taken, mapped := r.matchAsTold(&h, headers)
	offer := func(i int, loosely bool, names ...string) {
		if mapped[i] || len(h.candidates[i]) > 0 {
			return
		}
		for _, name := range names {
			if _, known := r.folded[name]; !known {
				r.folded[name] = fold(name)
			}
			key := r.folded[name]
			if loosely {
				key = loosen(key)
			}
			for _, cell := range headers[key] {
				if !taken[cell] {
					h.candidates[i] = append(h.candidates[i], cell)
					taken[cell] = true
				}
			}
		}
	}
	for i, column := range layout.Columns {
		offer(i, false, column.Name)
	}
	for i, column := range layout.Columns {
		if len(column.Aliases) > 0 && !isASCII([]byte(column.Aliases[0])) {
			japanese := column.Aliases[0]
			offer(i, false, japanese)
			offer(i, false, japanese+column.Name, column.Name+japanese) // as in 金額 (amount)
		}
		offer(i, false, column.Aliases...)
	}
	for i, column := range layout.Columns {
		offer(i, true, column.Aliases...)
		offer(i, true, column.Fallbacks...)
	}
	if slices.ContainsFunc(h.candidates, func(cells []int) bool { return len(cells) > 0 }) {
		r.matchAcross(&h, taken)
	}
	for i, column := range layout.Columns {
		if len(h.candidates[i]) > 0 || h.spread.gives(column) {
			h.matched++
		} else if r.needs(column) {
			h.missing++
		}
	}
	return h
}

// matchAsTold gives each column that the options map its cells. It returns the cells
// that those columns took or that are to be ignored, and which columns were mapped.
func (r *Reader) matchAsTold(h *heading, headers map[string][]int) (taken map[int]bool, mapped []bool) {
	taken, mapped = map[int]bool{}, make([]bool, len(h.layout.Columns))
	// Every row has a column A, so letters count only in one that is too full to be a title.
	lettered := len(h.cells)
	if len(r.options.Map) > 0 && countFilled(h.cells) < min(max(len(r.options.Map)-1, 2), len(h.cells)) {
		lettered = 0
	}
	for _, header := range r.options.Ignore {
		for _, cell := range cellsNamed(header, headers, len(h.cells)) {
			taken[cell] = true
		}
	}
	for i, column := range h.layout.Columns {
		header := r.mapped(column, headers)
		if header == "" {
			continue
		}
		mapped[i] = true
		cells := cellsJoined(header, headers, lettered)
		h.joined[i] = cells != nil
		if cells == nil {
			cells = cellsNamed(header, headers, lettered)
		}
		for _, cell := range cells {
			if !isValue(h.cells[cell]) && (!taken[cell] || h.joined[i]) {
				h.candidates[i], taken[cell] = append(h.candidates[i], cell), taken[cell] || !h.joined[i]
			}
		}
	}
	return taken, mapped
}

// needs reports whether the file itself must have the column.
func (r *Reader) needs(column Column) bool {
	_, given := optionFor(r.options.Set, column)
	return column.Required && !given
}

// mapped returns the header that the user gave for a column. A pair written
// the other way round is understood, if only that way fits the file.
func (r *Reader) mapped(column Column, headers map[string][]int) string {
	if len(r.options.Map) == 0 {
		return ""
	}
	for _, key := range slices.Sorted(maps.Keys(r.options.Map)) {
		name, header := key, r.options.Map[key]
		if headers[fold(header)] == nil && headers[fold(name)] != nil {
			name, header = header, name
		}
		if column.isCalled(name) {
			return header
		}
	}
	return ""
}

// isCalled reports whether name is the column's own, in either language.
func (c Column) isCalled(name string) bool {
	return fold(name) == fold(c.Name) || len(c.Aliases) > 0 && fold(name) == fold(c.Aliases[0])
}
