package cover

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// endRiders ends household earthquake cover with the cancelled fire cover to which it is attached. The rows must have their dates.
// Cover that names no location stands for the whole policy, whether it is the fire cover or the rider. It sorts first.
func endRiders(rows []Row) {
	if len(rows) < 3 {
		return
	}
	whole := atLocation(rows, "")
	for rest := rows; len(rest) > 0; {
		location := atLocation(rest, rest[0].Location)
		rest = rest[len(location):]
		switch {
		case !slices.ContainsFunc(location, func(r Row) bool { return r.Line == domain.HouseholdQuake }):
		case location[0].Location == "":
			endRidersOf(location, rows)
		default:
			endRidersOf(location, location, whole)
		}
	}
}

// atLocation returns the leading rows that are at a location.
func atLocation(rows []Row, location string) []Row {
	n := 0
	for n < len(rows) && rows[n].Location == location {
		n++
	}
	return rows[:n]
}

// endRidersOf takes the rows of one location, and those among which its riders find their fire cover.
func endRidersOf(location []Row, hosts ...[]Row) {
	for _, rows := range hosts {
		for i := 1; i < len(rows); i++ {
			if day, cancels := rows[i].cancelsFire(&rows[i-1]); cancels {
				endRidersOn(day, rows[i-1].Expiry, location, hosts)
			}
		}
	}
}

// cancelsFire gives the day from which a row ends fire cover, by a sum insured of 0 or by bringing its expiry forward.
// A snapshot's ending speaks only for its own lines.
func (r *Row) cancelsFire(before *Row) (day domain.Date, cancels bool) {
	switch {
	case r.Line != domain.Fire || r.Unlisted || r.overruled || !before.sharesHistory(r):
		return 0, false
	case r.SumInsured == 0:
		return r.Start, r.End > r.Start
	}
	shortens := r.Inception == before.Inception && r.Expiry != 0 && r.Expiry < before.Expiry && before.End == r.Start
	return max(r.Start, r.termEnd()), shortens
}

// endRidersOn spares a rider that begins after the cancelled term would have expired, and one beside which other cover goes on or returns.
func endRidersOn(day, expiry domain.Date, location []Row, hosts [][]Row) {
	for i := range location {
		rider := &location[i]
		ofTerm := rider.Start <= day || rider.Inception != 0 && rider.Inception <= day || rider.Start < expiry
		if rider.Line != domain.HouseholdQuake || !ofTerm || rider.End <= max(day, rider.Start) {
			continue
		}
		carries := func(host Row) bool {
			return host.Line != domain.HouseholdQuake && host.InForce(max(day, host.Start)) && host.Start < rider.End
		}
		if !slices.ContainsFunc(hosts, func(rows []Row) bool { return slices.ContainsFunc(rows, carries) }) {
			rider.End = max(day, rider.Start)
		}
	}
}
