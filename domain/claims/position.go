package claims

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
)

// Position is where one line of a claim stands at the end of a day.
type Position struct {
	Claim string
	Line  domain.Line
	// Disaster, Policy and Location are the latest that the rows have named.
	Disaster, Policy, Location string
	// LossDate is the latest that the rows have given, or else the date of the claim's first movement.
	LossDate                     domain.Date
	Paid, Recovered, Outstanding domain.Yen
	// Changes are what each row did, by date.
	Changes []Change
}

// Positions returns the position of each of a claim's lines on a date. It takes rows as Follow does.
// A line that names no policy has that of the claim's other lines.
func (f *Follower) Positions(claim string, rows []Row, on domain.Date) (positions []Position) {
	rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Effective > on })
	f.Follow(rows, func(Change) {})
	of := func(line domain.Line) *Position {
		i := slices.IndexFunc(positions, func(p Position) bool { return p.Line == line })
		if i < 0 {
			i = len(positions)
			positions = append(positions, Position{Claim: claim, Line: line, Disaster: f.disaster})
		}
		return &positions[i]
	}
	var whole Detail
	for i := range rows {
		row, p := &rows[i], of(rows[i].Line)
		p.Policy, p.Location = cmp.Or(row.Policy, p.Policy), cmp.Or(row.Location, p.Location)
		whole.Policy = cmp.Or(row.Policy, whole.Policy)
		whole.LossDate = cmp.Or(row.LossDate, whole.LossDate, row.Effective)
	}
	for _, change := range f.made {
		p := of(change.Line)
		p.Policy, p.LossDate = cmp.Or(p.Policy, whole.Policy), whole.LossDate
		p.Paid += change.Paid
		p.Recovered += change.Recovered
		p.Outstanding += change.Outstanding
		change.Disaster = f.disaster
		p.Changes = append(p.Changes, change)
	}
	return positions
}
