package windflood

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// LaterEvent is an event that the fit has not seen. Its loss is for all lines, on the same footing as the history:
// the whole market's, if that is.
type LaterEvent struct {
	Name domain.Arg  `json:"name"`
	Date domain.Date `json:"date"` // the first day of its month or year, if no more is known
	Loss domain.Yen  `json:"loss"`
}

// marketEvents are the largest wind and flood losses paid by the whole Japanese market from 1991 to 2019, from a
// secondary source. They are not a complete series.
var marketEvents = []LaterEvent{
	market("1991.19", "1991-09-26", 5680),
	market("1998.7", "1998-09-22", 1599),
	market("1999.18", "1999-09-21", 3147),
	market("2004.16", "2004-08-30", 1210),
	market("2004.18", "2004-09-04", 3874),
	market("2004.23", "2004-10-20", 1380),
	market("2006.13", "2006-09-15", 1320),
	market("2015.15", "2015-08-24", 1642),
	market("2017.21", "2017-10-21", 1217),
	market("2018.july", "2018-07-01", 1956),
	market("2018.21", "2018-09-04", 10678),
	market("2018.24", "2018-01-01", 3061),
	market("2019.15", "2019-09-01", 4656),
	market("2019.19", "2019-10-01", 5826),
}

// market names a typhoon by its year and number, and a flood by its year and month.
func market(name, day string, oku domain.Yen) LaterEvent {
	date, _ := domain.ParseDate(day)
	return LaterEvent{domain.Word("event", domain.Code("windflood.market."+name)), date, oku * domain.Oku}
}

// isMarket reports whether the history is the Japanese market's: two of marketEvents are in it, to within a week
// and a tenth of their loss.
func (h History) isMarket() bool {
	matches := 0
	for _, known := range marketEvents {
		if slices.ContainsFunc(h.Events, func(e Event) bool {
			ratio := portable.Sum(e.Losses) * float64(h.Unit) / float64(known.Loss)
			return max(e.Date-known.Date, known.Date-e.Date) <= 7 && ratio > 0.9 && ratio < 1.1
		}) {
			matches++
		}
	}
	return matches >= 2
}

// later returns the events after the history's last, largest first and at today's level. With none given, those of
// a market history are the built-in ones up to the effective date. An event outside the index is taken as it is.
func (in *Inputs) later() (events []LaterEvent, builtIn bool) {
	_, last := in.History.span()
	events = in.Later
	builtIn = len(events) == 0 && in.History.isMarket()
	if builtIn {
		events = marketEvents
	}
	events = slices.DeleteFunc(slices.Clone(events), func(e LaterEvent) bool { return e.Date <= last || builtIn && e.Date > in.Effective })
	baseYear := in.baseYear()
	for i, e := range events {
		if factor, ok := in.Index.factor(e.Date, baseYear); ok {
			events[i].Loss = domain.Yen(min(float64(e.Loss)*factor, float64(domain.MaxAmount)))
		}
	}
	slices.SortStableFunc(events, func(a, b LaterEvent) int { return cmp.Compare(b.Loss, a.Loss) })
	return events, builtIn
}

// BackTest sets later events against the fit, before any share, load or cap.
type BackTest struct {
	BuiltIn bool `json:"built_in,omitempty"`
	// Years runs from the history's last event to the last of these.
	Years  int            `json:"years"`
	Events []TestedEvent  `json:"events"`
	Levels []TestedPeriod `json:"levels"`
}

// TestedEvent is a later event with the return period that the fit gives it.
type TestedEvent struct {
	LaterEvent
	// Period is 0 if it is too long to estimate, or the fit allows no such loss.
	Period float64 `json:"period"`
}

// TestedPeriod counts the later events at or beyond the fit's loss for a return period.
type TestedPeriod struct {
	Period   int        `json:"period"`
	Loss     domain.Yen `json:"loss"`
	Expected float64    `json:"expected"`
	Observed int        `json:"observed"`
	// Chance is the Poisson probability of at least so many.
	Chance float64 `json:"chance"`
}

func (m *Model) backTest() *BackTest {
	events, builtIn := m.Inputs.later()
	if len(events) == 0 {
		return nil
	}
	const draws, leastBeyond = 1_000_000, 10
	o := Options{Dependence: m.Inputs.Options.Dependence, Seed: m.Inputs.Options.Seed}.withDefaults(nil)
	losses := drawEvents(m.Fit, o, m.Inputs.History.Unit, draws)
	slices.Sort(losses)

	test := &BackTest{BuiltIn: builtIn, Years: 1}
	_, last := m.Inputs.History.span()
	for _, e := range events {
		test.Years = max(test.Years, e.Date.Time().Year()-last.Time().Year())
		tested := TestedEvent{LaterEvent: e}
		if below, _ := slices.BinarySearch(losses, float64(e.Loss)); draws-below >= leastBeyond {
			tested.Period = 1 / m.Fit.annualProbability(float64(draws-below)/draws)
		}
		test.Events = append(test.Events, tested)
	}
	for _, period := range []int{5, 10, 20, standardPeriod, 200} {
		survival := m.Fit.eventSurvival(float64(period))
		if survival >= 1 {
			continue
		}
		level := TestedPeriod{Period: period, Expected: survival * m.Fit.Rate * float64(test.Years)}
		level.Loss = domain.Yen(losses[draws-int(math.Ceil(survival*draws))])
		for _, e := range events {
			if e.Loss >= level.Loss {
				level.Observed++
			}
		}
		level.Chance = distuv.Poisson{Lambda: level.Expected}.Survival(float64(level.Observed - 1))
		test.Levels = append(test.Levels, level)
	}
	return test
}
