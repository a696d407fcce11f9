package table

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// unmarkedTotals looks for totals that nothing but their amount tells from data. Any row may sum two or three others
// by chance. Totals differ from chance in that they and their rows make up most of the table.
type unmarkedTotals struct {
	// seen counts the amounts noted.
	seen int64
	// from is the tally after the last row that may be a total.
	from position
	// totals counts the rows that sum those above them, and covered counts them with the rows that they sum.
	totals, covered int64
	// first is the first such row. head is the table's first row, which may sum the rest.
	first, head statedTotal
}

const (
	// unlikelyRun is a number of rows whose sum is seldom the next amount by chance.
	unlikelyRun = 4
	// leastTruncated is the size, in the table's unit, from which an amount that is only near a sum is not near by chance.
	leastTruncated = 1000
)

// note takes the amount that the tally has just gained. It reports whether that is by itself too much for chance.
func (u *unmarkedTotals) note(t *tally, row int, unit domain.Yen) (unlikely bool) {
	u.seen = t.count
	sumAt := func(rowsBack int64) domain.Yen { return t.recent[uint64(t.count-1-rowsBack)%recentRows] }
	before := position{sum: sumAt(0), count: t.count - 1}
	amount := t.whole - before.sum
	if before.count == 0 {
		u.head = statedTotal{row: row, amount: amount}
	}
	if amount == 0 {
		return false
	}
	labelled := t.lastBreak()
	if labelled.count > u.from.count {
		u.from = labelled
	}
	rows := before.count - u.from.count
	switch {
	case isSum(amount, before.sum-u.from.sum, rows, unit):
	case before.count-labelled.count >= 2 && isSum(amount, before.sum-labelled.sum, before.count-labelled.count, unit):
		rows = before.count - labelled.count
	case rows > 2 && amount == before.sum-sumAt(2):
		rows = 2
	case rows > 3 && amount == before.sum-sumAt(3):
		rows = 3
	default:
		return false
	}
	u.from = position{sum: t.whole, count: t.count}
	if rows < 2 { // the subtotal of one row begins a group, but an amount that repeats is no evidence
		return false
	}
	if rows >= unlikelyRun && rows == before.count-labelled.count {
		return true
	}
	u.covered += rows + 1
	u.totals++
	if u.totals == 1 {
		u.first = statedTotal{row: row, amount: amount}
	}
	return false
}

// isSum allows for what each of the rows may have lost in being cut to the table's unit.
func isSum(amount, sum domain.Yen, rows int64, unit domain.Yen) bool {
	return amount == sum || unit > 1 && amount > sum && amount/unit >= leastTruncated && int64((amount-sum)/unit) < rows
}

// warnOfUnmarkedTotals names the first such total, once all the rows are read. Where rows have no ids, as in a
// table of financial items, each row says what it is.
func (r *Reader) warnOfUnmarkedTotals() {
	if r.main == nil || r.main.tally.spoilt || !slices.ContainsFunc(r.fields, func(f *Field) bool { return f.isID && f.Present() }) {
		return
	}
	t, u := &r.main.tally, &r.unmarked
	total, alone := u.first, u.totals == 1
	switch {
	case 2*u.covered > t.count:
	case t.count > 2 && u.head.amount != 0 && isSum(u.head.amount, t.whole-u.head.amount, t.count-1, r.main.Unit()):
		total, alone = u.head, t.count <= unlikelyRun
	default:
		return
	}
	code := domain.Code("table.equals_sum")
	if alone && isRound(total.amount) {
		code = "table.round_sum"
	}
	r.warnAt(domain.Place{Row: total.row, Column: r.main.header}, code)
}

// isRound reports whether an amount has at most two significant digits. Such amounts often sum each other.
func isRound(amount domain.Yen) bool {
	for amount != 0 && amount%10 == 0 {
		amount /= 10
	}
	return amount.Abs() < 100
}
