package results_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// BenchmarkDerive has a million simulated years, three treaties, and exposure
// that changes in each of eight quarters.
func BenchmarkDerive(b *testing.B) {
	c, random := example(b), rand.New(rand.NewPCG(1959, 9))
	losses := make([]curve.Occurrence, 700_000)
	for i := range losses {
		losses[i] = curve.Occurrence{Year: 1 + random.Int64N(1_000_000), Loss: domain.Yen(random.ExpFloat64() * 20 * billion)}
	}
	c.runOf("2024-04-01", domain.WindFlood, 1_000_000, losses)
	for i := range 3 {
		c.add(&event.Treaty{
			Treaty: fmt.Sprint("XL", i), Inception: date("2024-04-01"), Expiry: date("2026-03-31"), Kind: event.CatXL,
			Share: number("90%"), Attachment: domain.Yen(i+1) * 20 * billion, Limit: 20 * billion, Reinstatements: new(1),
		})
	}
	for quarter := range 8 {
		end := date("2024-06-30").MonthEnd(3 * quarter).String()
		c.cover(end, end, domain.Fire, domain.WindFlood, 1, billion)
		c.enter(end, "net_premiums_written.fire=50e9 "+exampleRisks)
	}
	view := c.view()
	for name, options := range map[string]results.Options{"filing": {Filing: true}, "kept": {Brief: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := results.Derive(view, date("2026-03-31"), options)
				check(b, err)
			}
		})
	}
}
