package table

import (
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// tally is the running sum of a column's amounts.
type tally struct {
	count int64
	whole domain.Yen
	// fraction sums what lies below a yen, in modelled losses.
	fraction float64
	// skipped sums the rows that the user left out.
	skipped domain.Yen
	inexact int64 // how many had such a part
	// spoilt is set when a cell was refused or the sum overflowed.
	spoilt bool
	// atSubtotal and atTotal are the sums at the last row of either kind, and at the last total.
	atSubtotal, atTotal domain.Yen
}

func (t *tally) add(amount domain.Yen) {
	t.count++
	sum := t.whole + amount
	t.spoilt = t.spoilt || (sum > t.whole) != (amount > 0)
	t.whole = sum
}

func (t *tally) sum() domain.Yen { return t.whole + domain.Yen(math.Round(t.fraction)) }

// bareLabel takes the colon or remark off a label such as 合計（2件）.
func bareLabel(label string) string {
	if at := strings.IndexAny(label, "(（"); at > 0 {
		label = label[:at]
	}
	return strings.TrimRight(label, ":：)）]】 　")
}

// isTotalLabel knows 合計, 小計, 火災計, Total, Subtotal, "Fire total" and their like.
func isTotalLabel(label string) bool {
	if last := label[len(label)-1]; '0' <= last && last <= '9' || len(label) > 60 {
		return false
	}
	label = bareLabel(label)
	endsWith := func(word string) bool {
		return len(label) >= len(word) && strings.EqualFold(label[len(label)-len(word):], word)
	}
	return endsWith("計") || endsWith("合計額") || endsWith("合計金額") || endsWith("total") || endsWith("totals") ||
		endsWith("total amount") || endsWith("ｔｏｔａｌ") || strings.EqualFold(label, "sum")
}

func isGrandTotal(label string) bool {
	return slices.Contains([]string{"合計", "総計", "総合計", "計", "合計額", "合計金額", "total", "totals", "totalamount", "grandtotal"},
		fold(bareLabel(label)))
}

// checkTotal checks a row whose cell at label names a total, and returns false
// if it is data after all, such as a policy called Total.
func (r *Reader) checkTotal(label int) bool {
	if slices.ContainsFunc(r.fields, func(f *Field) bool {
		text := f.cell()
		if f.undeclared || f.index == label || isEmpty(text) || text == uncalculated {
			return false
		}
		_, problem := parseNumber(strings.TrimSuffix(text, "件"), 0)
		return problem == "table.bad_number" && f.tally.count == 0
	}) {
		return false
	}
	if r.summary.Rows == 0 && r.leadingTotal == nil && isGrandTotal(r.current.cells[label]) {
		r.leadingTotal = &record{row: r.Row(), cells: slices.Clone(r.current.cells)}
	} else {
		r.compareTotal(label)
	}
	return true
}

// isSparseTotal checks a total that repeats a date or a line, as in
// 2025-03-31,合計,,,700. It is called for rows too bare to be data.
func (r *Reader) isSparseTotal() bool {
	if !slices.ContainsFunc(r.fields, func(f *Field) bool { return f.required && f.tally.count > 0 && !f.Blank() }) {
		return false
	}
	for _, f := range r.fields {
		if text := f.cell(); (f.required || f.undeclared) && text != "" &&
			isTotalLabel(text) && (isGrandTotal(text) || fold(text) == "小計") {
			r.compareTotal(f.index)
			return true
		}
	}
	return false
}

func (r *Reader) checkLeadingTotal() {
	if r.leadingTotal != nil {
		last := r.current
		r.current = *r.leadingTotal
		r.compareTotal(firstFilled(r.current.cells))
		r.current = last
	}
}

// compareTotal takes a total to cover all the rows read, or those since the last total or subtotal.
//
// Each column keeps a running sum, and its value at the last total and subtotal. The stated
// amount must equal the growth since one of those, or since the start. It is read through the
// column's own getter, so the running sum is put back afterwards.
func (r *Reader) compareTotal(label int) {
	grand, checked := isGrandTotal(r.current.cells[label]), false
	for _, f := range r.fields {
		if f.tally.count == 0 {
			continue
		}
		before := f.tally
		if f.index != label && !f.Blank() && f.cell() != uncalculated && !before.spoilt {
			checked = true
			f.checkTotal()
			f.tally = before
		}
		f.tally.atSubtotal = before.sum()
		if grand {
			f.tally.atTotal = before.sum()
		}
	}
	if checked {
		r.summary.TotalRows++
		return
	}
	r.warnAt(domain.Place{Row: r.Row()}, "table.total_unchecked")
	r.uncheckedSum = r.uncheckedSum || strings.ContainsAny(narrow(strings.Join(r.current.cells, "")), "123456789")
}

func (f *Field) checkTotal() {
	t := f.tally
	var stated domain.Yen
	if t.inexact > 0 {
		stated = domain.Yen(math.Round(f.Loss()))
	} else {
		stated = f.Yen()
	}
	// Each loss written with a fraction may itself have been rounded.
	agrees := func(since domain.Yen) bool { return (t.sum() - since - stated).Abs() <= domain.Yen(t.inexact) }
	if !agrees(0) && !agrees(-t.skipped) && !agrees(t.atSubtotal) && !agrees(t.atTotal) {
		f.Refuse("table.total_differs", domain.Value("stated", stated), domain.Value("sum", t.sum()-t.atTotal))
	}
}

func (r *Reader) summariseAmounts(f *Field) {
	if f.tally.count > 0 && !f.tally.spoilt {
		r.summary.Totals = append(r.summary.Totals, Total{Column: f.name, Sum: f.tally.sum(), Unit: f.unit})
	}
}
