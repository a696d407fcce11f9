package filings

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/explain"
)

// DiffRequest names two sides. Each is a filing's id, a base date as known now,
// or DATE@POINT for one as known at a point in the log.
type DiffRequest struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Figures keeps only these figures and those whose names go on from them, so
	// that "reserve.fire" keeps "reserve.fire.closing".
	Figures []figure.Name `json:"figures,omitempty"`
	// Each gives every import a part of its own, however many there are.
	Each bool `json:"each,omitempty"`
}

// DiffResult is what moved from one side to the other, and why.
type DiffResult struct {
	From DiffSide `json:"from"`
	To   DiffSide `json:"to"`
	diff.Report
}

// DiffSide is what a side was taken to mean.
type DiffSide struct {
	Filing  event.FilingID `json:"filing,omitempty"`
	AsOf    domain.Date    `json:"as_of"`
	KnownAt domain.Seq     `json:"known_at"`
}

// Diff finds the figures that differ, and splits each change among the imports,
// runs, rules and voids responsible, and the passage of time.
func Diff(ctx context.Context, b *books.Books, req DiffRequest) (result DiffResult, err error) {
	now, err := b.View(ctx, "") // both sides must mean the same by "now"
	if err != nil {
		return result, err
	}
	q := difference{Figures: req.Figures, Each: req.Each, Lang: books.CallerOf(ctx).Lang, OnPage: books.CallerOf(ctx).OnPage}
	q.progress = func(done, total int64) { progress.Report(ctx, "diff.walking", done, total) }
	q.From, err = sideMeant(ctx, b, now, req.From)
	if err != nil {
		return result, err
	}
	q.To, err = sideMeant(ctx, b, now, req.To)
	if err != nil {
		return result, err
	}
	result.From, result.To = q.From, q.To
	result.From.KnownAt, result.To.KnownAt = cmp.Or(q.From.KnownAt, now.KnownAt()), cmp.Or(q.To.KnownAt, now.KnownAt())
	result.Report, err = kept.Ask(now, q)
	return result, err
}

// difference asks for the report between two sides. A side with a KnownAt of 0 is as known to the view.
type difference struct {
	From, To DiffSide
	Figures  []figure.Name
	Each     bool
	Lang     domain.Lang
	OnPage   bool

	progress func(done, total int64)
}

func init() { kept.Declare(difference{}) }

func (q difference) Through() domain.Date {
	if q.From.KnownAt != 0 && q.To.KnownAt != 0 {
		return 0
	}
	return max(q.From.AsOf, q.To.AsOf)
}

func (q difference) Derive(view *projections.View) (diff.Report, error) {
	from, err := q.From.derive(view)
	if err != nil {
		return diff.Report{}, err
	}
	to, err := q.To.derive(view)
	if err != nil {
		return diff.Report{}, err
	}
	options := diff.Options{Lang: q.Lang, FullDates: q.OnPage, Each: q.Each, Progress: q.progress}
	either := slices.Concat(from.Results.Figures, to.Results.Figures)
	for _, family := range q.Figures {
		if !slices.ContainsFunc(either, func(f figure.Figure) bool { return inFamily(f.Name, family) }) {
			return diff.Report{}, explain.Unknown(family, &from.Results.Document, &to.Results.Document)
		}
		options.Wanted = func(name figure.Name) bool {
			return slices.ContainsFunc(q.Figures, func(family figure.Name) bool { return inFamily(name, family) })
		}
	}
	return diff.Between(from, to, options)
}

func inFamily(name, family figure.Name) bool {
	return name == family || strings.HasPrefix(string(name), strings.TrimSuffix(string(family), ".")+".")
}

var filingIDForm = lazy.Regexp(`^\d{4}-\d\d-\d\d-\d+$`)

// sideMeant leaves KnownAt at 0 for a base date as known now.
func sideMeant(ctx context.Context, b *books.Books, now *projections.View, text string) (DiffSide, error) {
	if filingIDForm().MatchString(text) {
		f, err := Find(now, event.FilingID(text))
		if err != nil {
			return DiffSide{}, err
		}
		return DiffSide{f.ID, f.AsOf, f.Prepared.Event.KnownAt}, nil
	}
	date, at, pinned := strings.Cut(text, "@")
	asOf, bad := table.ParseDate(date)
	if bad != nil || pinned && at == "" {
		return DiffSide{}, domain.Fail(domain.Usage, "diff.bad_side", domain.Text("value", text))
	}
	if err := books.CheckBaseDate(asOf); err != nil || !pinned {
		return DiffSide{AsOf: asOf}, err
	}
	then, err := b.View(ctx, books.KnownAt(at))
	if err != nil {
		return DiffSide{}, err
	}
	return DiffSide{AsOf: asOf, KnownAt: min(then.KnownAt(), now.KnownAt())}, nil
}

func (meant DiffSide) derive(now *projections.View) (side diff.Side, err error) {
	side.View, err = now.Earlier(cmp.Or(meant.KnownAt, now.KnownAt()))
	if err != nil {
		return side, err
	}
	if meant.Filing == "" {
		side.Results, err = results.Derive(side.View, meant.AsOf, results.Options{Brief: true})
		return side, err
	}
	f, err := Find(now, meant.Filing)
	if err != nil {
		return side, err
	}
	side.Results, _, err = f.Document(now)
	if err != nil {
		return side, err
	}
	return side, checkReproduced(side, meant.Filing)
}

// checkReproduced refuses a filing that the books do not give again, since the
// discrepancy would be laid at the door of some import.
func checkReproduced(side diff.Side, id event.FilingID) error {
	changes, err := projected.Overtaking(side.Results, side.View)
	if err == nil && len(changes) > 0 {
		return domain.Fail(domain.Difference, "diff.not_borne_out", domain.Text("filing", id)).With(describeChanges(changes)...)
	}
	return err
}
