package table

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// isTotal reports whether the current row is a total, which it then checks. labelled is the
// field whose cell most surely names one, or nil, and a bare row lacks a required value. A row that could be either is refused.
func (r *Reader) isTotal(labelled *Field, kind label, bare bool) bool {
	switch {
	case labelled == nil && bare:
		return r.isUnlabelledTotal()
	case labelled == nil:
		return r.isDisguisedTotal()
	case labelled.index == firstFilled(r.current.cells) && r.holdsOnlyNumbers(labelled):
	case bare && r.statesAmount() && (kind >= subtotal || !labelled.undeclared):
	case labelled.isID && labelled.Written() == "total" && !r.sumsSinceBreak(): // no report writes its label so
		labelled.Warn("table.named_total")
		return false
	case kind >= namedTotal && (labelled.isID || labelled.knows != nil):
		kind = subtotal // it repeats the keys of a group
	default:
		return r.isFilledTotal(labelled, kind)
	}
	r.checkTotal(labelled, kind)
	return true
}

// holdsOnlyNumbers reports whether, but for its label, the row has no date or name.
func (r *Reader) holdsOnlyNumbers(labelled *Field) bool {
	return !slices.ContainsFunc(r.fields, func(f *Field) bool {
		if f.undeclared || f == labelled || f.index < 0 || f.holdsAmounts() {
			return false
		}
		text := f.Written()
		_, problem := parseNumber(strings.TrimSuffix(text, "件"), 0)
		return problem != "" && !isEmpty(text) && text != uncalculated || plainDate(text) != 0
	})
}

func (r *Reader) statesAmount() bool {
	return slices.ContainsFunc(r.fields, func(f *Field) bool { return f.required && f.holdsAmounts() && !f.Blank() })
}

// rowsSummed returns how many of the rows above the current row's amount sums exactly, or 0.
func (r *Reader) rowsSummed() int64 {
	f := r.mainField()
	if f == nil {
		return 0
	}
	stated, ok := f.peek()
	if !ok || stated == 0 {
		return 0
	}
	if found, ok := f.tally.lastRows(stated, 1); ok {
		return found.rows
	}
	if found, ok := f.tally.sinceBreak(stated, 1); ok {
		return found.rows
	}
	return 0
}

// sumsSinceBreak reports whether the row's amount is the sum of the rows since the start, or since a total.
func (r *Reader) sumsSinceBreak() bool {
	f := r.mainField()
	if f == nil {
		return false
	}
	stated, _ := f.peek()
	_, ok := f.tally.sinceBreak(stated, f.Unit())
	return ok
}

// isUnlabelledTotal takes a row that is too bare to be data for a total, if it sums the rows above.
func (r *Reader) isUnlabelledTotal() bool {
	summed := r.rowsSummed()
	if summed == 0 || summed == 1 && !r.holdsOnlyNumbers(nil) || r.blanksAreTranslated() {
		return false
	}
	r.warnAt(domain.Place{Row: r.Row()}, "table.total_unlabelled")
	r.checkTotal(nil, subtotal)
	return true
}

// blanksAreTranslated reports whether the user's codes fill in all that the row lacks.
func (r *Reader) blanksAreTranslated() bool {
	return !slices.ContainsFunc(r.fields, func(f *Field) bool { return f.required && f.index >= 0 && f.Blank() })
}

// isFilledTotal decides on a row that is complete as data, but has a word such as Total in it.
func (r *Reader) isFilledTotal(labelled *Field, kind label) bool {
	summed := r.rowsSummed()
	sure := kind >= subtotal && fold(labelled.Written()) != "total" // which may be a kind of loss
	keyed := labelled.isID || labelled.knows != nil
	switch {
	case summed > 1 && keyed, (summed > 1 && kind >= subtotal || summed == 1 && labelled.namesTotals) && !r.hasOwnID():
		labelled.namesTotals = true
		r.checkTotal(labelled, subtotal)
	case summed > 1, summed == 1 && kind >= namedTotal, sure && r.summary.Rows > 0:
		r.refuseTotal(r.Row(), labelled, labelled.Written())
	default:
		r.suspect(labelled)
		return false
	}
	return true
}

// hasOwnID reports whether the row names a claim, policy or the like that the row above does not.
func (r *Reader) hasOwnID() bool {
	return slices.ContainsFunc(r.fields, func(f *Field) bool {
		return f.isID && f.index >= 0 && !f.Blank() && f.Written() != cellAt(r.above, f.index)
	})
}

// isDisguisedTotal refuses a complete row that has no label, but sums the rows above and has the marks of a
// total: a key that is unlike theirs, or a blank where the row is otherwise the same as the one above.
func (r *Reader) isDisguisedTotal() bool {
	cells := r.current.cells
	for i, f := range r.fieldAt[:min(len(cells), len(r.above), r.width)] {
		switch {
		case f == nil || !f.isID && cells[i] != "" || r.above[i] == "":
		case cells[i] == "":
			if !f.explained && !f.holdsAmounts() && !f.isTranslated() && r.repeatsAbove() && r.rowsSummed() > 1 {
				r.refuseAt(f.place(), "table.total_in_blank", domain.Text("pair", quoted(f.header+"=")))
				return true
			}
		case f.isID && isOddID(cells[i]) && !isOddID(r.above[i]) && !f.isTranslated() && !r.fits(r.skips) && r.rowsSummed() > 1:
			r.refuseTotal(r.Row(), f, f.Written())
			return true
		}
	}
	return false
}

