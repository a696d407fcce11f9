package claims

import (
	"cmp"
	"slices"
)

// Follow1 is Follow by method 1. Rows of one date are taken in the order recorded, a row with no disaster
// has that of the row before, what was paid stays with its disaster, and each grade is paid in full.
func Follow1(rows []Row, emit func(Change)) {
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Effective, b.Effective) })
	estimates := make([]estimate, 0, 2)
	disaster := ""
	for _, row := range rows {
		disaster = cmp.Or(row.Disaster, disaster)
		row.Disaster = disaster
		i := slices.IndexFunc(estimates, func(e estimate) bool { return e.Line == row.Line })
		if i < 0 {
			i = len(estimates)
			estimates = append(estimates, estimate{})
		}
		estimates[i].take(&row, emit)
	}
}
