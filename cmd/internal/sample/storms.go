package sample

import (
	"fmt"
	"math"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/reports/wording"
)

// storms is the law from which the company's fictional record of wind and flood losses is drawn.
type storms struct {
	FirstYear domain.FiscalYear `toml:"first_year"`
	// Draw numbers the random stream.
	Draw uint64
	// Chance is that of a storm in each month from June to October.
	Chance float64
	// A fire loss is Least plus a generalised Pareto excess, at the level of the books' first year.
	Least, Scale, Shape float64
	// Motor is the usual ratio of the motor loss to it.
	Motor float64
}

// level is the index of a year's prices and cover. It is 100 in the books' first year.
func (c *company) level(year domain.FiscalYear) float64 {
	growth := float64(100+c.Growth) / 100
	return math.Round(10_000*portable.Pow(growth, float64(year-c.Start.FiscalYear()))) / 100
}

// stormRecord returns the losses of the years before one, as they were paid, and the index that brings them up to date.
// The record ends with the disasters in the books.
func (c *company) stormRecord(before domain.FiscalYear, words wording.Words) (history, index File) {
	s, stream := c.Storms, portable.NewStream(seed, c.Storms.Draw)
	rows := "event,date,fire (million yen),motor (million yen)\n"
	for year := s.FirstYear; year < c.Start.FiscalYear(); year++ {
		for month := time.June; month <= time.October; month++ {
			if stream.Uniform() >= s.Chance {
				continue
			}
			date := domain.NewDate(int(year), month, 1+stream.IntN(30))
			fire := portable.MulAdd(s.Scale/s.Shape, portable.Pow(stream.Uniform(), -s.Shape)-1, s.Least) * c.level(year) / 100
			motor := fire * s.Motor * portable.Exp(stream.Normal()/2)
			name := words.Say("demo.storm", domain.Number("year", year), domain.Number("month", int(month)))
			rows += fmt.Sprintf("%s,%s,%.1f,%.1f\n", name, date, fire, motor)
		}
	}
	for _, d := range c.Disasters {
		if date := domain.DateOf(d.OccurredAt); d.Peril == domain.WindFlood && date.FiscalYear() < before {
			rows += fmt.Sprintf("%s,%s,%d,%d\n", d.ID, date, d.Losses["fire"], d.Losses["motor"])
		}
	}
	levels := "fiscal_year,index\n"
	for year := s.FirstYear; year <= before; year++ {
		levels += fmt.Sprintf("%d,%.2f\n", year, c.level(year))
	}
	return File{Name: fmt.Sprintf("wind-flood-history-%d.csv", before), Bytes: []byte(rows)},
		File{Name: fmt.Sprintf("wind-flood-index-%d.csv", before), Bytes: []byte(levels)}
}
