package reinsurance

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/internal/share"
	"github.com/isewan/isewan/domain/internal/simulated"
)

// A model run has too many events to take one at a time. Usually the same treaties reach every piece of an event, so that
// no recovery need be shared out. Then a treaty takes its turn over many years at once: a plain share in one sweep, and any
// other only in the years that could reach it, which are few. What it pays is still decided by terms.pay.

// Net returns the losses that the company keeps, with reinstatement premiums. The table must have the segments given to Over.
func (m *Modelled) Net(gross *curve.Table) (*curve.Table, error) {
	return gross.MapColumns(!m.Remembers(), func() func(*simulated.Years) {
		s := m.newSweep()
		return func(years *simulated.Years) { s.cede(years, nil) }
	})
}

// MeansCeded returns what each treaty is expected to pay in a year.
func (m *Modelled) MeansCeded(gross *curve.Table) []domain.Yen {
	return gross.MeansOf(len(m.engine.treaties), !m.Remembers(), func() func(*simulated.Years, [][]domain.Yen) { return m.newSweep().cede })
}

// turn is one treaty, as it acts on whole events.
type turn struct {
	*terms
	opening domain.Yen
	// scope is the share of a loss that the treaty covers, by segment. It is uniform if that is the same for all.
	scope   []share.Share
	uniform bool
	// shares, unless the treaty has bounds, are all that it does to the loss in its scope.
	shares []share.Share
}

func (f fraction) share() share.Share { return share.New(int64(f.num), int64(f.den)) }

// turns returns the treaties that reach any segment, grouped by rank.
func (m *Modelled) turns() (ranks [][]turn) {
	for i := range m.engine.treaties {
		t := m.turnOf(i)
		switch last := len(ranks) - 1; {
		case t.uniform && t.scope[0] == nothing.share():
		case last >= 0 && ranks[last][0].rank == t.rank:
			ranks[last] = append(ranks[last], t)
		default:
			ranks = append(ranks, []turn{t})
		}
	}
	return ranks
}

func (m *Modelled) turnOf(treaty int) turn {
	t := turn{terms: &m.engine.treaties[treaty], opening: m.opening[treaty], uniform: true}
	for _, class := range m.classOf {
		covered := nothing
		if i := slices.IndexFunc(m.classes[class], func(to reach) bool { return to.treaty == treaty }); i >= 0 {
			covered = m.classes[class][i].share
		}
		t.scope = append(t.scope, covered.share())
		t.uniform = t.uniform && covered.share() == t.scope[0]
	}
	if t.Franchise > 0 || t.event != everything || t.year != everything || t.restorable > 0 || t.opening < 0 {
		return t
	}
	if t.uniform {
		t.shares = append(t.shares, t.scope[0])
	}
	t.shares = append(t.shares, t.ceded.share(), t.placed.share())
	t.shares = slices.DeleteFunc(t.shares, func(s share.Share) bool { return s == whole.share() })
	if len(t.shares) == 0 {
		t.shares = append(t.shares, whole.share())
	}
	return t
}

// sweep takes blocks of years through the treaties. It is for one goroutine, and allocates nothing once it is warm.
type sweep struct {
	*Modelled
	ranks [][]turn
	year  *Year

	totals, kept, seen, subject []domain.Yen
	// ceilings is empty until a treaty needs it. Losses only fall, so it holds for the treaties after that one too.
	ceilings []ceiling
	premiums []charge
}

// ceiling is the most that a treaty can see of any one event of a year, and of all of them.
type ceiling struct{ event, year domain.Yen }

// charge is a reinstatement premium for an event.
type charge struct {
	event  int
	amount domain.Yen
}

func (m *Modelled) newSweep() *sweep { return &sweep{Modelled: m, ranks: m.turns(), year: m.NewYear()} }

