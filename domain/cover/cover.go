// Package cover says which of a policy's exposure rows is in force on a date.
//
// Each location of a policy has a history of its own. A row replaces the
// location's earlier rows from its effective date, and of two rows with one date
// the later in the log holds. It gives cover from its effective date or its
// inception, whichever is later, to the end of its expiry date. A row with a sum
// insured of 0 gives none, and so cancels.
package cover

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Forever is the End of a row that neither expires nor is replaced.
const Forever domain.Date = math.MaxInt32

// Row is one exposure row of a policy.
type Row struct {
	Seq        domain.Seq
	Location   string
	SumInsured domain.Yen
	// Class stands for whatever the row's cover is totalled by. The rule does not look at it.
	Class string
	// Inception and Expiry are 0 if they are not known.
	Effective, Inception, Expiry domain.Date
	// Start is the first day of its cover, and End the day after the last. SetDates sets them.
	Start, End domain.Date
}

// SetDates sorts a policy's rows by location and date, and gives each its Start and End.
func SetDates(rows []Row) {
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

// InForce reports whether the row gives cover on a date.
func (r *Row) InForce(on domain.Date) bool { return r.SumInsured != 0 && r.Start <= on && on < r.End }
