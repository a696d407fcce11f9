package claims

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain/ident"
)

// likeness is how surely a row is a movement that is already held, the surest first.
type likeness int

const (
	covered   likeness = iota // it says nothing that the held one does not
	sameRef                   // it says more, under the same ref
	completed                 // it says more
	recoded                   // it names another disaster
	distinct
)

// agree reports whether two values of a field are the same, or either was not given.
func agree[T comparable](a, b T) bool {
	var none T
	return a == b || a == none || b == none
}

func (r *Row) sharesRef(other *Row) bool { return r.Ref != "" && ident.Alike(r.Ref, other.Ref) }

// sameAmount compares grades where an amount was left to the grade.
func (r *Row) sameAmount(other *Row) bool {
	if r.ByGrade || other.ByGrade {
		return r.Grade == other.Grade
	}
	return r.Amount == other.Amount
}

// likenessTo compares a row with a movement of the same claim and day.
func (r *Row) likenessTo(held *Row) likeness {
	same := r.Kind == held.Kind && r.Line == held.Line && r.sameAmount(held) &&
		(agree(r.Ref, held.Ref) || r.sharesRef(held)) && agree(r.Time, held.Time) && agree(r.Grade, held.Grade) &&
		agree(r.Policy, held.Policy) && agree(r.Location, held.Location) && agree(r.LossDate, held.LossDate) &&
		agree(r.Treaty, held.Treaty) && agree(r.Reinsurer, held.Reinsurer)
	if !same {
		return distinct
	}
	both := r.joined(held)
	switch {
	case both.Class == held.Class && both.Detail == held.Detail && both.ByGrade == held.ByGrade:
		return covered
	case r.sharesRef(held):
		return sameRef
	case agree(r.Disaster, held.Disaster):
		return completed
	}
	return recoded
}

// joined returns the movement that r and a held one make together. It stands where r does.
func (r *Row) joined(held *Row) Row {
	both := *r
	both.Grade = cmp.Or(held.Grade, r.Grade)
	both.Disaster = cmp.Or(r.Disaster, held.Disaster)
	both.Detail = Detail{
		Ref: cmp.Or(held.Ref, r.Ref), Policy: cmp.Or(held.Policy, r.Policy), Location: cmp.Or(held.Location, r.Location),
		Treaty: cmp.Or(held.Treaty, r.Treaty), Reinsurer: cmp.Or(held.Reinsurer, r.Reinsurer),
		LossDate: cmp.Or(held.LossDate, r.LossDate), Time: cmp.Or(held.Time, r.Time),
	}
	if r.ByGrade {
		both.ByGrade, both.Amount = held.ByGrade, held.Amount
	}
	return both
}

// pairing pairs the rows that one file has for a day with the movements held for that day, one to one.
//
// Twin payments make this a matching in a bipartite graph: a row that fits two movements must leave free the
// one that another row needs. It is solved by augmenting paths (Kuhn, 1955), admitting the surest likeness first.
type pairing struct {
	// movementOf and rowOf give each side's partner, or none.
	movementOf, rowOf []int

	rows, held []Row
	admits     func(row, held *Row) bool
	visited    []bool
	firstFree  int
}

const none = -1

func filled[T any](list []T, n int, value T) []T {
	list = slices.Grow(list[:0], n)[:n]
	for i := range list {
		list[i] = value
	}
	return list
}

// pair finds the partners, among the pairs that admits allows.
func (p *pairing) pair(rows, held []Row, admits func(row, held *Row) bool) {
	p.rows, p.held = rows, held
	p.admits, p.firstFree = admits, 0
	p.movementOf = filled(p.movementOf, len(rows), none)
	p.rowOf = filled(p.rowOf, len(held), none)
	for worst := covered; worst < distinct; worst++ {
		p.visited = filled(p.visited, len(held), false)
		for row := 0; row < len(rows) && p.firstFree < len(held); row++ {
			if p.movementOf[row] == none {
				p.seat(row, worst)
			}
		}
	}
}

// seat gives a row a free movement, or else one whose row can be seated elsewhere.
func (p *pairing) seat(row int, worst likeness) bool {
	fits := func(m int) bool {
		return p.admits(&p.rows[row], &p.held[m]) && p.rows[row].likenessTo(&p.held[m]) <= worst
	}
	for m := p.firstFree; m < len(p.held); m++ {
		if p.rowOf[m] == none && fits(m) {
			p.movementOf[row], p.rowOf[m] = m, row
			for p.firstFree < len(p.held) && p.rowOf[p.firstFree] != none {
				p.firstFree++
			}
			return true
		}
	}
	for m := range p.held {
		if p.rowOf[m] == none || p.visited[m] || !fits(m) {
			continue
		}
		p.visited[m] = true // and it stays so if it leads nowhere
		if p.seat(p.rowOf[m], worst) {
			p.movementOf[row], p.rowOf[m] = m, row
			p.visited[m] = false
			return true
		}
	}
	return false
}

// listedTogether reports whether two rows came in one file. Each message of a feed is a file of its own.
func listedTogether(a, b *Row) bool { return a.File.Seq == b.File.Seq && !a.File.Fed }

func sortByDay(rows []Row) {
	for i := 1; i < len(rows); i++ {
		if rows[i-1].Effective > rows[i].Effective {
			slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Effective, b.Effective) })
			return
		}
	}
}

// Merge joins each row that Repeats to the movement that it repeats. If that has been voided, the row stands
// alone. It takes one claim's rows in the order recorded, and returns its movements, in that order within each day.
func Merge(rows []Row) []Row {
	repeats := false
	for i := range rows {
		repeats = repeats || rows[i].Repeats
	}
	if !repeats {
		return rows
	}
	sortByDay(rows)
	var p pairing
	movements := make([]Row, 0, len(rows))
	for day := range days(rows) {
		start := len(movements)
		for file := range runs(day, listedTogether) {
			movements = append(movements[:start], p.record(movements[start:], file)...)
		}
	}
	return movements
}

// record returns a day's movements once a file's rows for that day have been added to them.
func (p *pairing) record(held, file []Row) []Row {
	if !slices.ContainsFunc(file, func(r Row) bool { return r.Repeats }) {
		return append(held, file...)
	}
	p.pair(file, held, func(row, _ *Row) bool { return row.Repeats })
	movements := make([]Row, 0, len(held)+len(file))
	for m, row := range p.rowOf {
		if row == none {
			movements = append(movements, held[m])
		}
	}
	for row, m := range p.movementOf {
		movement := file[row]
		if m != none {
			movement = movement.joined(&held[m])
			movement.earlier = new(held[m])
		}
		movements = append(movements, movement)
	}
	return movements
}
