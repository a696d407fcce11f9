package windflood

import (
	"cmp"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// History is a complete record of the large events of some years.
type History struct {
	Lines []Line `json:"lines"`
	// Unit is the yen in one unit of the losses.
	Unit domain.Yen `json:"unit"`
	// YearsObserved counts the years that the record covers, those without an event included.
	YearsObserved int     `json:"years_observed"`
	Events        []Event `json:"events"`
}

// Event is one storm or flood.
type Event struct {
	Name   string      `json:"name"`
	Date   domain.Date `json:"date"`
	Losses []float64   `json:"losses"` // one for each line
	// Place is where it was read from, for messages.
	Place domain.Place `json:"-"`
}

// Index gives the level of prices, cover and accumulation in each year, on any base.
type Index struct {
	Fiscal bool            `json:"fiscal,omitempty"` // its years start in April
	Levels map[int]float64 `json:"levels"`
}

func (x *Index) yearOf(date domain.Date) int {
	if x.Fiscal {
		return int(date.FiscalYear())
	}
	return date.Time().Year()
}

// baseYear returns the year to which losses are brought: the latest that is not after the effective date.
func (x *Index) baseYear(effective domain.Date) int {
	base := 0
	for year := range x.Levels {
		if year <= x.yearOf(effective) {
			base = max(base, year)
		}
	}
	return base
}

// factor returns what brings a loss of the given date to the base year. Without an index it is 1.
func (x *Index) factor(date domain.Date, baseYear int) (float64, bool) {
	if x == nil {
		return 1, true
	}
	level, ok := x.Levels[x.yearOf(date)]
	return x.Levels[baseYear] / level, ok
}

func (x *Index) check() error {
	if x == nil {
		return nil
	}
	for _, year := range slices.Sorted(maps.Keys(x.Levels)) {
		if level := x.Levels[year]; !(level > 0 && level <= float64(domain.MaxAmount)) {
			return domain.Refuse("windflood.bad_index", domain.Number("year", year), amount("value", level))
		}
	}
	return nil
}

func (in *Inputs) baseYear() int {
	if in.Index == nil {
		return 0
	}
	return in.Index.baseYear(in.Effective)
}

// Factor returns what indexing multiplies a loss of the given date by: 1 without an index, or outside its years.
func (in *Inputs) Factor(date domain.Date) float64 {
	if factor, ok := in.Index.factor(date, in.baseYear()); ok {
		return factor
	}
	return 1
}

// span returns the dates of the first and last events.
func (h History) span() (first, last domain.Date) {
	byDate := func(a, b Event) int { return cmp.Compare(a.Date, b.Date) }
	return slices.MinFunc(h.Events, byDate).Date, slices.MaxFunc(h.Events, byDate).Date
}

// yearNumbers returns a function that numbers the observed years from 0. They are fiscal years if the events fit
// that many, else calendar years, else years from the first event.
func (h History) yearNumbers() (func(domain.Date) int, error) {
	first, last := h.span()
	year, _, _ := first.Time().Date()
	needed := 0
	for _, start := range []domain.Date{first.FiscalYear().Start(), domain.NewDate(year, 1, 1), first} {
		year, month, day := start.Time().Date()
		number := func(date domain.Date) int {
			n := date.Time().Year() - year
			if date < domain.NewDate(year+n, month, day) {
				n--
			}
			return n
		}
		needed = number(last) + 1
		if needed <= h.YearsObserved {
			return number, nil
		}
	}
	return nil, domain.Refuse("windflood.span", domain.Value("first", first), domain.Value("last", last),
		domain.Count("years", h.YearsObserved), domain.Count("needed", needed))
}

func (h History) checkSize() error {
	switch n := len(h.Events); {
	case len(h.Lines) == 0 || len(h.Lines) > MaxLines:
		return domain.Refuse("windflood.line_count", domain.Count("count", len(h.Lines)), domain.Count("max", MaxLines))
	case n < minEvents:
		return domain.Refuse("windflood.too_few_events", domain.Count("count", n), domain.Count("min", minEvents))
	case n > MaxEvents || h.YearsObserved > 0 && n > maxRate*min(h.YearsObserved, maxYearsObserved):
		return domain.Refuse("windflood.too_many_events", domain.Count("max", MaxEvents), domain.Count("rate", maxRate))
	}
	return cmp.Or(within("years-observed", float64(h.YearsObserved), 1, maxYearsObserved),
		within("unit", float64(h.Unit), 1, float64(defaultMaxLoss)))
}

// A sample is what a fit is made from.
type sample struct {
	lines  []Line
	losses [][]float64 // by line, then by event, at today's level
	years  [][]int     // the events of each observed year
}

// sample checks the history, and brings it to today's level.
func (in *Inputs) sample() (sample, error) {
	h := in.History
	if err := cmp.Or(h.checkSize(), in.Index.check()); err != nil {
		return sample{}, err
	}
	s := sample{lines: h.Lines, losses: make([][]float64, len(h.Lines)), years: make([][]int, h.YearsObserved)}
	var problems []domain.Message
	baseYear := in.baseYear()
	for _, e := range h.Events {
		factor, indexed := in.Index.factor(e.Date, baseYear)
		if found := in.problems(e, factor, indexed); len(found) > 0 {
			problems = append(problems, found...)
			continue
		}
		for j, loss := range e.Losses {
			s.losses[j] = append(s.losses[j], portable.Round10(loss*factor))
		}
	}
	if len(problems) > 0 {
		const listed = 50
		fault := domain.Refuse("windflood.bad_events").With(problems[:min(len(problems), listed)]...)
		fault.Omitted = max(len(problems)-listed, 0)
		return sample{}, fault
	}
	number, err := h.yearNumbers()
	if err != nil {
		return sample{}, err
	}
	for i, e := range h.Events {
		s.years[number(e.Date)] = append(s.years[number(e.Date)], i)
	}
	return s, nil
}

func (in *Inputs) problems(e Event, factor float64, indexed bool) (found []domain.Message) {
	say := func(code domain.Code, args ...domain.Arg) {
		found = append(found, domain.Say(code, append(args, domain.Text("event", e.Name))...).At(e.Place))
	}
	switch {
	case len(e.Losses) != len(in.History.Lines) || e.Date <= 0:
		say("windflood.incomplete_event")
	case e.Date > in.Effective:
		say("windflood.future_event", domain.Value("date", e.Date), domain.Value("effective", in.Effective))
	case !indexed:
		say("windflood.not_indexed", domain.Number("year", in.Index.yearOf(e.Date)))
	}
	if len(found) > 0 {
		return found
	}
	for j, loss := range e.Losses {
		line := in.History.Lines[j]
		if yen := loss * factor * float64(in.History.Unit); !(yen > 0) {
			say("windflood.not_positive", line.Arg("line"), amount("value", loss))
		} else if yen > float64(defaultMaxLoss) {
			say("windflood.too_large", line.Arg("line"), domain.Value("max", defaultMaxLoss))
		}
	}
	return found
}

// counts returns the number of events in each observed year.
func (s sample) counts() []float64 {
	counts := make([]float64, len(s.years))
	for i, events := range s.years {
		counts[i] = float64(len(events))
	}
	return counts
}

// sorted returns a line's losses, rising.
func (s sample) sorted(line int) []float64 { return slices.Sorted(slices.Values(s.losses[line])) }

// resample draws as many years as were observed, with replacement. Whole years are drawn, so that the number of
// events varies as it did, and each event keeps its lines together.
func (s sample) resample(stream *portable.Stream) sample {
	drawn := sample{lines: s.lines, losses: make([][]float64, len(s.lines)), years: make([][]int, len(s.years))}
	for year := range drawn.years {
		for _, event := range s.years[stream.IntN(len(s.years))] {
			drawn.years[year] = append(drawn.years[year], len(drawn.losses[0]))
			for j := range s.lines {
				drawn.losses[j] = append(drawn.losses[j], s.losses[j][event])
			}
		}
	}
	return drawn
}
