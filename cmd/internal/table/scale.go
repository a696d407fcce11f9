package table

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// units is what a file says of its unit outside the headers of its columns.
type units struct {
	// unitStated is set if the file or the user gave a unit for the whole table.
	unitStated bool
	// percentTitle is set if a title says that rates are in per cent.
	percentTitle bool
	// captions are shown with a sheet, as its name and print header are. They count as titles.
	captions []string
	// asides are further from it, as comments and other sheets are. They can only put the unit in doubt.
	asides []string
	groups []unitGroup
	// hint is the last talk of a unit or currency that did not plainly state one.
	hint domain.Message
	// late are the remarks below or beside the rows that speak of a unit.
	late []remark
	// shownIn has the unit in which each column's number format shows its amounts, if it divides them.
	shownIn map[int]domain.Yen
}

// unitGroup is a unit written over some of the columns.
type unitGroup struct {
	row, left, right int
	text             string
	unit             unit
	// named is set if the text says what it is the unit of.
	named bool
	// reach is the last column that it may also be meant for.
	reach int
}

type remark struct {
	row  int
	text string
}

var (
	moneyHeader = lazy.Regexp(`(?i)[金額料値高]|premium|amount|paid|loss|value|limit|insured`)
	titleWord   = lazy.Regexp(`(?i)一覧|表|明細|台帳|報告|リスト|データ|現在|\d|report|list|statement|bordereau|schedule`)
	// scaleHint finds what may be a unit in a header, in a form that we do not know.
	scaleHint = lazy.Regexp(`(?i)[ _(\[](k|mm?|mn|mil|mio|mln|bn|tsd|'?000s?|thousands?|millions?|billions?)($|[ _)\]])|'000|` +
		`[千万億兆]($|[円) _単])|(^|[^a-z])[km]円|(jpy|yen)(k|mm?|mn|bn)|[km](jpy|yen)|[x×] ?1,?000`)
	scaleInWords = lazy.Regexp(`[十百千]?[千万億兆]円`)
)

// speaksOfUnit reports whether text mentions a scale or another currency, in any words.
func speaksOfUnit(text string) bool {
	return len(text) <= maxCellBytes && (scaleWord().MatchString(narrow(text)) || foreignIn(narrow(text)) != "")
}

// findUnit settles the table's unit from the titles, the captions and the user's option.
func (r *Reader) findUnit(h heading) {
	var stated domain.Yen
	note := func(row int, text string) {
		u, ok := findUnitNote(text)
		r.percentTitle = r.percentTitle || ok && u.ratesInPercent
		switch {
		case !ok:
			r.noteHint(row, text)
		case u.second != 0:
			r.RefuseRow(row, "table.two_units", domain.Value("first", u.yen), domain.Value("second", u.second))
		case u.unknown != "":
			r.RefuseRow(row, "table.unknown_unit", valueArg(u.unknown))
		case u.yen == 0:
		case stated != 0 && stated != u.yen:
			r.RefuseRow(row, "table.two_units", domain.Value("first", stated), domain.Value("second", u.yen))
		default:
			stated = u.yen
			r.checkUnit(row, stated)
		}
	}
	if name := path.Base(r.summary.Source.Name); scaleInWords().MatchString(name) {
		r.noteHint(0, name)
	}
	for _, aside := range r.asides {
		r.noteHint(0, aside)
	}
	for _, caption := range r.captions {
		note(0, caption)
	}
	for _, title := range h.titles {
		for i, cell := range title.cells {
			if cell != "" && (i == 0 || withNeighbour(title.cells, i-1) == title.cells[i-1]) && !r.noteGroup(h, title, i) {
				note(title.row, withNeighbour(title.cells, i))
			}
		}
	}
	for _, cell := range h.cells {
		if cell != "" && startsAsNote(cell) {
			note(h.row, cell)
		}
	}
	r.unitStated = stated != 0 || r.options.Unit != 0
	r.summary.Unit = max(stated, r.options.Unit, 1)
}

// withNeighbour joins a label such as Currency: to the value in the next cell.
func withNeighbour(cells []string, i int) string {
	if name := fold(cells[i]); (name == "currency" || name == "通貨" || name == "ccy") && cellAt(cells, i+1) != "" {
		return name + ":" + cells[i+1]
	}
	return cells[i]
}

