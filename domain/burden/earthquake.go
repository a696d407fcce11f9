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
	// after is the hours from the shock that it is counted from, if it joined one.
	after figure.Term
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
next:
	for _, shock := range shocks {
		if domain.DateOf(shock.OccurredAt) > m.AsOf {
			break
		}
		for i, earlier := range earthquakes {
			if hours, joins := m.joins(shock, earlier); joins {
				shock.after = hours
				earthquakes[i] = append(earlier, shock)
				continue next
			}
		}
		earthquakes = append(earthquakes, Earthquake{shock})
	}
	return earthquakes
}

func (m *Market) joins(shock Shock, earlier Earthquake) (hours figure.Term, joins bool) {
	window, ruled := m.Rules.InForce("quake.hours", earlier.Day())
	allowed, _ := window.Value.Terms()
	gap := shock.OccurredAt.Sub(earlier[0].OccurredAt)
	if len(earlier) > 1 && m.Entered.Is(items.QuakeHoursFromLast) {
		gap = shock.OccurredAt.Sub(earlier[len(earlier)-1].OccurredAt)
	}
	if !ruled || gap > time.Duration(allowed)*time.Hour {
		return figure.Term{}, false
	}
	hours = figure.Int(gap / time.Minute).Over(figure.Int(60))
	return hours, slices.ContainsFunc(earlier, func(other Shock) bool { return m.overlap(shock.Areas, other.Areas) })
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
		apart := later.after.Above(m.Rules.Term("quake.hours", e.Day()))
		claims = claims.Plus(figure.If(apart, zero, of(later).From(later.Seq)))
	}
	return claims
}
