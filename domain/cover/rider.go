package cover

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// endRiders ends household earthquake cover with the cancelled fire cover to which it is attached. The rows must have their dates.
func endRiders(rows []Row) {
	for rest := rows; len(rest) > 1; {
		n := 1
		for n < len(rest) && rest[n].Location == rest[0].Location {
			n++
		}
		location, hosts := rest[:n], rest[:n]
		if rest[0].Location == "" { // the fire cover may have been given locations since
			hosts = rows
		}
		for i := 1; i < n; i++ {
			if location[i].cancelsFire(&location[i-1]) {
				endRidersOn(location[i].Start, location, hosts)
			}
		}
		rest = rest[n:]
	}
}

// cancelsFire does not hold for a snapshot's ending, which speaks only for its own lines.
func (r *Row) cancelsFire(before *Row) bool {
	return r.Line == domain.Fire && r.SumInsured == 0 && !r.Unlisted && r.End > r.Start && before.sharesHistory(r)
}

// endRidersOn spares a rider of a later term, and one beside which other cover goes on or returns.
func endRidersOn(day domain.Date, location, hosts []Row) {
	for i := range location {
		rider := &location[i]
		begun := rider.Start <= day || rider.Inception != 0 && rider.Inception <= day
		if rider.Line != domain.HouseholdQuake || !begun {
			continue
		}
		carries := func(host Row) bool {
			return host.Line != domain.HouseholdQuake && host.InForce(max(day, host.Start)) && host.Start < rider.End
		}
		if !slices.ContainsFunc(hosts, carries) {
			rider.End = min(rider.End, max(day, rider.Start))
		}
	}
}