// cede does for each event what Year.Event does. Unless ceded is nil, ceded[treaty][event] starts as 0, and receives each recovery.
func (s *sweep) cede(years *simulated.Years, ceded [][]domain.Yen) {
	switch {
	case len(years.PieceEnds) == 0:
		s.cedeWhole(years, ceded)
	case len(s.classes) == 1:
		gross := years.Totals(&s.totals)
		s.kept = append(s.kept[:0], gross...)
		s.cedeWhole(&simulated.Years{Ends: years.Ends, Losses: s.kept}, ceded)
		for event, kept := range s.kept {
			shares := spreadOver(kept, gross[event])
			for piece, end := years.Pieces(event); piece < end; piece++ {
				years.Losses[piece] = shares.next(years.Losses[piece])
			}
		}
	default:
		s.cedeEach(years, ceded)
	}
}

// cedeEach takes the events one at a time, for a run whose treaties divide them.
func (s *sweep) cedeEach(years *simulated.Years, ceded [][]domain.Yen) {
	var pieces []curve.Piece
	recoveries := make([]domain.Yen, len(s.opening))
	for year := range years.Ends {
		s.year.Reset()
		for event, end := years.Events(year); event < end; event++ {
			from, to := years.Pieces(event)
			pieces = pieces[:0]
			for piece := from; piece < to; piece++ {
				pieces = append(pieces, curve.Piece{Segment: years.Segment(piece), Loss: years.Losses[piece]})
			}
			s.year.Event(pieces, recoveries)
			for i, piece := range pieces {
				years.Losses[from+i] = piece.Loss
			}
			for treaty := range ceded {
				ceded[treaty][event] = recoveries[treaty]
			}
		}
	}
}

// cedeWhole takes events of one piece each.
func (s *sweep) cedeWhole(years *simulated.Years, ceded [][]domain.Yen) {
	net := years.Losses
	s.ceilings, s.premiums = s.ceilings[:0], s.premiums[:0]
	for _, peers := range s.ranks {
		seen := net
		if len(peers) > 1 {
			s.seen = append(s.seen[:0], net...)
			seen = s.seen
		}
		for i := range peers {
			var recoveries []domain.Yen
			if ceded != nil {
				recoveries = ceded[peers[i].place]
			}
			if peers[i].shares != nil {
				s.takeShares(&peers[i], years, seen, recoveries)
			} else {
				s.takeLayer(&peers[i], years, seen, recoveries)
			}
		}
	}
	for _, premium := range s.premiums {
		net[premium.event] += premium.amount
	}
}

func (s *sweep) takeShares(t *turn, years *simulated.Years, seen, recoveries []domain.Yen) {
	subject := simulated.Resize(&s.subject, len(seen))
	if !t.uniform {
		for event, segment := range years.Segments {
			subject[event] = t.scope[segment].Of(seen[event])
		}
		seen = subject
	}
	for _, share := range t.shares[:len(t.shares)-1] {
		for event, loss := range seen {
			subject[event] = share.Of(loss)
		}
		seen = subject
	}
	copy(recoveries, years.Losses)
	t.shares[len(t.shares)-1].TakeOff(years.Losses, seen)
	for event := range recoveries {
		recoveries[event] -= years.Losses[event]
	}
}

func (s *sweep) takeLayer(t *turn, years *simulated.Years, seen, recoveries []domain.Yen) {
	if len(s.ceilings) == 0 {
		s.measure(years.Ends, seen)
	}
	net, least := years.Losses, ceiling{event: max(t.Franchise, t.event.attachment), year: t.year.attachment - t.opening}
	for year, most := range s.ceilings {
		if most.year <= least.year || most.event <= least.event {
			continue
		}
		total := t.opening
		for event, end := years.Events(year); event < end; event++ {
			if seen[event] <= least.event {
				continue
			}
			due, premium := t.pay(t.ceded.of(t.scope[years.Segment(event)].Of(seen[event])), t.event, &total)
			due = min(due, net[event])
			net[event] -= due
			if premium != 0 {
				s.premiums = append(s.premiums, charge{event, premium})
			}
			if recoveries != nil {
				recoveries[event] = due
			}
		}
	}
}

func (s *sweep) measure(ends []int32, losses []domain.Yen) {
	ceilings, from := simulated.Resize(&s.ceilings, len(ends)), int32(0)
	for year, to := range ends {
		var most ceiling
		for _, loss := range losses[from:to] {
			most = ceiling{max(most.event, loss), most.year + loss}
		}
		ceilings[year], from = most, to
	}
}
