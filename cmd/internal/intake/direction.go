package intake

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// direction finds which way a file of claims runs, from the steps in time between neighbouring rows.
type direction struct {
	day   domain.Date
	time  int32
	claim string
	row   int
	// spread says that some row gave several movements, as a bordereau's does. Their order is fixed, whichever way the rows run.
	spread bool
	// all counts every step, and withinClaim those between rows of one claim.
	all, withinClaim steps
}

type steps struct{ forward, back int }

func (s *steps) add(order int) {
	if order > 0 {
		s.forward++
	} else if order < 0 {
		s.back++
	}
}

func (d *direction) see(c *event.Claim) {
	order := cmp.Compare(c.Effective, d.day)
	if order == 0 && c.Time != 0 && d.time != 0 {
		order = cmp.Compare(c.Time, d.time)
	}
	if d.day != 0 {
		d.all.add(order)
	}
	if d.day != 0 && c.Claim == d.claim {
		d.withinClaim.add(order)
	}
	d.day, d.time = c.Effective, c.Time
	d.spread = d.spread || c.Row == d.row
	d.claim, d.row = c.Claim, c.Row
}

// newestFirst reports whether the file only ever steps back in time, or does so within each claim. One
// step back within a claim proves nothing, since a row that was entered late makes one.
func (d *direction) newestFirst() bool {
	return !d.spread && (d.all.forward == 0 && d.all.back > 0 || d.withinClaim.forward == 0 && d.withinClaim.back > 1)
}
