package burden

import (
	"cmp"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// Shock is one earthquake as it was recorded.
type Shock struct {
	*event.Disaster
	Seq domain.Seq
	// after is how long after an earlier shock it came, if it joined one.
	after time.Duration
}

// Earthquake is one earthquake in law: a first shock, and those that count as one with it.
type Earthquake []Shock

// Day returns the day of the first shock, which decides the scheme and the fiscal year.
func (e Earthquake) Day() domain.Date { return domain.DateOf(e[0].OccurredAt) }

// Earthquakes applies article 3 of the Act: shocks within 72 hours are one
// earthquake, unless their damaged areas do not overlap at all. Shocks after the
// base date are left out.
func (m *Market) Earthquakes(shocks []Shock) (earthquakes []Earthquake) {
	shocks = slices.SortedFunc(slices.Values(shocks), func(a, b Shock) int {
		return cmp.Or(a.OccurredAt.Compare(b.OccurredAt), cmp.Compare(a.Disaster.Disaster, b.Disaster.Disaster))
	})
	var open []int // the earthquakes whose hours have not run out
	for _, shock := range shocks {
		if domain.DateOf(shock.OccurredAt) > m.AsOf {
			break
		}
		open = slices.DeleteFunc(open, func(i int) bool { return !m.within(earthquakes[i], shock) })
		found := slices.IndexFunc(open, func(i int) bool {
			return slices.ContainsFunc(earthquakes[i], func(earlier Shock) bool { return m.overlap(shock.Areas, earlier.Areas) })
		})
		if found < 0 {
			open = append(open, len(earthquakes))
			earthquakes = append(earthquakes, Earthquake{shock})
			continue
		}
		joined := &earthquakes[open[found]]
		shock.after = m.since(*joined, shock)
		*joined = append(*joined, shock)
	}
	return earthquakes
}

// since is the time from an earthquake's first shock to a later one, or from its
// latest if the company so chose.
func (m *Market) since(e Earthquake, later Shock) time.Duration {
	if len(e) > 1 && m.Entered.Is(items.QuakeHoursFromLast) {
		return later.OccurredAt.Sub(e[len(e)-1].OccurredAt)
	}
	return later.OccurredAt.Sub(e[0].OccurredAt)
}

func (m *Market) within(e Earthquake, later Shock) bool {
	hours, ruled := m.Rules.Term("quake.hours", e.Day()).Yen()
	return ruled && m.since(e, later) <= time.Duration(hours)*time.Hour
}

func (m *Market) overlap(a, b []domain.Prefecture) bool {
	if len(a) == 0 || len(b) == 0 {
		return !m.Entered.Is(items.BlankAreaApart)
	}
	return slices.ContainsFunc(a, func(p domain.Prefecture) bool { return slices.Contains(b, p) })
}

// Claims adds up the market's claims for the shocks of one earthquake.
func (m *Market) Claims(e Earthquake, of func(Shock) figure.Term) figure.Term {
	claims := of(e[0]).From(e[0].Seq)
	for _, later := range e[1:] {
		apart := figure.Int(later.after / time.Minute).Over(figure.Int(60)).Above(m.Rules.Term("quake.hours", e.Day()))
		claims = claims.Plus(figure.If(apart, zero, of(later).From(later.Seq)))
	}
	return claims
}
