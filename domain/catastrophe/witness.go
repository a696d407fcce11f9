package catastrophe

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// Reading is one loss that a formula read from a curve.
type Reading struct {
	// Function is its name in formulas, such as "net_oep".
	Function string
	Period   int64
	Loss     domain.Yen
	Run      domain.Seq

	measure curve.Measure
	from    *peril
	ranked  *table
}

// Witness is what, in a run's losses, sets one return-period loss.
type Witness struct {
	Measure curve.Measure
	// Years is the length of the table. Joined marks one that pairs the years of two runs, and so numbers them anew.
	Years  int64
	Joined bool
	// Net is set if the years were ranked after treaties.
	Net bool
	// Ranked are the one or two years between which the loss lies. A curve that comes from event
	// rates has Rated instead. One from a list of return periods is Listed, and has neither.
	Ranked []WitnessYear
	Rated  *WitnessRate
	Listed bool
}

// WitnessYear is a year, and each of its events in order.
type WitnessYear struct {
	curve.RankedYear
	Events []WitnessEvent
}

// WitnessRate is an event with a rate, at its rank by loss.
type WitnessRate struct {
	WitnessEvent
	Rank int
	Rate float64
}

// WitnessEvent is one event's loss: as the run recorded it, scaled to the base date, and as it was ranked.
type WitnessEvent struct{ Recorded, Scaled, Ranked domain.Yen }

// read returns a point of one of the peril's tables, and tells whoever watches.
func (p *peril) read(function string, ranked *table, measure curve.Measure, period int64) (domain.Yen, bool) {
	loss, ok := ranked.at(measure, period)
	if watch := p.company.Watch; ok && watch != nil {
		watch(Reading{function, period, loss, p.Seq, measure, p, ranked})
	}
	return loss, ok
}

// Witness finds the years and events behind the loss. It takes several passes over the tables.
func (r Reading) Witness() (Witness, error) {
	joined, err := r.from.company.Books.joined(r.from.Run)
	if err != nil {
		return Witness{}, err
	}
	recorded, err1 := joined.losses()
	gross, err2 := r.from.gross.losses()
	ranked, err3 := r.ranked.losses()
	if err := cmp.Or(err1, err2, err3); err != nil {
		return Witness{}, err
	}
	w := Witness{
		Measure: r.measure, Years: ranked.Years(), Joined: r.from.Flood != nil, Net: ranked != gross, Listed: ranked.Reach().Listed(),
	}
	if r.measure == curve.OEP && ranked.FromRates() {
		if place, rank, ok := ranked.RatedAt(r.Period); ok {
			event := WitnessEvent{recorded.Rated(place).Loss, gross.Rated(place).Loss, ranked.Rated(place).Loss}
			w.Rated = &WitnessRate{event, rank, ranked.Rated(place).Rate}
		}
		return w, nil
	}
	point, _ := ranked.At(r.measure, r.Period)
	for _, year := range ranked.YearsAt(r.measure, point) {
		found := WitnessYear{RankedYear: year}
		asRecorded, scaled := recorded.Year(year.Year), gross.Year(year.Year)
		for i, loss := range ranked.Year(year.Year) {
			found.Events = append(found.Events, WitnessEvent{asRecorded[i], scaled[i], loss})
		}
		found.Events = slices.DeleteFunc(found.Events, func(e WitnessEvent) bool { return e == WitnessEvent{} })
		w.Ranked = append(w.Ranked, found)
	}
	return w, nil
}
