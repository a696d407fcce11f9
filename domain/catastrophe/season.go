package catastrophe

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
)

// Season is the year ahead, in which chosen events strike one after another. Each meets
// the cover that the earlier ones have left, even if they were of another peril.
type Season struct {
	company *Company
	// used is the running total of each layer that an event has met.
	used map[domain.Seq]domain.Yen
}

// Blow is what one event costs. Net includes reinstatement premiums, and is missing if the gross loss is not known.
type Blow struct {
	Net        figure.Term
	Recoveries []Recovery
}

// Recovery is what one treaty pays of a Blow.
type Recovery struct {
	Treaty Treaty
	Amount figure.Term
}

// NewSeason returns a year that opens with the cover which the risk figures assume.
func (c *Company) NewSeason() *Season { return &Season{c, map[domain.Seq]domain.Yen{}} }

// Typhoon strikes with the gross wind and flood loss of a return period.
func (s *Season) Typhoon(years int) Blow {
	wind := s.company.peril(domain.WindFlood)
	if wind == nil {
		return Blow{Net: s.company.noWindRun()}
	}
	return s.modelled(wind, wind.grossAt(curve.OEP, figure.Int(years)))
}

// Kanto strikes with the modelled earthquake of R6.
func (s *Season) Kanto() Blow {
	quake := s.company.peril(domain.Earthquake)
	if quake == nil {
		return Blow{Net: s.company.Kanto()}
	}
	gross := quake.grossAt(curve.OEP, s.company.rule("solvency.quake_return_period"))
	if quake.Kanto != nil && quake.hasGross() {
		gross = figure.Int(*quake.Kanto).Times(quake.factor).From(quake.Seq)
	}
	return s.modelled(quake, gross)
}

// Earthquake strikes with a gross loss on each of some lines. Like a run, it tells no single risks or prefectures.
func (s *Season) Earthquake(losses map[domain.Line]figure.Term) Blow {
	var segments []curve.Segment
	var pieces []curve.Piece
	var gross []figure.Term
	for i, line := range domain.Lines() {
		segments = append(segments, curve.Segment{Line: line})
		if amount, _ := losses[line].Yen(); amount > 0 {
			pieces, gross = append(pieces, curve.Piece{Segment: i, Loss: amount}), append(gross, losses[line])
		}
	}
	return s.strike(domain.Earthquake, s.company.TreatiesInForce(domain.Earthquake), segments, pieces, figure.Sum(gross...))
}

func (s *Season) modelled(p *peril, gross figure.Term) Blow {
	loss, known := gross.Yen()
	if !known {
		return Blow{Net: gross}
	}
	return s.strike(p.Peril, p.treaties, segmentsOf(p.gross), inProportion(loss, p.gross.segmentMeans()), gross)
}

func (s *Season) strike(of domain.Peril, treaties []Treaty, segments []curve.Segment, pieces []curve.Piece, gross figure.Term) Blow {
	if len(treaties) == 0 || len(pieces) == 0 {
		return Blow{Net: gross}
	}
	engine, err := reinsurance.NewEngine(termsOf(treaties))
	if err != nil {
		return Blow{Net: figure.Missing(*s.company.Books.unusable(err).unusable)}
	}
	used, function := usedOf(treaties), "net_of_treaties"
	for i, t := range treaties {
		if s.used[t.Seq] > t.Used {
			used[i], function = s.used[t.Seq], "net_of_cover_left"
		}
	}
	year, ceded := engine.Over(of, segments, used).NewYear(), make([]domain.Yen, len(treaties))
	year.Event(pieces, ceded)
	var net domain.Yen
	for _, piece := range pieces {
		net += piece.Loss
	}
	blow := Blow{Net: s.company.afterUse(figure.Call(function, domain.Whole(int64(net)), gross).From(seqsOf(treaties)...), treaties)}
	for i, total := range year.Used() {
		t := treaties[i]
		s.used[t.Seq] = total
		blow.Recoveries = append(blow.Recoveries, Recovery{t, figure.Call("ceded", domain.Whole(int64(ceded[i])), gross).From(t.Seq)})
	}
	blow.Recoveries = slices.DeleteFunc(blow.Recoveries, func(r Recovery) bool { return !isPositive(r.Amount) })
	return blow
}
