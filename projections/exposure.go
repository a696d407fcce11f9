package projections

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/shard"
)

// exposureRows is today's reading of exposure rows, and exposureRows1 that of method 1.
var (
	exposureRows  = exposuresBy("exposure", cover.SetDates)
	exposureRows1 = exposuresBy("exposure1", cover.SetDates1)
)

// exposuresBy returns the subject that totals cover by a rule of package cover. It
// is keyed by policy. Besides each exposure row it holds each mention of a policy
// by a claim, so as to count the policies that no exposure names.
func exposuresBy(name string, setDates func([]cover.Row)) *subject {
	return &subject{
		name:     name,
		wants:    func(t event.Type) bool { return isExposure(t) || isClaim(t) },
		enter:    enterExposure,
		ignores:  mentionsKnownPolicy,
		setDates: setDates,
		newTimeline: func() timeline {
			var rows []cover.Row
			return func(entries []shard.Entry, emit func(ledger.Move)) {
				rows = appendCover(rows[:0], entries)
				if len(rows) == 0 && len(entries) > 0 {
					emit(firstMention(entries))
				}
				setDates(rows)
				for i := range rows {
					emitCover(&rows[i], emit)
				}
			}
		},
	}
}

func enterExposure(w *shard.Writer, seq domain.Seq, file codec.File, e event.Event, scratch []byte) error {
	switch e := e.(type) {
	case *event.Exposure:
		return w.Add(e.Policy, seq, codec.AppendExposure(scratch, seq, file, e))
	case *event.Claim:
		if e.Policy != "" {
			return w.Add(e.Policy, seq, codec.AppendMention(scratch, e))
		}
	}
	return nil
}

// mentionsKnownPolicy reports whether all that is added is claims on a policy that has exposure rows.
func mentionsKnownPolicy(before, added []shard.Entry) bool {
	isRow := func(e shard.Entry) bool { return !codec.IsMention(e.Body) }
	return slices.ContainsFunc(before, isRow) && !slices.ContainsFunc(added, isRow)
}

// appendCover appends the exposure rows among a policy's entries.
func appendCover(rows []cover.Row, entries []shard.Entry) []cover.Row {
	for _, e := range entries {
		if !codec.IsMention(e.Body) {
			rows = append(rows, codec.Exposure(e.Seq, e.Body))
		}
	}
	return rows
}

// firstMention counts a policy as unknown from the date of the first claim to name it.
func firstMention(entries []shard.Entry) ledger.Move {
	first := codec.MentionMove(entries[0].Seq, entries[0].Body)
	for _, e := range entries[1:] {
		if mention := codec.MentionMove(e.Seq, e.Body); mention.Date < first.Date {
			first = mention
		}
	}
	return first
}

// emitCover adds a row's cover on the day that it starts, and takes it off on the day that it ends.
func emitCover(row *cover.Row, emit func(ledger.Move)) {
	if !row.InForce(row.Start) {
		return
	}
	emit(codec.CoverMove(row, row.Start, +1))
	if row.End != cover.Forever {
		emit(codec.CoverMove(row, row.End, -1))
	}
}

// ExposureTotal is the cover in force in one class.
type ExposureTotal struct {
	Line          domain.Line
	Perils        domain.PerilSet
	Prefecture    domain.Prefecture
	OutsideLimits bool
	Locations     int64
	SumInsured    domain.Yen
}

// In reports whether rows selects this class.
func (t ExposureTotal) In(rows figure.Rows) bool {
	return onLine(t.Line, rows) && (rows.Peril == 0 || t.Perils.Covers(rows.Peril)) &&
		(rows.Prefecture == 0 && !rows.NoPrefecture || t.Prefecture == rows.Prefecture) &&
		(!rows.OutsideLimits || t.OutsideLimits)
}

// Part returns what the class adds to the sum of some rows.
func (t ExposureTotal) Part(rows figure.Rows) domain.Yen {
	switch {
	case !t.In(rows):
		return 0
	case rows.Measure == figure.Locations:
		return domain.Yen(t.Locations)
	}
	return t.SumInsured
}

func onLine(line domain.Line, rows figure.Rows) bool {
	return (rows.Line == 0 || line == rows.Line) && line != rows.ExceptLine
}

// Exposure returns the cover in force on a date, by class.
func (v *View) Exposure(on domain.Date) (classes []ExposureTotal, err error) {
	totals, err := v.totals(v.reading.exposures, on)
	for _, cell := range totals.Cells() {
		if cell != codec.MentionCell {
			classes = append(classes, ExposureTotal(codec.CoverIn(cell, totals[cell])))
		}
	}
	return classes, err
}

// UnknownPolicies counts the policies that claims up to a date name, and no exposure does.
func (v *View) UnknownPolicies(to domain.Date) (int64, error) {
	totals, err := v.totals(v.reading.exposures, to)
	return codec.CoverIn(codec.MentionCell, totals[codec.MentionCell]).Locations, err
}

// PolicyOn asks about a policy on a date.
type PolicyOn struct {
	Policy string
	On     domain.Date
}

// Covers returns, for each question, the policy's locations in force on the date.
// They lack their Risk.
func (v *View) Covers(asked []PolicyOn) ([][]event.Exposure, error) {
	query := shard.Query{State: v.state, Bucket: exposureRows.name, Shards: new(shard.Set), UpTo: v.KnownAt()}
	byPolicy := map[string][]int{}
	for i, a := range asked {
		query.Shards[shard.Of(a.Policy)] = true
		byPolicy[a.Policy] = append(byPolicy[a.Policy], i)
	}
	covers := make([][]event.Exposure, len(asked))
	answer := func(entries []shard.Entry) {
		questions := byPolicy[entries[0].Key]
		if len(questions) == 0 {
			return
		}
		rows := appendCover(nil, live(entries, v.KnownAt(), v.voids))
		cover.SetDates(rows)
		for _, i := range questions {
			for _, row := range rows {
				if row.InForce(asked[i].On) {
					covers[i] = append(covers[i], exposureOf(asked[i].Policy, row))
				}
			}
		}
	}
	return covers, query.EachKey(v.ctx, func() func([]shard.Entry) { return answer })
}

// exposureOf returns a row as an event, less its Risk. It shares no stored state.
func exposureOf(policy string, row cover.Row) event.Exposure {
	return event.Exposure{
		Effective: row.Effective, Policy: strings.Clone(policy), Location: strings.Clone(row.Location), Inception: row.Inception,
		Expiry: row.Expiry, Line: row.Line, Perils: row.Perils, Prefecture: row.Prefecture, SumInsured: row.SumInsured,
	}
}