func (r *Reader) noteHint(row int, text string) {
	if speaksOfUnit(text) {
		r.hint = domain.Say("table.unclear_unit", valueArg(text)).At(domain.Place{Row: row})
	}
}

// noteGroup reports whether a title's cell gives the unit of only some columns, as 保険料（千円） does.
func (r *Reader) noteGroup(h heading, title record, i int) bool {
	text := trim(title.cells[i])
	if title.row < h.row-2 || title.row > h.row || i >= len(h.cells) || len(text) > 200 {
		return false
	}
	name, u := splitHeader(text)
	if u == (unit{}) {
		u, _ = parseUnit(text)
		name = ""
	}
	g := unitGroup{row: title.row, left: i, right: i, reach: len(h.cells), text: text, unit: u}
	if next := firstFilled(title.cells[i+1:]); next >= 0 {
		g.reach = i + next
	}
	if at := slices.IndexFunc(r.merges, func(m merge) bool { return m.top == title.row && m.left == i }); at >= 0 {
		g.right, g.reach = r.merges[at].right, r.merges[at].right
	}
	last := firstFilled(h.cells[min(g.right+1, len(h.cells)):]) < 0
	switch {
	case u.yen == 0 && u.unknown == "" && !u.percent, u.second != 0:
		return false
	case name != "" && (i == 0 || titleWord().MatchString(name)):
		return false
	case name == "" && (title.row != h.row-1 || !moneyHeader().MatchString(h.cells[i]) && !u.percent):
		return false
	case name == "" && (i == 0 || last) && strings.Contains(text, "単位") && !slices.ContainsFunc(title.cells[:i], isUnitNote):
		return false // by custom the whole table's unit stands at its corner
	}
	g.named = moneyHeader().MatchString(name)
	r.groups = append(r.groups, g)
	return true
}

func (r *Reader) checkUnit(row int, stated domain.Yen) {
	if r.options.Unit != 0 && r.options.Unit != stated {
		r.RefuseRow(row, "table.unit_conflict", domain.Value("file", stated), domain.Value("option", r.options.Unit))
	}
}

// bind ties f to a column of the file, and settles its unit: by the user's word on
// that column, or else by its header, or else by its group, or else by the table's.
func (f *Field) bind(index int) {
	r := f.reader
	f.index, f.header = index, r.headerAt(index)
	name, u := splitHeader(clip(trim(r.header[index]), 200))
	for _, g := range r.groups {
		if u == (unit{}) && g.left <= index && index <= g.right {
			u = g.unit
		}
	}
	given, told := f.givenUnit()
	switch {
	case told:
		u = unit{yen: given, percent: u.percent}
	case u.unknown != "" && !f.undeclared:
		r.Refuse("table.unknown_unit", domain.Text("value", u.unknown))
	case u.second != 0:
		r.Refuse("table.two_units", domain.Value("first", u.yen), domain.Value("second", u.second))
	case u.yen == 1 && scaleHint().MatchString(name+"円"): // as in K円
		f.doubt = f.doubtOnUnit(name + "円")
	case u.yen != 0 && !f.undeclared:
		r.checkUnit(r.Row(), u.yen)
	case u.yen == 0:
		f.doubt = f.doubtOnUnit(name)
	}
	f.stated, f.percent = u, u.percent
	f.unit = cmp.Or(u.yen, r.summary.Unit)
}

func (f *Field) givenUnit() (domain.Yen, bool) {
	r := f.reader
	for _, key := range sortedKeys(r.options.ColumnUnits) {
		isMeant := func(c Column) bool { return c.Name == f.name && c.isCalled(key) }
		if fold(key) == fold(f.header) || slices.ContainsFunc(r.layout.Columns, isMeant) {
			return r.options.ColumnUnits[key], true
		}
	}
	return 0, false
}

