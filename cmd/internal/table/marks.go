package table

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// mark is the user's word on the rows that hold certain values in one column.
type mark struct {
	field  *Field
	values map[string]bool
	found  rowCount
}

// marksOf binds the option Skip or Negate to the file's columns.
func (r *Reader) marksOf(option string, values map[string][]string) (marks []*mark) {
	for _, key := range sortedKeys(values) {
		m := &mark{field: r.named(key), values: map[string]bool{}}
		if m.field == nil {
			r.refuseKey(option, key)
			continue
		}
		m.field.used, m.field.explained = true, true
		for _, value := range values[key] {
			m.values[codeKey(trim(value))] = true
		}
		marks = append(marks, m)
	}
	return marks
}

// isMarked reports whether one of the marks fits the current row, and counts the row if so.
func (r *Reader) isMarked(marks []*mark) bool {
	for _, m := range marks {
		if m.fits() {
			m.found.add(r.mainAmount())
			return true
		}
	}
	return false
}

func (m *mark) fits() bool {
	return m.values["*"] || m.values[codeKey(m.field.Written())] || m.values[codeKey(m.field.cell())]
}

func (r *Reader) fits(marks []*mark) bool { return slices.ContainsFunc(marks, (*mark).fits) }

// skipRow leaves out the current row. The file's totals may or may not include it.
func (r *Reader) skipRow() {
	for _, f := range r.fields {
		if f.holdsAmounts() && (f.key == "" || f == r.across.value) {
			amount, _ := f.peek()
			f.tally.offset += amount
		}
	}
}

// reportMarks says what each mark did, so that one which fitted nothing is noticed.
func (r *Reader) reportMarks(code domain.Code, marks []*mark) {
	for _, m := range marks {
		r.warnAt(domain.Place{Column: m.field.header}, code, domain.Count("count", m.found.rows), domain.Value("amount", m.found.sum))
	}
}
