package table

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// unmarkedTotals looks for totals that nothing but their amount tells from data. Any row may sum two or three others
// by chance. Totals differ from chance in that they and their rows make up most of the table.
type unmarkedTotals struct {
	// seen counts the amounts noted, and balances those of them that are balances.
	seen, balances int64
	// isBalance and wasBalance say whether the current row and the one above are balances.
	isBalance, wasBalance bool
	// reversed is set once an amount has been negative, and named once a row has been found too much for chance.
	reversed, named bool
	// step is the greatest amount that divides all of them, such as a daily benefit.
	step domain.Yen

	// below gathers the rows that sum those above them, and from is the tally after the last.
	below evidence
	from  position
	// above gathers the rows that sum those below them. heading is the one that waits for its rows, or has no row once one has failed.
	above   evidence
	heading statedTotal

	// first and last hold the rows at each end of the table, with the tally after each.
	first   []statedTotal
	last    [recentRows]int
	largest statedTotal
}

// evidence counts some rows that may be totals, and in covered counts them with the rows that they sum.
type evidence struct {
	totals, covered int64
	first           statedTotal
	// greatest is the size of the largest that is not a round amount.
	greatest domain.Yen
}

func (e *evidence) add(total statedTotal, rows int64) {
	if e.totals == 0 {
		e.first = total
	}
	e.totals++
	e.covered += rows + 1
	if !isRound(total.amount) {
		e.greatest = max(e.greatest, total.amount.Abs())
	}
}

const (
	// unlikelyRun is a number of rows whose sum is seldom the next amount by chance.
	unlikelyRun = 4
	// mostInstalments is the number of movements that a balance may sum without being taken for their total.
	mostInstalments = 12
	// leastTruncated is the size, in the table's unit, from which an amount that is only near a sum is not near by chance.
	// It is also the number of steps from which a single sum is evidence enough.
	leastTruncated = 1000
)

// NoteBalance says that the current row's amount is a balance, such as a reserve. The movements beside it may well add up to it.
func (r *Reader) NoteBalance() { r.unmarked.isBalance = true }

// sumBefore returns the sum without the latest amount and rowsBack more.
func (t *tally) sumBefore(rowsBack int64) domain.Yen {
	return t.recent[uint64(t.count-1-rowsBack)%recentRows]
}

// note takes the amount that the tally has just gained. It reports whether that is by itself too much for chance.
func (u *unmarkedTotals) note(t *tally, row int, unit domain.Yen) (unlikely bool) {
	this := statedTotal{row, t.whole - t.sumBefore(0), position{sum: t.whole, count: t.count}}
	u.seen, u.last[uint64(t.count)%recentRows] = t.count, row
	if len(u.first) < recentRows {
		u.first = append(u.first, this)
	}
	if this.amount > u.largest.amount {
		u.largest = this
	}
	if u.isBalance {
		u.balances++
	}
	if u.step != 1 {
		u.step = commonDivisor(this.amount.Abs(), u.step)
	}
	u.reversed = u.reversed || this.amount < 0
	if t.count == 1 || u.heading.row != 0 {
		u.noteAbove(this, unit)
	}
	unlikely = this.amount != 0 && u.noteBelow(t, this, unit)
	u.wasBalance, u.isBalance = u.isBalance, false
	u.named = u.named || unlikely
	return unlikely
}

// noteAbove follows a table in which each group begins with its total, for as long as it may be one.
func (u *unmarkedTotals) noteAbove(this statedTotal, unit domain.Yen) {
	rows, sum := this.at.count-u.heading.at.count, this.at.sum-u.heading.at.sum
	switch {
	case u.heading.amount == 0:
		u.heading = this
	case u.wasBalance && !u.isBalance && rows == 1:
		u.heading.row = 0
	case isSum(u.heading.amount, sum, rows, unit):
		if rows > 1 {
			u.above.add(u.heading, rows)
		}
		u.heading.amount = 0
	}
}