// doubtOnUnit returns why a column that states no unit cannot be taken to have the table's, if there is a reason.
func (f *Field) doubtOnUnit(header string) domain.Message {
	r := f.reader
	at := domain.Place{Row: r.Row(), Column: f.header}
	column := domain.Text("column", quoted(f.name))
	switch {
	case foreignIn(header) != "":
		return domain.Say("table.unknown_unit", valueArg(f.header)).At(at)
	case r.options.Unit != 0:
		return domain.Message{}
	case scaleHint().MatchString(header):
		return domain.Say("table.unclear_column_unit", valueArg(f.header), column).At(at)
	}
	for _, g := range r.groups {
		near := g.left < f.index && f.index <= g.reach
		if !g.unit.percent && g.unit.yen != r.summary.Unit && (near || !r.unitStated && !g.named) {
			at.Row = g.row
			return domain.Say("table.unclear_column_unit", valueArg(g.text), column).At(at)
		}
	}
	if r.unitStated {
		return domain.Message{}
	}
	return r.hint
}

// scale returns the yen that 1 stands for in f's cell of this row.
func (f *Field) scale() domain.Yen {
	r := f.reader
	if f.mergedRow == r.current.row {
		f.Refuse("table.merged_rows")
	}
	if r.unitField == nil && r.currencyField == nil && f.stated.unknown == "" && f.doubt.Code == "" {
		return f.unit
	}
	return f.scaleByRow()
}

func (f *Field) scaleByRow() domain.Yen {
	r := f.reader
	if f.stated.unknown != "" {
		f.Refuse("table.unknown_unit")
	}
	if c := r.currencyField; c != nil && !c.Blank() {
		if u, _ := parseUnit(c.Text()); u.yen != 1 && c.Text() != "392" {
			c.Refuse("table.unknown_unit")
		}
	}
	if r.unitField == nil || r.unitField.Blank() {
		f.raiseDoubt()
		return f.unit
	}
	u, _ := parseUnit(r.unitField.Text())
	switch {
	case u.yen == 0 || u.second != 0:
		r.unitField.Refuse("table.unknown_unit")
	case f.unit != 1 && f.unit != u.yen:
		r.Refuse("table.two_units", domain.Value("first", f.unit), domain.Value("second", u.yen))
	}
	return max(u.yen, 1)
}

func (f *Field) raiseDoubt() {
	r := f.reader
	if doubt := f.doubt; doubt.Code != "" && r.listed[faultKey{doubt.Code, doubt.Place.Column}] == 0 {
		r.refuseAt(doubt.Place, doubt.Code, doubt.Args...)
	}
	f.doubt = domain.Message{}
}

// maxLateRemarks bounds the different remarks on units that are kept.
const maxLateRemarks = 100

// checkRemarks keeps what a note below or beside the rows says of a unit.
func (r *Reader) checkRemarks(cells []string) {
	for _, text := range cells {
		if text == "" || len(r.late) == maxLateRemarks || slices.ContainsFunc(r.late, func(old remark) bool { return old.text == text }) {
			continue
		}
		if isUnitNote(text) || speaksOfUnit(text) {
			r.late = append(r.late, remark{r.Row(), strings.Clone(text)})
		}
	}
}

// checkLateUnits refuses a remark, or a number format, that disagrees with the unit in which the amounts were read.
func (r *Reader) checkLateUnits() {
	read := slices.DeleteFunc(slices.Clone(r.fields), func(f *Field) bool {
		_, told := f.givenUnit()
		return f.tally.count == 0 || told
	})
	for _, f := range read {
		if shown := r.shownIn[f.index]; shown != 0 && f.Unit() != 1 && f.Unit() != shown {
			r.refuseAt(domain.Place{Column: f.header}, "table.shown_unit", domain.Value("shown", shown), domain.Value("unit", f.Unit()))
		}
	}
	for _, late := range r.late {
		u, plain := findUnitNote(late.text)
		if !plain && foreignIn(narrow(late.text)) == "" {
			u, _ = parseUnit(scaleInWords().FindString(late.text))
		}
		agrees := u.second == 0 && slices.ContainsFunc(read, func(f *Field) bool { return f.Unit() == u.yen })
		switch {
		case len(read) == 0 || agrees || plain && u.yen == 0 && u.unknown == "":
		case u.unknown != "":
			r.RefuseRow(late.row, "table.unknown_unit", valueArg(u.unknown))
		case plain:
			r.RefuseRow(late.row, "table.late_unit", valueArg(late.text))
		case r.options.Unit == 0:
			r.RefuseRow(late.row, "table.unclear_unit", valueArg(late.text))
		}
	}
}
