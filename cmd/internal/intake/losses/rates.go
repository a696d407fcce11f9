package losses

import (
	"context"
	"math"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// ratedEvent is the sum of an event's rows. Their deviations are added too, which
// takes the parts as fully correlated.
type ratedEvent struct {
	rate, loss, deviation, exposed float64
	row                            int
}

// fewYears is the length of simulation below which annual figures are rough.
const fewYears = 10_000

func (r *rows) readRates(ctx context.Context) (*curve.Table, error) {
	if r.Field("quantile").Present() || r.Field("sample").Present() {
		r.RefuseRow(0, "losses.quantiles")
		return nil, nil
	}
	if r.options.Samples > 1 {
		r.Warn("losses.samples_unused")
	}
	if 0 < r.options.Years && r.options.Years < fewYears {
		r.Warn("losses.few_years", domain.Count("years", r.options.Years))
	}
	events, shares := r.sumRated()
	if !r.finish() {
		return nil, nil
	}
	var pieces [][]curve.Piece
	if len(r.divider.segments) > 1 {
		for i, group := range groupShares(shares, len(events)) {
			pieces = append(pieces, cutToPieces(nil, group))
			// Added in the order of the pieces, so that it is cut to their total.
			events[i].loss = 0
			for _, s := range group {
				events[i].loss += s.loss
			}
		}
	}
	rated := r.boundRated(events)
	if r.Failed() {
		return nil, nil
	}
	return curve.SimulateDivided(ctx, rated, r.divider.segments, pieces, r.options.Years, r.options.Seed)
}

func (r *rows) sumRated() (events []ratedEvent, shares []share) {
	rate := r.Field("rate")
	id := r.Field("event")
	model := r.Field("model")
	summary := r.Field("summary")
	independent := r.Field("deviation")
	correlated := r.Field("correlated_deviation")
	exposed := r.Field("exposed")
	places, partRows := map[uint64]int{}, map[[2]uint64]int{}
	for r.Next() && !r.full() {
		e := ratedEvent{loss: r.amount(r.loss), deviation: r.amount(independent) + r.amount(correlated), exposed: r.amount(exposed)}
		e.row = r.Row()
		if !r.wanted() {
			continue
		}
		if strings.EqualFold(strings.TrimPrefix(rate.Text(), "-"), "nan") {
			rate.Refuse("losses.no_rates")
			break
		}
		e.rate = readRate(rate)
		event := identity(id, model)
		part := [2]uint64{event, r.subdivision(summary)}
		place, seen := places[event]
		switch {
		case !r.OK():
		case partRows[part] > 0:
			id.Refuse("losses.event_twice", domain.Number("row", partRows[part]))
		case !seen:
			places[event] = len(events)
			events = append(events, e)
		case math.Abs(events[place].rate-e.rate) > 1e-6*e.rate:
			rate.Refuse("losses.other_rate", domain.Number("row", events[place].row))
		default:
			sum := &events[place]
			sum.loss += e.loss
			sum.deviation += e.deviation
			sum.exposed += e.exposed
		}
		if r.OK() {
			partRows[part] = r.Row()
			shares = append(shares, share{int32(places[event]), int32(r.segment), e.loss})
		}
	}
	return events, shares
}

func readRate(f *table.Field) float64 {
	rate := f.Float()
	if rate < 0 || rate > curve.MaxRate {
		f.Refuse("losses.bad_rate", domain.Count("max", int(curve.MaxRate)))
	}
	return rate
}

// boundRated cuts amounts to yen, and checks each loss against its exposed value.
func (r *rows) boundRated(events []ratedEvent) []curve.RatedEvent {
	rated := make([]curve.RatedEvent, len(events))
	var unbounded, capped int64
	for i, e := range events {
		rated[i] = curve.RatedEvent{Rate: e.rate, Loss: yen(e.loss)}
		switch {
		case e.exposed > 0 && e.loss > e.exposed*(1+1e-6): // models write single precision
			r.RefuseRow(e.row, "losses.above_exposed")
		case e.deviation == 0 || e.loss == 0:
		case e.exposed == 0:
			unbounded++
		default:
			rated[i].Deviation, rated[i].Exposed = yen(e.deviation), yen(max(e.exposed, e.loss))
			if rated[i].Capped() {
				capped++
			}
		}
	}
	if unbounded > 0 {
		r.Warn("losses.deviation_unused", domain.Count("count", unbounded))
	}
	if capped > 0 {
		r.Warn("losses.deviation_capped", domain.Count("count", capped))
	}
	return rated
}
