package losses

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/internal/lazy"
)

// part is one row of a year loss table: an event's loss, or a part of it.
type part struct {
	year    int64 // with the sample, from 0
	event   uint64
	loss    float64
	minute  int64  // orders the events of a year, if the file dates them
	summary uint32 // see subdivision
	row     int32
	segment int32
}

const chunkParts = 1 << 15

// identity returns a hash of the row's event, or 0 if it names none. Some vendors
// number events within each of their models.
func identity(event, model *table.Field) uint64 {
	if id := event.ID(); id != "" {
		return xxhash.Sum64String(id) + 31*xxhash.Sum64String(model.Text())
	}
	return 0
}

// subdivision returns a hash of what sets the current row apart from the other rows of its event.
func (r *rows) subdivision(summary *table.Field) (hash uint64) {
	for _, f := range [...]*table.Field{summary, r.divider.part.Field, r.divider.line.Field, r.divider.prefecture.Field} {
		if f.Present() {
			hash = 31*hash + xxhash.Sum64String(f.Text())
		}
	}
	return hash
}

// yearRows reads a table of years.
type yearRows struct {
	*rows
	year, sample, weight, event, model, summary, day *table.Field
	date                                             []*table.Field

	samples              int64
	lastYear, lastSample int64
	fromZero             bool
	finalYearRow         int
}

func (r *rows) readYears() (*curve.Table, error) {
	y := yearRows{rows: r, year: r.Field("period"), sample: r.Field("sample"), weight: r.Field("weight"),
		event: r.Field("event"), model: r.Field("model"), summary: r.Field("summary"), day: r.Field("date"), samples: 1}
	if !y.year.Present() {
		y.year = r.Field("year")
	}
	for _, name := range []string{"event_year", "month", "day", "hour", "minute"} {
		if f := r.Field(name); f.Present() {
			y.date = append(y.date, f)
		}
	}
	if !y.checkColumns() {
		return nil, nil
	}
	var chunks [][]part // one growing slice would leave several times its size as garbage
	var parts []part
	for r.Next() && !r.full() {
		if p, ok := y.read(); ok && !r.Failed() && p.loss > 0 {
			parts = append(parts, p)
			if len(parts) == chunkParts {
				chunks = append(chunks, parts)
				parts = make([]part, 0, chunkParts)
			}
		}
	}
	y.checkCounts()
	if !r.finish() {
		return nil, nil
	}
	events, shares := y.join(slices.Concat(append(chunks, parts)...))
	y.checkSpans(events)
	occurrences := y.occurrences(events)
	r.events = int64(len(occurrences))
	y.warnIfShort(occurrences)
	years, segments := r.options.Years*y.samples, r.divider.segments
	if len(segments) > 1 {
		groups := groupShares(shares, len(events))
		return curve.NewDivided(years, segments, func(yield func(int64, []curve.Piece) bool) {
			var pieces []curve.Piece
			for i, e := range events {
				pieces = cutToPieces(pieces[:0], groups[e.event])
				if !yield(occurrences[i].Year, pieces) {
					return
				}
			}
		})
	}
	losses, err := curve.New(years, occurrences)
	if err != nil {
		return nil, err
	}
	return losses.Within(segments[0]), nil
}

func (y *yearRows) checkColumns() bool {
	_, isCurve := table.Names(map[bool]string{true: returnPeriodNames}).Find(y.year.Header())
	switch {
	case isCurve:
		y.RefuseRow(0, "losses.curve_needed")
	case y.Field("quantile").Present():
		y.RefuseRow(0, "losses.quantiles")
	case y.sample.Present():
		y.samples = y.options.Samples
	case y.options.Samples > 1 && y.sampleType.Present():
		y.Warn("losses.samples_unused")
	case y.options.Samples > 1:
		y.RefuseRow(0, "losses.no_sample_column")
	}
	switch {
	case y.event.Present():
	case y.divider.line.Present() || y.divider.prefecture.Present():
		y.Warn("losses.divided_without_events")
	default:
		y.Warn("losses.no_event_column")
	}
	if y.Field("rate").Present() {
		y.Warn("losses.rates_unused")
	}
	return !y.Failed()
}