func (u *unmarkedTotals) noteBelow(t *tally, this statedTotal, unit domain.Yen) (unlikely bool) {
	labelled := t.lastBreak()
	if labelled.count > u.from.count {
		u.from = labelled
	}
	sum, sinceLabel := t.sumBefore(0), t.count-1-labelled.count
	rows := t.count - 1 - u.from.count
	switch {
	case isSum(this.amount, sum-u.from.sum, rows, unit):
	case sinceLabel >= 2 && isSum(this.amount, sum-labelled.sum, sinceLabel, unit):
		rows = sinceLabel
	default:
		rows = t.latestSummed(this.amount, rows)
		if rows == 0 {
			return false
		}
	}
	u.from = this.at
	// The subtotal of one row begins a group, but an amount that repeats is no evidence.
	if rows < 2 || this.amount == sum-t.sumBefore(1) || u.isBalance && !u.wasBalance && rows <= mostInstalments {
		return false
	}
	if rows >= unlikelyRun && rows == sinceLabel && !u.reversed && u.isExact(this.amount) && this.amount/u.step >= leastTruncated {
		return true
	}
	u.below.add(this, rows)
	return false
}

// latestSummed returns how many of the rows just above the latest one its amount sums, if two or more and fewer than most.
// It stops once they pass the amount, and so tries one or two for most rows.
func (t *tally) latestSummed(amount domain.Yen, most int64) int64 {
	for rows := int64(2); rows < min(most, recentRows); rows++ {
		sum := t.sumBefore(0) - t.sumBefore(rows)
		if sum == amount && (rows < unlikelyRun || !isRound(amount)) {
			return rows
		}
		if sum >= amount && rows >= unlikelyRun-1 {
			break
		}
	}
	return 0
}

// isSum allows for what each of the rows may have lost in being cut to the table's unit.
func isSum(amount, sum domain.Yen, rows int64, unit domain.Yen) bool {
	return amount == sum || unit > 1 && amount > sum && amount/unit >= leastTruncated && int64((amount-sum)/unit) < rows
}

// ofTheRest looks for a few rows that sum all the others: the largest, wherever sorting has put it, or those at either end.
// The largest may also be a grand total over subtotals, and so sum half of the others.
func (u *unmarkedTotals) ofTheRest(t *tally, unit domain.Yen) (row int) {
	if t.count <= unlikelyRun || u.balances != 0 && u.balances != t.count {
		return 0
	}
	sums := func(part, rest domain.Yen) bool {
		return part > 0 && isSum(part, rest, t.count, unit) && u.isExact(part)
	}
	largest := u.largest.amount
	if sums(largest, t.whole-largest) || t.count > 2*unlikelyRun && sums(2*largest, t.whole-largest) && u.isExact(largest) {
		return u.largest.row
	}
	for rows := int64(2); rows <= min(t.count/3, int64(len(u.first))); rows++ {
		if head := u.first[rows-1].at.sum; sums(head, t.whole-head) {
			return u.first[0].row
		}
		if rest := t.sumBefore(rows - 1); sums(t.whole-rest, rest) {
			return u.last[uint64(t.count-rows+1)%recentRows]
		}
	}
	return 0
}

// warnOfUnmarkedTotals names the first such total, once all the rows are read. Where rows have no ids, as in a
// table of financial items, each row says what it is.
func (r *Reader) warnOfUnmarkedTotals() {
	if r.main == nil || r.main.tally.spoilt || !slices.ContainsFunc(r.fields, func(f *Field) bool { return f.isID && f.Present() }) {
		return
	}
	if row, code := r.unmarked.verdict(&r.main.tally, r.main.Unit()); row != 0 {
		r.warnAt(domain.Place{Row: row, Column: r.main.header}, code)
	}
}

// verdict returns the row of the first total, or 0.
func (u *unmarkedTotals) verdict(t *tally, unit domain.Yen) (int, domain.Code) {
	for _, found := range []evidence{u.below, u.above} {
		nearlyAll := 5*found.covered > 4*t.count && (found.covered > unlikelyRun || found.greatest != 0)
		if nearlyAll || 2*found.covered > t.count && u.isExact(found.greatest) {
			return found.first.row, "table.equals_sum"
		}
	}
	if row := u.ofTheRest(t, unit); row != 0 && !u.named {
		return row, "table.equals_sum"
	}
	switch {
	case 2*u.below.covered > t.count:
		return u.below.first.row, "table.round_sum"
	case u.above.covered == t.count:
		return u.above.first.row, "table.round_sum"
	}
	return 0, ""
}

// isExact reports whether an amount is one of so many possible ones that chance seldom gives it.
func (u *unmarkedTotals) isExact(amount domain.Yen) bool {
	return !isRound(amount) && amount/u.step >= 100
}

func commonDivisor(a, b domain.Yen) domain.Yen {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// isRound reports whether an amount has at most two significant digits. Such amounts often sum each other.
func isRound(amount domain.Yen) bool {
	for amount != 0 && amount%10 == 0 {
		amount /= 10
	}
	return amount.Abs() < 100
}
