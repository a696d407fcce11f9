package sample

import (
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/wording"
)

// Round is the work that leads to one filing.
type Round struct {
	AsOf domain.Date
	// Begins is the morning on which the files come in.
	Begins time.Time
	Files  []File
	// Corrects marks a round that amends the filing of AsOf.
	Corrects bool
	// Models is nil unless the models are to be run again.
	Models *Models
}

// Models is how the actuary runs the models. The seismic one takes its defaults.
type Models struct {
	Effective domain.Date
	// History is the company's wind and flood losses, and Index brings them up to date.
	History, Index     File
	YearsObserved      int
	Method             windflood.Method
	Frequency          windflood.Frequency
	Thresholds, Shares map[windflood.Line]float64
}

// File is an input file.
type File struct {
	Kind  event.Kind
	Name  string
	Bytes []byte
}

// seed fixes every draw.
const seed = 1959

// Rounds returns the company's quarterly closes, and the late correction among
// them, in order of time.
func Rounds(lang domain.Lang) (rounds []Round) {
	c := load()
	written := c.portfolio(dice{portable.NewStream(seed, 0)})
	ledgers := []struct {
		kind event.Kind
		*ledger
	}{
		{event.Exposures, &written.ledger},
		{event.Treaties, c.treaties()},
		{event.Reinsurers, c.reinsurers()},
		{event.Retrocessions, c.retrocession()},
		{event.Disasters, c.disasters(wording.In(lang))},
		{event.Claims, c.claims(dice{portable.NewStream(seed, 1)}, written)},
		{event.Estimates, c.estimates()},
		{event.MarketEstimates, c.marketClaims()},
		{event.Financials, c.financials()},
	}
	var last domain.Date
	for _, asOf := range c.baseDates() {
		const daysToClose = 19
		round := Round{AsOf: asOf, Begins: mondayMorning(asOf + daysToClose)}
		if last == 0 || last.FiscalYear() != asOf.FiscalYear() {
			round.Models = new(c.WindFlood)
			round.Models.Effective = asOf.FiscalYear().Start()
			round.Models.History, round.Models.Index = c.stormRecord(asOf.FiscalYear(), wording.In(lang))
			round.Models.YearsObserved = int(asOf.FiscalYear() - c.Storms.FirstYear)
		}
		for _, l := range ledgers {
			if data := l.file(last, asOf); data != nil {
				round.Files = append(round.Files, File{l.kind, string(l.kind) + "-" + asOf.String() + ".csv", data})
			}
		}
		rounds = append(rounds, round)
		last = asOf
		if c.Correction.Paid.QuarterEnd() == asOf {
			late := File{event.Claims, "claims-" + asOf.String() + "-late.csv", c.correction()}
			rounds = append(rounds, Round{AsOf: asOf, Begins: mondayMorning(c.Correction.Found), Files: []File{late}, Corrects: true})
		}
	}
	return rounds
}

// mondayMorning returns half past nine on the first Monday from a date.
func mondayMorning(from domain.Date) time.Time {
	day := from.Time()
	return day.AddDate(0, 0, int(time.Monday+7-day.Weekday())%7).Add(9*time.Hour + 30*time.Minute)
}
