package registers

import (
	"cmp"
	"slices"
)

// row is an entry of a register.
type row[T any] interface {
	amounts() Amounts
	// compare gives the register's usual order. No two rows are equal in it.
	compare(T) int
	// kept returns the row with strings of its own, so that it pins none of the stored state.
	kept() T
}

// shortlist counts and totals every match that one worker sees, but holds only those that can still reach the page.
type shortlist[T row[T]] struct {
	req     SearchRequest
	rows    []T
	matches int64
	totals  Amounts
	err     error
	// cut says that the rows up to the end of the page are sorted, so that the last of them is the one to beat.
	cut bool
}

func (s *shortlist[T]) order(a, b T) int {
	if s.req.Largest {
		if bySize := cmp.Compare(b.amounts().size(), a.amounts().size()); bySize != 0 {
			return bySize
		}
	}
	return a.compare(b)
}

func (s *shortlist[T]) reach() int { return s.req.Page * s.req.PageSize }

func (s *shortlist[T]) count(matches int64, amounts Amounts, err error) {
	var overflow error
	s.matches += matches
	s.totals, overflow = s.totals.plus(amounts)
	s.err = cmp.Or(s.err, err, overflow)
}

func (s *shortlist[T]) add(match T) {
	s.count(1, match.amounts(), nil)
	if s.cut && s.order(match, s.rows[s.reach()-1]) > 0 {
		return
	}
	s.rows = append(s.rows, match.kept())
	if len(s.rows) == 2*s.reach() {
		slices.SortFunc(s.rows, s.order)
		s.rows, s.cut = s.rows[:s.reach()], true
	}
}

// shortlists are those of all the workers of a search.
type shortlists[T row[T]] struct {
	req SearchRequest
	all []*shortlist[T]
}

func (s *shortlists[T]) another() *shortlist[T] {
	list := &shortlist[T]{req: s.req}
	s.all = append(s.all, list)
	return list
}

// page returns the rows of the page, and gives the result its count and totals.
func (s *shortlists[T]) page(result *SearchResult) ([]T, error) {
	joined := shortlist[T]{req: s.req}
	for _, list := range s.all {
		joined.count(list.matches, list.totals, list.err)
		joined.rows = append(joined.rows, list.rows...)
	}
	slices.SortFunc(joined.rows, joined.order)
	result.Matches, result.Totals = joined.matches, joined.totals
	end := min(joined.reach(), len(joined.rows))
	return joined.rows[min(joined.reach()-s.req.PageSize, end):end], joined.err
}
