package curve

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// RankedYear is a year of a table, at its rank on one curve.
type RankedYear struct {
	Rank, Year int64
	Loss       domain.Yen
	// Tied counts the years that have this very loss, itself included. They are ranked in the table's order.
	Tied int64
}

// Of returns the loss by which the curve ranks a year of these events.
func (m Measure) Of(losses []domain.Yen) (loss domain.Yen) {
	for _, event := range losses {
		if m == AEP {
			loss += event
		} else {
			loss = max(loss, event)
		}
	}
	return loss
}

// YearsAt returns the one or two years between which a point lies, the worse
// first. There are none if the point is 0, or does not come from the table's years.
func (t *Table) YearsAt(m Measure, p Point) []RankedYear {
	if p.Rank == 0 || p.AtRank == 0 || t.reach.Listed() {
		return nil
	}
	years := []RankedYear{{Rank: p.Rank, Loss: p.AtRank}}
	if p.Rank > 1 && p.Period*p.Rank != t.years {
		years = slices.Insert(years, 0, RankedYear{Rank: p.Rank - 1, Loss: p.Above})
	}
	// ahead counts the years that are known to rank before each.
	ahead := make([]int64, len(years))
	for _, losses := range t.All() {
		loss := m.Of(losses)
		for i := range years {
			if loss > years[i].Loss {
				ahead[i]++
			}
		}
	}
	for year, losses := range t.All() {
		loss := m.Of(losses)
		for i := range years {
			if loss != years[i].Loss {
				continue
			}
			years[i].Tied++
			if ahead[i]+years[i].Tied == years[i].Rank {
				years[i].Year = year
			}
		}
	}
	return years
}

// Year returns the losses of one year's events, in order.
func (t *Table) Year(wanted int64) []domain.Yen {
	for year, losses := range t.All() {
		if year == wanted {
			return slices.Clone(losses)
		}
	}
	return nil
}

// RatedAt returns the event that sets a point on the occurrence curve of a table FromRates: its place among
// Rated, and its rank by loss. It reports false if all the events together are rarer than the period.
func (t *Table) RatedAt(period int64) (place, rank int, ok bool) {
	order := make([]int, len(t.rated))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.rated[b].Loss, t.rated[a].Loss) })
	rate := 0.0
	for i, place := range order {
		rate += t.rated[place].Rate
		if -portable.Expm1(-rate) >= 1/float64(period) {
			return place, i + 1, true
		}
	}
	return 0, 0, false
}

// Rated returns one of the events with rates. Tables that were scaled or mapped from one another keep them in the same places.
func (t *Table) Rated(place int) RatedEvent { return t.rated[place] }
