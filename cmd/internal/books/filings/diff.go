package filings

import (
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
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
	head, err := b.Log().Head(ctx) // both sides must mean the same by "now"
	if err != nil {
		return result, err
	}
	var from, to diff.Side
	from, result.From, err = diffSide(ctx, b, req.From, head.Size)
	if err != nil {
		return result, err
	}
	to, result.To, err = diffSide(ctx, b, req.To, head.Size)
	if err != nil {
		return result, err
	}
	options := diff.Options{
		FullDates: books.CallerOf(ctx).OnPage,
		Lang:      books.CallerOf(ctx).Lang, Each: req.Each,
		Progress: func(done, total int64) { progress.Report(ctx, "diff.walking", done, total) },
	}
	either := slices.Concat(from.Results.Figures, to.Results.Figures)
	for _, family := range req.Figures {
		if !slices.ContainsFunc(either, func(f figure.Figure) bool { return inFamily(f.Name, family) }) {
			return result, explain.Unknown(family, &from.Results.Document, &to.Results.Document)
		}
		options.Wanted = func(name figure.Name) bool {
			return slices.ContainsFunc(req.Figures, func(family figure.Name) bool { return inFamily(name, family) })
		}
	}
	result.Report, err = diff.Between(from, to, options)
	return result, err
}

func inFamily(name, family figure.Name) bool {
	return name == family || strings.HasPrefix(string(name), strings.TrimSuffix(string(family), ".")+".")
}

var filingIDForm = lazy.Regexp(`^\d{4}-\d\d-\d\d-\d+$`)

func diffSide(ctx context.Context, b *books.Books, text string, now domain.Seq) (side diff.Side, meant DiffSide, err error) {
	if filingIDForm().MatchString(text) {
		meant.Filing = event.FilingID(text)
		side.View, side.Results, err = asFiled(ctx, b, meant.Filing)
		if err == nil {
			err = checkReproduced(side, meant.Filing)
		}
	} else {
		date, at, pinned := strings.Cut(text, "@")
		asOf, bad := table.ParseDate(date)
		if bad != nil || pinned && at == "" {
			return side, meant, domain.Fail(domain.Usage, "diff.bad_side", domain.Text("value", text))
		}
		if !pinned {
			at = string(books.AtSeq(now))
		}
		side.View, side.Results, err = asDerived(ctx, b, asOf, books.KnownAt(at), results.Options{Brief: true})
	}
	if err == nil {
		meant.AsOf, meant.KnownAt = side.Results.AsOf, side.View.KnownAt()
	}
	return side, meant, err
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
