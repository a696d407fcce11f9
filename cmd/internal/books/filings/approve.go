package filings

import (
	"context"
	"strings"
	"unicode"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
)

// ApproveRequest names a draft to publish.
type ApproveRequest struct {
	Filing event.FilingID `json:"filing"`
	// Acknowledge is the reason for publishing despite the draft's findings. Notes need none.
	Acknowledge string `json:"acknowledge,omitempty"`
}

// Approve publishes a draft, in the name of someone other than its preparer, so
// long as the books still bear it out. The figures document stays the draft's.
func Approve(ctx context.Context, b *books.Books, req ApproveRequest) (FilingResult, error) {
	approved := &event.Approved{Filing: req.Filing}
	if strings.TrimSpace(req.Acknowledge) != "" {
		var err error
		approved.Acknowledged, err = books.TypedText("books.reason", req.Acknowledge)
		if err != nil {
			return FilingResult{}, err
		}
	}
	head, err := writeSigned(ctx, b, func(view *projections.View, by layout.Signature) ([]event.Event, error) {
		if err := books.CheckAuthenticated(ctx, view); err != nil {
			return nil, err
		}
		f, err := findDraft(view, req.Filing)
		if err != nil {
			return nil, err
		}
		if samePerson(by.User, f.Prepared.User) {
			return nil, domain.Fail(domain.Forbidden, "filings.own_draft",
				domain.Text("filing", f.ID), domain.Text("user", f.Prepared.User))
		}
		_, set, err := typesetting.Reopen(view, f.ID)
		if err != nil {
			return nil, err
		}
		if err := checkFresh(view, f, set.Results); err != nil {
			return nil, err
		}
		if warnings := decisive(set.Results); len(warnings) > 0 && approved.Acknowledged == "" {
			return nil, domain.Refuse("filings.unacknowledged", domain.Text("filing", f.ID)).With(warnings...)
		}
		source, err := view.Earlier(f.Prepared.Event.KnownAt)
		if err != nil {
			return nil, err
		}
		set.Stamp.Approved, set.Stamp.Acknowledged = by, approved.Acknowledged
		pdfs, err := typesetting.AttachPDFs(ctx, source, set, f.Prepared.Event.ModelReport, &approved.Files)
		return append([]event.Event{approved}, pdfs...), err
	})
	if err != nil {
		return FilingResult{}, err
	}
	return filingResult(ctx, b, head, req.Filing, ExportPDF)
}

// findDraft returns a filing that still awaits a decision, or says what became of it.
func findDraft(view *projections.View, id event.FilingID) (*projected.Filing, error) {
	f, err := Find(view, id)
	if err != nil || f.Status == projected.Draft {
		return f, err
	}
	name := domain.Text("filing", id)
	switch {
	case f.Approved.Event != nil:
		return nil, domain.Fail(domain.Conflict, "filings.already_published", name,
			domain.Text("user", f.Approved.User), domain.Value("date", f.AsOf))
	case f.Rejected.Event != nil:
		return nil, domain.Fail(domain.Conflict, "filings.already_rejected", name,
			domain.Text("user", f.Rejected.User), domain.Value("date", f.AsOf))
	}
	return nil, domain.Fail(domain.Conflict, "filings.already_superseded", name, domain.Text("by", f.ReplacedBy))
}

// checkFresh refuses a draft that a later method, or later events, have made untrue.
func checkFresh(view *projections.View, f *projected.Filing, filed *results.Results) error {
	if filed.Method != results.Method {
		corrected, err := projected.Correct(filed, view)
		if err != nil {
			return err
		}
		return domain.Fail(domain.Conflict, "method.stale", domain.Text("filing", f.ID), domain.Value("date", f.AsOf),
			domain.Number("method", filed.Method), domain.Number("latest", results.Method)).With(describeCorrections(corrected)...)
	}
	drift, err := projected.DriftOf(filed, view)
	if err != nil || !drift.Any() {
		return err
	}
	return domain.Fail(domain.Conflict, "filings.stale", domain.Text("filing", f.ID), domain.Value("date", f.AsOf)).
		With(describeChanges(drift.Figures)...).With(describeOtherDrift(drift, filed.Method)...)
}

// samePerson is warier than SameUser: besides case and width, it disregards
// spaces and characters that do not show.
func samePerson(a, b string) bool {
	bare := func(name string) string {
		return strings.Map(func(r rune) rune {
			if unicode.In(r, unicode.White_Space, unicode.Cc, unicode.Cf, unicode.Variation_Selector) {
				return -1
			}
			return r
		}, books.UserKey(name))
	}
	return bare(a) == bare(b)
}