func (y *yearRows) read() (part, bool) {
	loss, sample := y.exchange.inYen(y.loss.Loss()), int64(1)
	if y.sample.Present() {
		sample = y.sample.Int()
	}
	if sample < 0 { // a statistic, such as the mean
		y.leftOut++
		return part{}, false
	}
	if !y.wanted() {
		return part{}, false
	}
	year := y.year.Int()
	if loss < 0 {
		y.loss.Refuse("losses.negative")
	}
	if year < 0 || y.options.Years > 0 && year > y.options.Years {
		y.year.Refuse("losses.year_outside", domain.Count("years", y.options.Years))
	}
	if sample == 0 || y.samples > 0 && sample > y.samples {
		y.sample.Refuse("losses.sample_outside", domain.Count("samples", y.samples))
	}
	if y.weight.Present() && y.options.Years > 0 && !isWeightOf(y.weight.Float(), y.options.Years) {
		y.weight.Refuse("losses.other_weight", domain.Count("years", y.options.Years))
	}
	if !y.OK() { // a year that could not be read is not year 0
		return part{}, false
	}
	y.lastYear = max(y.lastYear, year)
	y.lastSample = max(y.lastSample, sample)
	y.fromZero = y.fromZero || year == 0
	if year == y.options.Years {
		y.finalYearRow = y.Row()
	}
	p := part{year: year*y.samples + sample - 1, event: identity(y.event, y.model), loss: loss, row: int32(y.Row())}
	p.summary, p.segment = uint32(y.subdivision(y.summary)), int32(y.segment)
	if y.day.Present() && len(y.date) == 0 {
		p.minute = dayOf(y.day.Text())
	}
	for _, f := range y.date {
		p.minute = p.minute*1000 + f.Int()
	}
	return p, y.OK()
}

var fourDigits = lazy.Regexp(`\d{4}`)

// dayOf numbers the day of a simulated date, whose year may be any. Of a date that is
// not written year first it takes only the year, and of other text nothing.
func dayOf(date string) int64 {
	const day = 24 * 60 * 60
	date, _, _ = strings.Cut(strings.Replace(date, "T", " ", 1), " ")
	at, err := time.Parse("2006-1-2", strings.ReplaceAll(date, "/", "-"))
	if err != nil {
		at, _ = time.Parse("2006", fourDigits().FindString(date))
	}
	return (at.Unix() - time.Time{}.Unix()) / day
}

// checkSpans refuses a period whose dated events lie more than a year apart. Its curve would be that of several years.
func (y *yearRows) checkSpans(events []part) {
	const longestYear = 366
	if !y.day.Present() || len(y.date) > 0 {
		return
	}
	var first part
	for _, e := range events {
		if e.year != first.year || first.minute == 0 {
			first = e
		}
		if e.minute-first.minute > longestYear {
			y.RefuseRow(int(e.row), "losses.long_period", domain.Number("row", int(first.row)))
			return
		}
	}
}

// isWeightOf reports whether weight is 1/years, as far as it was written out.
// Oasis writes six decimals.
func isWeightOf(weight float64, years int64) bool {
	exact, millionths := 1/float64(years), weight*1e6
	if math.Abs(millionths-math.Round(millionths)) < 1e-6 {
		return math.Abs(weight-exact) <= 0.5001e-6
	}
	return math.Abs(weight/exact-1) < 1e-3
}

// checkCounts refuses a table whose size is not known, since a year without loss has no row.
func (y *yearRows) checkCounts() {
	if y.kept == 0 {
		return
	}
	if y.options.Years == 0 {
		y.RefuseRow(0, "losses.years_needed", domain.Count("last", y.lastYear))
	}
	if y.samples == 0 {
		y.RefuseRow(0, "losses.samples_needed", domain.Count("last", y.lastSample))
	}
	if y.fromZero && y.finalYearRow > 0 && y.options.Years > 0 {
		y.RefuseRow(y.finalYearRow, "losses.year_too_many", domain.Count("years", y.options.Years))
	}
}

