package filings

import (
	"context"
	"fmt"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/filing"
)

// ReviewRequest names a draft to weigh.
type ReviewRequest struct {
	Filing event.FilingID `json:"filing"`
	// Brief leaves out what moved the figures, which takes the longest to find.
	Brief bool `json:"brief,omitempty"`
}

// ReviewResult is what someone should know before signing or approving a draft.
type ReviewResult struct {
	FilingSummary
	// Figures are the headline ones. Moves says what moved them since the filing that it amends,
	// or else the last published one, or else last quarter. It is nil if there is none of those.
	Figures figure.Values `json:"figures"`
	Moves   *DiffResult   `json:"comparison,omitempty"`
	// Findings are those to acknowledge, worst first, and Found is the same, unworded.
	Findings  []books.Finding  `json:"findings"`
	Found     []domain.Message `json:"-"`
	Checklist Checklist        `json:"checklist"`
	Controls  FilingControls   `json:"controls"`
	// Obstacle says why the caller cannot take the draft's next step, if so. Objection is the same, unworded.
	Obstacle  []string `json:"obstacle,omitempty"`
	Objection error    `json:"-"`
	// Notes say what could not be found.
	Notes []string `json:"notes,omitempty"`
}

// Review gathers a draft's figures, what moved them, and its serious findings. It records nothing.
func Review(ctx context.Context, b *books.Books, req ReviewRequest) (result ReviewResult, err error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	f, err := findDraft(view, req.Filing)
	if err != nil {
		return result, err
	}
	_, set, err := typesetting.Reopen(view, f.ID)
	if err != nil {
		return result, err
	}
	record, err := controls.Of(view, f)
	if err != nil {
		return result, err
	}
	result = ReviewResult{FilingSummary: summariseFiling(f), Figures: figure.Values{}, Objection: objection(ctx, record)}
	result.Progress = progressOf(record)
	if result.Objection == nil {
		result.Objection = checkFresh(view, f, set.Results)
	}
	if result.Objection != nil {
		headline, details := books.Words(ctx).Error(result.Objection)
		result.Obstacle = append([]string{headline}, details...)
	}
	result.Findings = slices.DeleteFunc(filedFindings(ctx, set), func(f books.Finding) bool { return f.Severity == finding.Note })
	result.Found, err = decisive(set.Results, record)
	if err != nil {
		return result, err
	}
	result.Findings = append(result.Findings, books.WordFindings(ctx, finding.List(nil, result.Found[len(result.Findings):]), nil)...)
	result.Controls, err = wordControls(ctx, record)
	if err != nil {
		return result, err
	}
	result.Checklist, err = checklistOf(ctx, view, f.AsOf.QuarterEnd(), nil)
	if err != nil {
		return result, err
	}
	return result, result.compare(ctx, b, set, req.Brief)
}

// objection returns why the caller cannot take a draft's next step, or nil.
func objection(ctx context.Context, r controls.Record) error {
	caller := books.CallerOf(ctx)
	if len(r.Pending()) > 0 {
		return checkMaySign(ctx, r, "")
	}
	if err := r.CheckIndependent(caller.User); err != nil || caller.May(approverRole) {
		return err
	}
	return domain.Fail(domain.Forbidden, "pages.awaits_approver")
}

// compare adds the headline figures and, unless brief, what moved them.
func (r *ReviewResult) compare(ctx context.Context, b *books.Books, set filing.Filing, brief bool) error {
	req := DiffRequest{To: string(r.Filing)}
	for _, name := range results.Headline() {
		if f, ok := set.Results.Figure(name); ok {
			r.Figures[name], req.Figures = f.Value, append(req.Figures, name)
		}
	}
	for _, name := range diff.Behind(results.Stem(set.Results.Basis).Figure("ratio")) {
		if _, ok := set.Results.Figure(name); ok {
			req.Figures = append(req.Figures, name)
		}
	}
	switch prior := set.Results.Prior; {
	case brief:
		return nil
	case set.Stamp.Last != nil:
		req.From = string(set.Stamp.Last.ID)
	case prior.Figures["solvency.ratio"] != "" || prior.Figures["esr.ratio"] != "":
		req.From = fmt.Sprintf("%s@%d", prior.AsOf, r.KnownAt)
	default:
		return nil
	}
	moves, err := Diff(ctx, b, req)
	if domain.KindOf(err) == domain.Difference { // the earlier filing does not replay, which must not keep anyone from this one
		headline, _ := books.Words(ctx).Error(err)
		r.Notes = append(r.Notes, headline)
		return nil
	}
	r.Moves = &moves
	return err
}
