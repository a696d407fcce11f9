package curve

import (
	"context"
	"sort"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// evenSteps are the fractional parts of the golden ratio, √2, √3 and √7, in
// units of 2^−64. The multiples of each fill the unit interval evenly.
var evenSteps = [...]uint64{0x9e3779b97f4a7c15, 0x6a09e667f3bcc909, 0xbb67ae8584caa73b, 0xa54ff53a5f1d36f1}

// SimulateEvenly is Simulate with each year's five largest events, not only its
// largest, spread evenly over their joint range. The annual curve then needs
// fewer years for the same accuracy. Years must be given.
func SimulateEvenly(ctx context.Context, events []RatedEvent, years int64, seed uint64) (*Table, error) {
	checked, err := Simulate(ctx, events, 1, seed)
	if err != nil {
		return nil, err
	}
	events = checked.rated // largest first
	cumulative, total := make([]float64, len(events)), 0.0
	for i, e := range events {
		total += e.Rate
		cumulative[i] = total
	}
	if years > MaxOccurrences || float64(years)*total > float64(MaxOccurrences) {
		return nil, domain.Refuse("curve.too_many_events", domain.Count("max", MaxOccurrences))
	}
	var shifts [len(evenSteps)]uint64
	portable.NewStream(seed, 1<<63).Fill(shifts[:])
	t, err := Generate(ctx, years, 4096, func(b *Block) {
		random := portable.NewStream(seed, uint64(b.Index))
		for year := b.First; year <= b.Last; year++ {
			at, first := -portable.Log1p(-(float64(year)-0.5)/float64(years)), len(b.occurrences)
			for n := 0; at < total; n++ {
				b.Add(year, events[sort.SearchFloat64s(cumulative, at)].draw(random))
				drawn, other := b.occurrences[first:], random.IntN(n+1)
				drawn[n], drawn[other] = drawn[other], drawn[n]
				if n < len(evenSteps) {
					at -= portable.Log(portable.Unit(uint64(year)*evenSteps[n] + shifts[n]))
				} else {
					at += random.Exponential()
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	t.rated = events
	return t, nil
}
