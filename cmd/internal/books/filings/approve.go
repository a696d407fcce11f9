package filings

import (
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/layout"
)

// ApproveRequest names a draft to publish.
type ApproveRequest struct {
	Filing event.FilingID `json:"filing"`
	// Acknowledge is the reason for publishing despite the draft's findings. Notes need none.
	Acknowledge string `json:"acknowledge,omitempty"`
	// Seen, if given, acknowledges those findings one by one, by their places from 1, worst first. It must then have them all.
	Seen []int `json:"seen,omitempty"`
}

// Approve publishes a draft, in the name of someone independent of it, so long as it has
// its sign-offs and the books still bear it out. The figures document stays the draft's.
func Approve(ctx context.Context, b *books.Books, req ApproveRequest) (FilingResult, error) {
	approved := &event.Approved{Filing: req.Filing}
	var err error
	approved.Acknowledged, err = req.reason()
	if err != nil {
		return FilingResult{}, err
	}
	head, err := writeSigned(ctx, b, func(view *projections.View, by layout.Signature) ([]event.Event, error) {
		if err := books.CheckAuthenticated(ctx, view); err != nil {
			return nil, err
		}
		f, err := findDraft(view, req.Filing)
		if err != nil {
			return nil, err
		}
		record, err := controls.Of(view, f)
		if err != nil {
			return nil, err
		}
		if err := checkMayApprove(record, by.User); err != nil {
			return nil, err
		}
		_, set, err := typesetting.Reopen(view, f.ID)
		if err != nil {
			return nil, err
		}
		if err := checkFresh(view, f, set.Results); err != nil {
			return nil, err
		}
		findings, err := decisive(set.Results, record)
		if err != nil {
			return nil, err
		}
		// A script of the first release approves an amendment that has no warning without acknowledging anything.
		if len(req.Seen) == 0 && !books.CallerOf(ctx).OnPage {
			findings = slices.DeleteFunc(findings, func(m domain.Message) bool { return m.Code == controls.Unexplained })
		}
		record.Acknowledged.Event, err = req.acknowledgement(findings)
		if err != nil {
			return nil, err
		}
		set.Stamp.Approved, set.Stamp.Acknowledged = by, approved.Acknowledged
		return publish(ctx, view, record, set, approved)
	})
	if err != nil {
		return FilingResult{}, err
	}
	result, err := filingResult(ctx, b, head, req.Filing, ExportPDF)
	if mark := approved.Acknowledged; mark != "" && !controls.IsReason(mark) {
		result.Noted = []domain.Message{domain.Say("control.mark_for_reason", domain.Text("value", mark))}
		result.Notes = books.Words(ctx).Messages(result.Noted)
	}
	return result, err
}

// reason lets a mark such as "." pass, since scripts of the first release may give one. Whoever acknowledges each finding needs words.
func (req ApproveRequest) reason() (string, error) {
	switch {
	case strings.TrimSpace(req.Acknowledge) == "":
		return "", nil
	case len(req.Seen) > 0:
		return books.TypedReason(req.Acknowledge)
	}
	return books.TypedText("books.reason", req.Acknowledge)
}

func checkMayApprove(r controls.Record, user string) error {
	if err := r.CheckIndependent(user); err != nil {
		return err
	}
	if pending := r.Pending(); len(pending) > 0 {
		return domain.Fail(domain.Conflict, "control.step_pending", domain.Text("filing", r.ID), pending[0].Arg("step"))
	}
	return nil
}

// acknowledgement refuses a request that passes over any of a draft's findings. It is nil unless each was acknowledged by itself.
func (req ApproveRequest) acknowledgement(findings []domain.Message) (*event.Acknowledged, error) {
	id := domain.Text("filing", req.Filing)
	if len(findings) > 0 && strings.TrimSpace(req.Acknowledge) == "" {
		return nil, domain.Refuse("filings.unacknowledged", id).With(findings...)
	}
	if len(req.Seen) == 0 {
		return nil, nil
	}
	if slices.Min(req.Seen) < 1 || slices.Max(req.Seen) > len(findings) {
		return nil, domain.Fail(domain.Usage, "control.seen_unknown", id, domain.Count("count", len(findings)))
	}
	acknowledged := &event.Acknowledged{Filing: req.Filing}
	var unseen []domain.Message
	for i, f := range findings {
		acknowledged.Codes = append(acknowledged.Codes, f.Code)
		if !slices.Contains(req.Seen, i+1) {
			unseen = append(unseen, f)
		}
	}
	if len(unseen) > 0 {
		return nil, domain.Refuse("control.unseen", id).With(unseen...)
	}
	return acknowledged, nil
}

// publish returns the events that record an approval, with the final PDFs.
func publish(
	ctx context.Context, view *projections.View, r controls.Record, set filing.Filing, approved *event.Approved,
) ([]event.Event, error) {
	source, err := view.Earlier(r.Prepared.Event.KnownAt)
	if err != nil {
		return nil, err
	}
	set.Stamp.Controls, err = r.Controls()
	if err != nil {
		return nil, err
	}
	pdfs, err := typesetting.AttachPDFs(ctx, source, set, typesetting.AppendixOf(r.Prepared.Event), &approved.Files)
	events := append([]event.Event{approved}, pdfs...)
	if r.Acknowledged.Event != nil {
		events = append(events, r.Acknowledged.Event)
	}
	return events, err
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