// repeatsAbove reports whether, but for its amounts and blanks, the row is the same as the one above.
func (r *Reader) repeatsAbove() bool {
	for i, cell := range r.current.cells[:min(len(r.current.cells), r.width)] {
		if f := r.fieldAt[i]; f != nil && cell != "" && (i >= len(r.above) || cell != r.above[i]) && !f.holdsAmounts() {
			return false
		}
	}
	return !r.fits(r.skips)
}

// isOddID knows the words, and the runs of nines, that systems put in the key of a total row.
func isOddID(id string) bool {
	for i := len(id) - 1; i >= 0; i-- {
		if id[i]-'0' < 9 {
			return false
		}
	}
	return !hasDigit(id) || len(id) > 3 && strings.Trim(id, "9Z-") == ""
}

func (r *Reader) refuseTotal(row int, f *Field, text string) {
	r.refuseAt(domain.Place{Row: row, Column: f.header}, "table.total_as_row", valueArg(text), domain.Text("header", f.header),
		domain.Text("keep", f.wayToKeep(text)))
}

// wayToKeep returns the option by which the user says that a cell is no more than it seems.
func (f *Field) wayToKeep(text string) string {
	if f.undeclared {
		return "--ignore " + quoted(f.header)
	}
	return "--value " + quoted(f.name+":"+clip(text, 60)+"="+clip(text, 60))
}

func quoted(argument string) string {
	if strings.ContainsAny(argument, " ()<>*&;|'") {
		return `"` + argument + `"`
	}
	return argument
}

// suspectRow was read as data, but would be a total if the rows below it came to its amount.
type suspectRow struct {
	row    int
	field  *Field
	text   string
	amount domain.Yen
	// after is the main column's tally once the row was read.
	after position
}

func (r *Reader) suspect(labelled *Field) {
	r.suspected = &suspectRow{row: r.Row(), field: labelled, text: labelled.Written()}
}

// checkRowRead looks, once a row's amounts are read, for a total that passed for data.
func (r *Reader) checkRowRead() {
	if r.main == nil {
		r.main = r.mainField()
	}
	if r.main == nil || r.across != nil {
		return
	}
	t := &r.main.tally
	before := t.recent[uint64(t.count-1)%recentRows]
	if s := r.suspected; s != nil && s.row == r.Row() {
		s.amount, s.after = t.whole-before, t.now()
	} else if s != nil && s.amount != 0 {
		if below, ok := covers(s.amount, s.after, t.now(), 1); ok && below.rows > 1 {
			r.refuseTotal(s.row, s.field, s.text)
			r.suspected = nil
		}
	}
	if t.count > r.unmarked.seen && r.unmarked.note(t, r.Row(), r.main.Unit()) {
		r.warnAt(domain.Place{Row: r.Row(), Column: r.main.header}, "table.equals_sum")
	}
}

// checkTotal checks each amount of a total row against its column.
func (r *Reader) checkTotal(labelled *Field, kind label) {
	checked := false
	for _, f := range r.fields {
		// Above the first row it is not yet known which columns will be read as amounts.
		if f == labelled || f.index < 0 || !f.holdsAmounts() && r.summary.Rows > 0 {
			continue
		}
		f.tally.noteBreak(f.Unit())
		stated, ok := f.peek()
		switch {
		case f.Blank() || f.cell() == uncalculated || f.tally.spoilt:
		case ok:
			checked = true
			f.checkTotal(stated, kind)
		case f.tally.count > 0:
			f.Refuse("table.bad_number")
		}
	}
	if checked {
		r.summary.TotalRows++
	} else {
		r.warnAt(domain.Place{Row: r.Row()}, "table.total_unchecked")
	}
}

func (f *Field) checkTotal(stated domain.Yen, kind label) {
	t := &f.tally
	found, ok := t.sinceBreak(stated, f.Unit())
	// A group of one row often has no subtotal, so the next group begins at no break.
	if (!ok || found.gap != 0) && kind != grandTotal {
		if last, exact := t.lastRows(stated, 1); exact {
			found, ok = last, true
		}
	}
	if !ok {
		t.wait(f.reader.Row(), stated)
	} else if found.gap != 0 {
		f.Warn("table.total_truncated", domain.Value("gap", found.gap), domain.Count("count", found.rows))
	}
	t.noteBeside(stated)
}

// checkWaitingTotals refuses the totals that no rows explain. It reports whether one has no rows at all.
func (r *Reader) checkWaitingTotals() (orphan bool) {
	code := domain.Code("table.total_differs")
	if r.hiddenRows {
		code = "table.total_hidden"
	}
	for _, f := range r.fields {
		t := &f.tally
		t.noteBreak(f.Unit())
		for _, total := range t.waiting {
			if t.count == 0 || t.spoilt {
				orphan = true
				continue
			}
			sum := total.at.sum
			if total.at.count == 0 {
				sum = t.sum()
			}
			r.refuseAt(domain.Place{Row: total.row, Column: f.header}, code, domain.Value("stated", total.amount), domain.Value("sum", sum))
		}
	}
	return orphan
}

func (r *Reader) summariseAmounts(f *Field) {
	if f.tally.count == 0 || f.tally.spoilt {
		return
	}
	total := Total{Column: f.name, Sum: f.tally.sum(), Unit: f.Unit()}
	if f.key != "" {
		total.Column = f.header
	}
	r.summary.Totals = append(r.summary.Totals, total)
}
