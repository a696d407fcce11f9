package projections

import (
	"math"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Each fold notes the first quarter on which a commit bears. So the last commit to bear on any base
// date can be found in a few reads, and an answer about that date holds until there is another.

// never is the first date on which an event bears, if it bears on none.
const never domain.Date = math.MaxInt32

// noteBearing notes that a commit, known by its last event, can change the figures from a date on.
func noteBearing(in kv.Store, fold string, commit domain.Seq, from domain.Date) error {
	if from == never {
		return nil
	}
	quarter := always
	if from > always {
		quarter = max(from.PriorQuarterEnd()+1, always)
	}
	return in.Put(kv.Pair{Bucket: fold + state.BearingSuffix, Key: kv.Number(quarter) + newestFirst(commit), Value: kv.Number(commit)})
}

// bearsFrom returns the first base date whose results a journalled event can change. An input
// that is not listed bears on every date: a later treaty, for one, tells whether an earlier was renewed.
func bearsFrom(e event.Event) domain.Date {
	described := event.Describe(e)
	switch e := e.(type) {
	case *event.Import:
		return importBearsFrom(e)
	case *event.Financial, *event.Estimate, *event.MarketClaims, *event.Run, *event.Adoption:
		return described.Starts
	case *event.Approved: // the next quarter compares itself with it, and the next year opens from it
		asOf, _ := domain.ParseDate(string(e.Filing[:min(len(e.Filing), len(time.DateOnly))]))
		return asOf + 1
	}
	if described.Input {
		return always
	}
	return never
}

// importBearsFrom leaves the import's rows to speak for themselves.
func importBearsFrom(header *event.Import) domain.Date {
	from := never
	if header.Snapshot != 0 {
		from = header.Snapshot
	}
	if header.Doubts == nil {
		return from
	}
	for _, row := range header.Doubts.Large {
		from = min(from, row.Effective)
	}
	for _, caveat := range header.Doubts.Caveats {
		if date := event.DateOfCaveat(caveat); date != 0 {
			from = min(from, date)
		} else if header.Kind != event.Financials { // whose caveats last as long as their rows
			from = min(from, header.Doubts.From)
		}
	}
	return from
}

// bearings has, for each quarter on which any commit begins to bear, the last such commit. They are in order of date.
type bearings []bearing

type bearing struct {
	from   domain.Date
	commit domain.Seq
}

// last returns the last commit that bears on a date, or 0.
func (all bearings) last(on domain.Date) (commit domain.Seq) {
	for _, b := range all {
		if b.from <= on {
			commit = max(commit, b.commit)
		}
	}
	return commit
}

// bearings returns those of one fold, as the view knows them.
func (v *View) bearings(fold string) (bearings, error) {
	return once(&v.read.bearings, fold, func() (all bearings, _ error) {
		bucket := fold + state.BearingSuffix
		for from := always; ; from++ {
			next, err := v.state.Next(bucket, "", kv.Number(from))
			if err != nil || next.Key == "" {
				return all, err
			}
			from = domain.Date(kv.NumberIn(next.Key))
			last, err := v.state.Next(bucket, kv.Number(from), newestFirst(v.KnownAt()))
			if err != nil {
				return nil, err
			}
			all = append(all, bearing{from, domain.Seq(kv.NumberIn(last.Value))})
		}
	})
}
