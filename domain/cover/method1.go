package cover

import (
	"cmp"
	"slices"
	"strings"
)

// SetDates1 is SetDates by method 1. A row replaces the whole of its location's earlier
// rows, whatever their line, from its effective date. Cover lasts through the expiry date.
func SetDates1(rows []Row) {
	slices.SortFunc(rows, func(a, b Row) int {
		return cmp.Or(strings.Compare(a.Location, b.Location), cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Seq, b.Seq))
	})
	for i := range rows {
		row := &rows[i]
		row.Start = max(row.Effective, row.Inception)
		row.End = Forever
		if row.Expiry != 0 {
			row.End = row.Expiry + 1
		}
		if i+1 < len(rows) && rows[i+1].Location == row.Location {
			row.End = min(row.End, rows[i+1].Effective)
		}
	}
}
