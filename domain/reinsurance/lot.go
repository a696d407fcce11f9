package reinsurance

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Amounts are the money of some claims.
type Amounts struct{ Paid, Recovered, Outstanding domain.Yen }

// Add adds other to a.
func (a *Amounts) Add(other Amounts) {
	a.Paid += other.Paid
	a.Recovered += other.Recovered
	a.Outstanding += other.Outstanding
}

// Move is a change in some claims' amounts from a date.
type Move struct {
	Date domain.Date
	Amounts
}

// Lot is claims that the treaties treat as one: those of one event on one risk, or a pool of
// small claims that the same treaties cover. Millions of claims come down to a few thousand lots.
type Lot struct {
	LotKey
	// Occurred is the day of its first loss.
	Occurred domain.Date
	// Moves are in order, one to a date.
	Moves []Move
	// Losses counts those of each day, in order, so that Occurred can be found again when some are taken out.
	Losses []Losses
}

// Losses is how many of a lot's losses occurred on a day.
type Losses struct {
	Date  domain.Date
	Count int64
}

// LotKey says which claims a lot holds.
type LotKey struct {
	Disaster string
	// Claim, Policy and Location are all blank for a pool. Claim is set for an ordinary
	// claim, which is an event of its own, and for one with no policy, which is a risk of its own.
	Claim, Policy, Location string
	Line                    domain.Line
	// Cover says, in a form of the engine's own, which treaties cover the claims.
	Cover string
}

func (k *LotKey) pooled() bool { return k.Claim == "" && k.Policy == "" }

// sharesRisk reports whether two lots are of one claim, or of one policy in a disaster.
func (k *LotKey) sharesRisk(other *LotKey) bool {
	return k.Disaster == other.Disaster && k.Claim == other.Claim && (k.Claim != "" || k.Policy == other.Policy)
}

// size is the most that some amounts come to, whether paid or incurred, and with or without recoveries.
func (a Amounts) size() domain.Yen { return max(a.Paid+max(a.Outstanding, 0)+max(-a.Recovered, 0), 0) }

// Size returns the greatest size to which a claim's moves ever come.
func Size(moves []Move) (size domain.Yen) {
	var sum Amounts
	for _, m := range moves {
		sum.Add(m.Amounts)
		size = max(size, sum.size())
	}
	return size
}

// Sorter gathers claims into lots. It is for one goroutine.
type Sorter struct {
	actual *Actual
	lots   map[LotKey]*Lot
	covers map[string]string
	cover  []byte
}

// NewSorter returns an empty sorter.
func (a *Actual) NewSorter() *Sorter {
	return &Sorter{actual: a, lots: map[LotKey]*Lot{}, covers: map[string]string{}}
}

// Add adds the moves of the claim with an id. size is at least the Size of all the claims on its policy in its event.
// The sorter keeps none of the strings that it is given.
func (s *Sorter) Add(id string, c *Claim, size domain.Yen, moves []Move) {
	s.cover = s.actual.appendCover(s.cover[:0], c)
	cover, seen := s.covers[string(s.cover)]
	if !seen {
		cover = string(s.cover)
		s.covers[cover] = cover
	}
	key := LotKey{Disaster: c.Disaster, Line: c.Line, Cover: cover}
	if cover != "" && (size > s.actual.small || len(s.actual.named[c.Policy]) > 0) {
		key.Policy, key.Location = c.Policy, c.Location
		if c.Disaster == "" || c.Policy == "" {
			key.Claim = id
		}
	}
	s.add(key, []Losses{{s.actual.DayOf(c), 1}}, moves, +1)
}

// add adds some losses and their moves to a lot or, with a sign of -1, takes them out.
func (s *Sorter) add(key LotKey, losses []Losses, moves []Move, sign int64) {
	lot := s.lots[key]
	if lot == nil {
		for _, text := range [...]*string{&key.Disaster, &key.Claim, &key.Policy, &key.Location} {
			*text = strings.Clone(*text)
		}
		lot = &Lot{LotKey: key}
		s.lots[key] = lot
	}
	for _, l := range losses {
		i, found := slices.BinarySearchFunc(lot.Losses, l.Date, func(l Losses, date domain.Date) int { return int(l.Date - date) })
		if !found {
			lot.Losses = slices.Insert(lot.Losses, i, Losses{Date: l.Date})
		}
		lot.Losses[i].Count += sign * l.Count
	}
	for _, m := range moves {
		i, found := slices.BinarySearchFunc(lot.Moves, m.Date, func(m Move, date domain.Date) int { return int(m.Date - date) })
		if !found {
			lot.Moves = slices.Insert(lot.Moves, i, Move{Date: m.Date})
		}
		by := domain.Yen(sign)
		lot.Moves[i].Add(Amounts{by * m.Paid, by * m.Recovered, by * m.Outstanding})
	}
}