// warnIfShort warns if the file stops so far short of its years or samples that
// it would do so by chance less than once in a million.
func (y *yearRows) warnIfShort(occurrences []curve.Occurrence) {
	if y.fromZero {
		y.lastYear++
	}
	var years, slots, year, slot int64
	for _, o := range occurrences {
		if next := (o.Year-1)/y.samples + 1; next != year {
			years, year = years+1, next
		}
		if o.Year != slot {
			slots, slot = slots+1, o.Year
		}
	}
	unlikely := func(last, of, draws int64) bool { return math.Pow(float64(last)/float64(of), float64(draws)) < 1e-6 }
	if unlikely(y.lastYear, y.options.Years, years) {
		y.Warn("losses.stops_early", domain.Count("last", y.lastYear), domain.Count("years", y.options.Years))
	}
	if unlikely(y.lastSample, y.samples, slots) {
		y.Warn("losses.few_samples", domain.Count("last", y.lastSample), domain.Count("samples", y.samples))
	}
	if len(occurrences) == 0 {
		y.Warn("losses.all_zero")
	}
}

// join adds up the parts of each event, and orders each year's events by their
// date, or else as the file does.
//
// Sorting brings together the rows of one event, year and time, by summary and then by row.
// Rows of different summaries are parts of one occurrence. A repeat within a summary is a further
// part or, if occurrences are separate, the event's next occurrence: then the nth row of every
// summary is added to the nth occurrence. The sums are written over the parts already read.
//
// If the table has several segments, it also returns every row as a share of the event that is numbered in the field event.
func (y *yearRows) join(parts []part) (events []part, shares []share) {
	slices.SortFunc(parts, func(a, b part) int {
		if a.year != b.year {
			return cmp.Compare(a.year, b.year)
		}
		return cmp.Or(cmp.Compare(a.minute, b.minute), cmp.Compare(a.event, b.event),
			cmp.Compare(a.summary, b.summary), cmp.Compare(a.row, b.row))
	})
	// Oasis gives one row for each summary of an occurrence, so a repeat is the event occurring again.
	separate := y.options.Separate || y.Layout() == "splt" || y.Layout() == "mplt" || y.Layout() == "pltcalc"
	events = parts[:0] // never ahead of the part being read
	var before part
	first := 0
	nth := 0
	added := int64(0)
	for _, p := range parts {
		same := p.event != 0 && p.event == before.event && p.year == before.year && p.minute == before.minute
		switch repeat := same && p.summary == before.summary; {
		case !same:
			first, nth = len(events), 0
		case !repeat:
			nth = 0
		case separate:
			nth++
		default:
			added++
		}
		before = p
		if len(y.divider.segments) > 1 {
			shares = append(shares, share{int32(first + nth), p.segment, p.loss})
		}
		if first+nth == len(events) {
			p.event = uint64(len(events))
			events = append(events, p)
		} else {
			e := &events[first+nth]
			e.loss, e.row = e.loss+p.loss, min(e.row, p.row)
		}
	}
	if added > 0 {
		y.Warn("losses.parts_added", domain.Count("count", added))
	}
	slices.SortFunc(events, func(a, b part) int {
		return cmp.Or(cmp.Compare(a.year, b.year), cmp.Compare(a.minute, b.minute), cmp.Compare(a.row, b.row))
	})
	return events, shares
}

// occurrences numbers the events' years from 1.
func (y *yearRows) occurrences(events []part) []curve.Occurrence {
	shift := 1 - y.samples
	if y.fromZero {
		shift = 1
	}
	occurrences := make([]curve.Occurrence, len(events))
	for i, e := range events {
		occurrences[i] = curve.Occurrence{Year: e.year + shift, Loss: yen(e.loss)}
	}
	return occurrences
}
