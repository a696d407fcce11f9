package filings

import (
	"cmp"
	"context"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
)

// Recipient is whom a filing is submitted to.
type Recipient string

// The recipients of a filing.
const (
	ToApprover  Recipient = "approver"  // a scheduled draft, by the person who will answer for it
	ToAuthority Recipient = "authority" // a published filing; Isewan only records that this was done
)

// SubmitRequest names a filing to submit.
type SubmitRequest struct {
	Filing event.FilingID `json:"filing"`
	// To is by default the recipient that the filing is ready for. A script that gives it cannot do the other by mistake.
	To Recipient `json:"to,omitempty"`
	// On is the day on which the authority was given it, by default today, and Reference is its number there.
	On        domain.Date `json:"on,omitzero"`
	Reference string      `json:"reference,omitempty"`
	// Reason is needed to correct an earlier record of the submission.
	Reason string `json:"reason,omitempty"`
}

// SubmitResult says which of the two was done.
type SubmitResult struct {
	StepResult
	To Recipient `json:"to"`
}

// Submit sends a scheduled draft for approval, or records that a published filing was submitted to the authority.
func Submit(ctx context.Context, b *books.Books, req SubmitRequest) (SubmitResult, error) {
	if err := req.check(); err != nil {
		return SubmitResult{}, err
	}
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		f, err := Find(view, req.Filing)
		if err != nil {
			return nil, err
		}
		if f.Approved.Event != nil {
			req.To = cmp.Or(req.To, ToAuthority)
		}
		if req.To == ToAuthority {
			return lodge(view, f, req, b.Today())
		}
		req.To = ToApprover
		return claim(ctx, view, f.ID)
	})
	if err != nil {
		return SubmitResult{}, err
	}
	result, err := stepResult(ctx, b, head, req.Filing)
	return SubmitResult{result, req.To}, err
}

func (req *SubmitRequest) check() (err error) {
	if req.On != 0 || req.Reference+req.Reason != "" {
		if req.To == ToApprover {
			return domain.Fail(domain.Usage, "control.only_for_authority")
		}
		req.To = cmp.Or(req.To, ToAuthority)
	}
	if req.To != "" {
		err = books.CheckChoice(req.To, ToApprover, ToAuthority)
	}
	if req.Reference != "" && err == nil {
		req.Reference, err = books.TypedName("control.reference", req.Reference)
	}
	if strings.TrimSpace(req.Reason) != "" && err == nil {
		req.Reason, err = books.TypedReason(req.Reason)
	}
	return err
}

// claim makes the caller the one who answers for a scheduled draft.
func claim(ctx context.Context, view *projections.View, id event.FilingID) ([]event.Event, error) {
	r, err := draftRecord(ctx, view, id)
	switch name := domain.Text("filing", id); {
	case err != nil:
		return nil, err
	case !r.Scheduled:
		return nil, domain.Fail(domain.Conflict, "control.not_scheduled", name, domain.Text("user", r.Prepared.User))
	case !r.Unclaimed():
		return nil, domain.Fail(domain.Conflict, "control.submitted_already", name, domain.Text("user", r.Submitted.User))
	}
	if err := r.CheckNotSigned(books.CallerOf(ctx).User); err != nil {
		return nil, err
	}
	return []event.Event{&event.Submitted{Filing: id}}, checkDraftFresh(view, r.Filing)
}

func lodge(view *projections.View, f *projected.Filing, req SubmitRequest, today domain.Date) ([]event.Event, error) {
	id, on := domain.Text("filing", f.ID), cmp.Or(req.On, today)
	r, err := controls.Of(view, f)
	switch approved := domain.DateOf(f.Approved.Time); {
	case err != nil:
		return nil, err
	case f.Approved.Event == nil:
		return nil, domain.Fail(domain.Conflict, "control.not_published", id, domain.Word("status", f.Status.Label()))
	case f.Status == projected.Amended && req.On == 0:
		return nil, domain.Fail(domain.Conflict, "control.lodge_amended", id, domain.Text("by", f.ReplacedBy))
	case on < approved || on > today:
		return nil, domain.Refuse("control.lodged_when", id,
			domain.Value("date", on), domain.Value("approved", approved), domain.Value("today", today))
	case r.Lodged.Event != nil && strings.TrimSpace(req.Reason) == "":
		return nil, domain.Fail(domain.Conflict, "control.lodged_already", id,
			domain.Value("date", r.Lodged.Event.On), domain.Text("user", r.Lodged.User))
	case r.Lodged.Event != nil: // a correction keeps what it does not give
		on, req.Reference = cmp.Or(req.On, r.Lodged.Event.On), cmp.Or(req.Reference, r.Lodged.Event.Reference)
	}
	return []event.Event{&event.Lodged{Filing: f.ID, On: on, Reference: req.Reference, Reason: req.Reason}}, nil
}

// draftRecord returns the record of an open draft, for a step that only a known person may take.
func draftRecord(ctx context.Context, view *projections.View, id event.FilingID) (controls.Record, error) {
	f, err := findDraft(view, id)
	if err != nil {
		return controls.Record{}, err
	}
	if err := checkKnown(ctx, view); err != nil {
		return controls.Record{}, err
	}
	return controls.Of(view, f)
}

// checkKnown is books.CheckAuthenticated for a step other than the approval.
func checkKnown(ctx context.Context, view *projections.View) error {
	err := books.CheckAuthenticated(ctx, view)
	if domain.CodeOf(err) == "access.token_needed" {
		return domain.Fail(domain.Forbidden, "control.token_needed")
	}
	return err
}

func checkDraftFresh(view *projections.View, f *projected.Filing) error {
	filed, _, err := f.Document(view)
	if err != nil {
		return err
	}
	return checkFresh(view, f, filed)
}