// Revised returns some lots with one sorting of some of their claims taken out, and another put in. It changes none of them.
func Revised(lots, out, in []Lot) []Lot {
	all := &Sorter{lots: make(map[LotKey]*Lot, len(lots))}
	for _, lot := range slices.Concat(lots, in) {
		all.add(lot.LotKey, lot.Losses, lot.Moves, +1)
	}
	for _, lot := range out {
		all.add(lot.LotKey, lot.Losses, lot.Moves, -1)
	}
	return Lots(all)
}

// Lots merges what some sorters have gathered. The lots of one event stand together, and within it those of one risk.
func Lots(sorters ...*Sorter) []Lot {
	all := sorters[0]
	for _, other := range sorters[1:] {
		for key, lot := range other.lots {
			all.add(key, lot.Losses, lot.Moves, +1)
		}
	}
	sorted := slices.SortedFunc(maps.Values(all.lots), inLotOrder)
	lots := make([]Lot, 0, len(sorted))
	for _, lot := range sorted {
		lot.Moves = slices.DeleteFunc(lot.Moves, func(m Move) bool { return m.Amounts == Amounts{} })
		lot.Losses = slices.DeleteFunc(lot.Losses, func(l Losses) bool { return l.Count == 0 })
		if len(lot.Losses) > 0 {
			lot.Occurred = lot.Losses[0].Date
			lots = append(lots, *lot)
		}
	}
	return lots
}

func inLotOrder(a, b *Lot) int {
	if a.Disaster != b.Disaster || a.Claim != b.Claim && a.Disaster == "" {
		return cmp.Or(strings.Compare(a.Disaster, b.Disaster), strings.Compare(a.Claim, b.Claim))
	}
	return cmp.Or(strings.Compare(a.Policy, b.Policy), strings.Compare(a.Location, b.Location), strings.Compare(a.Claim, b.Claim),
		cmp.Compare(a.Line, b.Line), strings.Compare(a.Cover, b.Cover))
}

// standing is a lot's amounts on a date, and the day of its last move.
type standing struct {
	*Lot
	Amounts
	moved domain.Date
}

func (l *Lot) upTo(on domain.Date) standing {
	s := standing{Lot: l}
	for _, m := range l.Moves {
		if m.Date > on {
			break
		}
		s.Add(m.Amounts)
		s.moved = m.Date
	}
	return s
}

// standingOn returns the lots on a date, in order. A risk that is still small then is in its pool, as it was before
// it grew. Each event's share is cut to whole yen, so later payments would otherwise move earlier figures.
func (c *Claims) standingOn(on domain.Date) []standing {
	var all []standing
	pools := map[LotKey]int{}
	for rest := c.lots; len(rest) > 0; {
		var risk []standing
		var size domain.Yen
		for first := &rest[0]; len(rest) > 0 && rest[0].sharesRisk(&first.LotKey); rest = rest[1:] {
			if lot := rest[0].upTo(on); lot.moved != 0 {
				risk, size = append(risk, lot), size+lot.size()
			}
		}
		for _, lot := range risk {
			if !lot.pooled() && (size > c.small || len(c.named[lot.Policy]) > 0) {
				all = append(all, lot)
				continue
			}
			key := LotKey{Disaster: lot.Disaster, Line: lot.Line, Cover: lot.Cover}
			if _, known := pools[key]; !known {
				pools[key] = len(all)
				all = append(all, standing{Lot: &Lot{LotKey: key, Occurred: lot.Occurred}})
			}
			pool := &all[pools[key]]
			pool.Add(lot.Amounts)
			pool.moved, pool.Occurred = max(pool.moved, lot.moved), min(pool.Occurred, lot.Occurred)
		}
	}
	slices.SortFunc(all, func(a, b standing) int { return inLotOrder(a.Lot, b.Lot) })
	return all
}
