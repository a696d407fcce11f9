package filings

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// DueRequest asks where the ended quarters stand.
type DueRequest struct {
	// Today is by default the date in Japan.
	Today   domain.Date   `json:"today,omitzero"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// DueResult lists the latest ended quarter, and the earlier ones still to be
// published, oldest first.
type DueResult struct {
	Today    domain.Date  `json:"today"`
	Quarters []DueQuarter `json:"quarters"`
	// Next is the end of the quarter now running.
	Next domain.Date `json:"next"`
}

// QuarterStatus is how far a quarter has come.
type QuarterStatus string

// The statuses of a quarter.
const (
	QuarterWaiting   QuarterStatus = "waiting"   // inputs are missing
	QuarterReady     QuarterStatus = "ready"     // Close would prepare it
	QuarterDraft     QuarterStatus = "draft"     // its draft awaits a second person
	QuarterRejected  QuarterStatus = "rejected"  // its draft was sent back, and awaits a preparer
	QuarterPublished QuarterStatus = "published" // nothing is left to do
)

// Label returns the code of its name in each language.
func (s QuarterStatus) Label() domain.Code { return domain.Code("close.status." + s) }

// DueQuarter is one ended quarter.
type DueQuarter struct {
	AsOf   domain.Date   `json:"as_of"`
	Status QuarterStatus `json:"status"`
	// Filing is the one that gives it its status. Reason is why that was rejected.
	Filing event.FilingID `json:"filing,omitempty"`
	Reason string         `json:"reason,omitempty"`
	// Stale marks a draft that can no longer be approved.
	Stale bool `json:"stale,omitempty"`
	// Missing is what it lacks now. Postponed is when Close first found it lacking.
	Missing   []string      `json:"missing"`
	Postponed time.Time     `json:"postponed,omitzero"`
	Deadlines []DueDeadline `json:"deadlines"`
	// Open names, until it is published, the items of its checklist that have been neither brought nor declared.
	Open []string `json:"open_items,omitempty"`
	Progress
}

// DueDeadline is the last day for one of a quarter's reports.
type DueDeadline struct {
	Rule domain.RuleID `json:"rule"`
	// Report names it in the caller's language.
	Report string      `json:"report"`
	Due    domain.Date `json:"due"`
	// Overdue is set once the day has passed with nothing published.
	Overdue bool `json:"overdue"`
	// Status and Citation are those of the rule.
	Status   domain.Status `json:"status"`
	Citation string        `json:"citation"`
}

// Due says what is due, what it lacks, and by when. It records nothing.
func Due(ctx context.Context, b *books.Books, req DueRequest) (DueResult, error) {
	return books.Together(ctx, b, req, due)
}

func due(ctx context.Context, b *books.Books, req DueRequest) (DueResult, error) {
	today := cmp.Or(req.Today, b.Today())
	if err := books.CheckBaseDate(today); err != nil {
		return DueResult{}, err
	}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return DueResult{}, err
	}
	quarters, err := openQuarters(view, latestEnded(b, today))
	if err != nil {
		return DueResult{}, err
	}
	result := DueResult{Today: today, Next: (latestEnded(b, today) + 1).QuarterEnd()}
	for _, q := range quarters {
		due, err := q.describe(ctx, view)
		if err != nil {
			return DueResult{}, err
		}
		deadlines, err := results.Deadlines(view, q.asOf)
		if err != nil {
			return DueResult{}, err
		}
		for _, d := range deadlines {
			due.Deadlines = append(due.Deadlines, DueDeadline{
				Rule: d.Rule.ID, Report: books.Words(ctx).Say(domain.Code("close." + d.Rule.ID)), Due: d.Due,
				Overdue: today > d.Due && q.filings.With(q.asOf, projected.Published) == nil,
				Status:  d.Rule.Status, Citation: rules.Citation(d.Rule.Rule, books.CallerOf(ctx).Lang),
			})
		}
		result.Quarters = append(result.Quarters, due)
	}
	return result, nil
}

// latestEnded returns the last quarter-end before today. The clock has the last
// word, so that a mistyped year cannot fill the log with quarters yet to come.
func latestEnded(b *books.Books, today domain.Date) domain.Date {
	return min(today, b.Today()).PriorQuarterEnd()
}

// quarter is what the log holds about one quarter-end.
type quarter struct {
	asOf      domain.Date
	filings   projected.Register
	postponed time.Time
}

// openQuarters returns, oldest first, the quarter that ends on latest and the
// earlier ones that need work. Those are the unpublished quarters that the log
// mentions, and all since the last filing or, with none, the first postponement.
// A quarter lapses once one at least a year later is published.
func openQuarters(view *projections.View, latest domain.Date) ([]quarter, error) {
	quarters, err := mentionedQuarters(view)
	if err != nil {
		return nil, err
	}
	var lastFiled, lapsed domain.Date
	first := latest
	for asOf, q := range quarters {
		first = min(first, asOf)
		if asOf <= latest && len(q.filings) > 0 {
			lastFiled = max(lastFiled, asOf)
		}
		if q.filings.With(asOf, projected.Published) != nil {
			lapsed = max(lapsed, asOf.MonthEnd(-12))
		}
	}
	for asOf := cmp.Or(lastFiled, first); asOf <= latest; asOf = asOf.MonthEnd(3) {
		if _, mentioned := quarters[asOf]; !mentioned {
			quarters[asOf] = quarter{asOf: asOf}
		}
	}
	maps.DeleteFunc(quarters, func(asOf domain.Date, q quarter) bool {
		status, _ := q.standing()
		return asOf > latest || asOf < latest && (status == QuarterPublished || asOf <= lapsed)
	})
	return slices.SortedFunc(maps.Values(quarters), func(a, b quarter) int { return cmp.Compare(a.asOf, b.asOf) }), nil
}

// mentionedQuarters returns the quarter-ends that have a filing or were postponed.
func mentionedQuarters(view *projections.View) (map[domain.Date]quarter, error) {
	register, err := projected.In(view)
	if err != nil {
		return nil, err
	}
	quarters := map[domain.Date]quarter{}
	for _, f := range register {
		if f.AsOf == f.AsOf.QuarterEnd() {
			quarters[f.AsOf] = quarter{asOf: f.AsOf, filings: register.Of(f.AsOf)}
		}
	}
	postponed, err := projections.All[event.Postponed](view)
	for _, p := range postponed {
		quarters[p.Event.AsOf] = quarter{p.Event.AsOf, register.Of(p.Event.AsOf), p.Time.In(domain.Japan)}
	}
	return quarters, err
}

// standing returns the status that a quarter has from its filings, and the one
// that gives it. With no filing, it is ready unless it proves to lack inputs.
func (q quarter) standing() (QuarterStatus, *projected.Filing) {
	if f := q.filings.With(q.asOf, projected.Draft); f != nil {
		return QuarterDraft, f
	}
	if f := q.filings.With(q.asOf, projected.Published); f != nil {
		return QuarterPublished, f
	}
	if f := q.filings.With(q.asOf, projected.Rejected); f != nil {
		return QuarterRejected, f
	}
	return QuarterReady, nil
}

func (q quarter) lacks(view *projections.View) ([]domain.Message, error) {
	derived, err := results.Derive(view, q.asOf, results.Options{Brief: true})
	if err != nil {
		return nil, err
	}
	return awaited(derived), nil
}

func (q quarter) describe(ctx context.Context, view *projections.View) (DueQuarter, error) {
	status, f := q.standing()
	due := DueQuarter{AsOf: q.asOf, Status: status, Postponed: q.postponed, Missing: []string{}, Deadlines: []DueDeadline{}}
	if f != nil {
		summary, err := summarise(view, f)
		due.Filing, due.Progress = f.ID, summary.Progress
		due.Reason = summary.Rejected.Reason
		if err != nil || status == QuarterPublished {
			return due, err
		}
	}
	var missing []domain.Message
	var err error
	if status == QuarterDraft {
		var drift projected.Drift
		drift, err = books.Drift(view, f)
		due.Stale = drift.Any()
	} else {
		missing, err = q.lacks(view)
	}
	if err != nil {
		return due, err
	}
	due.Missing = books.Words(ctx).Messages(missing)
	if len(missing) > 0 && f == nil {
		due.Status = QuarterWaiting
	}
	checklist, err := checklistOf(ctx, view, q.asOf, missing)
	for _, item := range checklist.Open() {
		due.Open = append(due.Open, item.Label)
	}
	return due, err
}
