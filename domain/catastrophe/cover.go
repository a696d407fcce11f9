package catastrophe

import (
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
)

// cover is a set of treaties, as they act on one peril's losses.
type cover interface {
	// Net returns the losses that the company keeps, and MeansCeded what each treaty is expected to pay in a year.
	Net(gross *curve.Table) (*curve.Table, error)
	MeansCeded(gross *curve.Table) ([]domain.Yen, error)
	// Split divides the loss from the first event of a year between the company and each treaty.
	Split(gross domain.Yen) (net domain.Yen, ceded []domain.Yen)
}

// applicableTreaties returns the treaties in force that have still to act on the peril's losses, and can.
func (p *peril) applicableTreaties() []Treaty {
	if p.basis == event.Net {
		return nil
	}
	inForce := p.company.TreatiesInForce(p.Peril)
	if !p.company.Method.Has(method.TreatyTerms) {
		return inForce
	}
	return slices.DeleteFunc(inForce, func(t Treaty) bool {
		switch {
		case p.basis == event.BeforeCat && !t.Kind.IsCatastrophe(), p.isOfOtherLines(t):
			return true
		case slices.ContainsFunc(p.sources, (*source).isAnnualCurve) && !actsOnTotals(t.Treaty):
			p.needEvents = append(p.needEvents, t)
			return true
		}
		return false
	})
}

// isOfOtherLines reports whether the runs name their lines, and the treaty covers none of them.
func (p *peril) isOfOtherLines(t Treaty) bool {
	if t.Scope == nil || len(t.Scope.Lines) == 0 {
		return false
	}
	return !slices.ContainsFunc(p.sources, func(s *source) bool {
		return len(s.Lines) == 0 || slices.ContainsFunc(t.Scope.Lines, func(line domain.Line) bool { return len(s.segmentsOf(line)) > 0 })
	})
}

func (s *source) isAnnualCurve() bool { return s.recorded.Reach.Lacks[curve.OEP] }

// actsOnTotals reports whether a treaty pays the same however a year's total is made up of events.
func actsOnTotals(t *event.Treaty) bool {
	if t.Franchise != 0 || t.EventLimit != 0 {
		return false
	}
	return t.Kind == event.AggregateXL || t.Kind.IsProportional() && t.Limit == 0
}

// segmentCover takes each event through the treaties piece by piece, so that each treaty sees what is in its scope.
type segmentCover struct {
	*reinsurance.Modelled
	treaties int
	gross    *table
}

func (p *peril) newCover(gross *table) (cover, error) {
	engine, err := reinsurance.NewEngine(termsOf(p.treaties))
	if err != nil {
		return nil, err
	}
	return segmentCover{engine.Over(p.Peril, segmentsOf(gross), usedOf(p.treaties)), len(p.treaties), gross}, nil
}

// segmentsOf returns a table's segments as treaties see them: one that tells no line is the fire line's.
func segmentsOf(gross *table) []curve.Segment {
	segments := slices.Clone(gross.Segments)
	for i, segment := range segments {
		if isFire(segment) {
			segments[i].Line = domain.Fire
		}
	}
	return segments
}

func usedOf(treaties []Treaty) (used []domain.Yen) {
	for _, t := range treaties {
		used = append(used, t.Used)
	}
	return used
}

func (c segmentCover) Net(gross *curve.Table) (*curve.Table, error) {
	if c.treaties == 0 {
		return gross, nil
	}
	return c.Modelled.Net(gross)
}

func (c segmentCover) MeansCeded(gross *curve.Table) ([]domain.Yen, error) {
	return c.Modelled.MeansCeded(gross), nil
}

// Split takes the loss to fall on the segments as the expected annual loss does. The net includes reinstatement premiums.
func (c segmentCover) Split(gross domain.Yen) (net domain.Yen, ceded []domain.Yen) {
	pieces := inProportion(gross, c.gross.segmentMeans())
	ceded = make([]domain.Yen, c.treaties)
	c.NewYear().Event(pieces, ceded)
	for _, piece := range pieces {
		net += piece.Loss
	}
	return net, ceded
}

// inProportion divides a loss among segments by weight. What is left after cutting to whole yen goes to the last.
func inProportion(loss domain.Yen, weights []*big.Rat) []curve.Piece {
	total := new(big.Rat)
	for _, weight := range weights {
		total.Add(total, weight)
	}
	pieces, left := make([]curve.Piece, len(weights)), loss
	for i, weight := range weights {
		pieces[i].Segment = i
		if total.Sign() > 0 {
			share := new(big.Rat).Quo(weight, total)
			share.Mul(share, big.NewRat(int64(loss), 1))
			pieces[i].Loss = domain.Yen(new(big.Int).Quo(share.Num(), share.Denom()).Int64())
		}
		left -= pieces[i].Loss
	}
	pieces[len(pieces)-1].Loss += left
	return pieces
}

// checkCover warns of each treaty that gets no credit because the runs cannot tell what it
// would pay, and of a quota share that gets credit on every line only because it names none.
func (p *peril) checkCover() {
	applied, ok := p.cover.(segmentCover)
	if !ok {
		return
	}
	for _, i := range applied.Untold() {
		p.sources[0].warn("calc.treaty_narrower_than_run", domain.Text("treaty", p.treaties[i].Treaty.Treaty))
	}
	for _, t := range p.treaties {
		if t.Kind == event.QuotaShare && t.Scope == nil && t.ScopeShare.IsZero() && p.has(isFire) && p.has(isOtherLine) {
			p.sources[0].warn("calc.treaty_on_every_line", domain.Text("treaty", t.Treaty.Treaty))
		}
	}
	for _, t := range p.needEvents {
		annual := p.sources[slices.IndexFunc(p.sources, (*source).isAnnualCurve)]
		annual.warn("calc.treaty_needs_events", domain.Text("treaty", t.Treaty.Treaty))
	}
}
