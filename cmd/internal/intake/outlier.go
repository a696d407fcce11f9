package intake

import (
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

const (
	daysInYear = 365
	// loneYears is the gap that sets some of a file's dates apart from the rest.
	loneYears = 19
)

// farFuture is later than any row is entered for.
var farFuture = domain.NewDate(2050, 1, 1)

// datesSeen counts a file's effective dates by year, to find those that are decades from the others.
type datesSeen struct {
	field *table.Field
	years [301]yearSeen // from earliest to latest
}

type yearSeen struct {
	rows     int64
	firstRow int
	first    domain.Date
}

func (d *datesSeen) note(f *table.Field, day domain.Date, row int) {
	i := uint(day-earliest) / daysInYear
	if i >= uint(len(d.years)) {
		return
	}
	if d.years[i].rows == 0 {
		d.field, d.years[i] = f, yearSeen{firstRow: row, first: day}
	}
	d.years[i].rows++
}

// checkDates looks for a gap of decades in the effective dates, and questions the side that has fewer rows.
// A long policy may really be that old, so among exposures an early date draws only a warning.
func (in *reading) checkDates(kind event.Kind) {
	if kind == event.Rules { // the law has its history
		return
	}
	var all, before int64
	for _, year := range in.dates.years {
		all += year.rows
	}
	last := -1
	for i, year := range in.dates.years {
		if year.rows == 0 {
			continue
		}
		if last >= 0 && i-last > loneYears {
			odd, usual := year, in.dates.years[last]
			if before < all-before && year.first < farFuture {
				odd, usual = usual, odd
			}
			args := []domain.Arg{domain.Value("date", odd.first), domain.Value("usual", usual.first), domain.Number("row", odd.firstRow)}
			if kind == event.Claims || odd.first >= farFuture {
				in.RefuseCell(odd.firstRow, in.dates.field, domain.Say("intake.lone_date", args...))
			} else {
				in.Warn("intake.lone_date_kept", args...)
			}
		}
		last, before = i, before+year.rows
	}
}
