package filings

import (
	"context"
	"slices"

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

// FileRequest asks for a draft filing.
type FileRequest struct {
	AsOf domain.Date `json:"as_of"`
	// ModelReport appends the report of each run in use that one of our own models made. There must be one.
	ModelReport bool `json:"model_report,omitempty"`
	// ReportOf appends the report of that model alone, with or without ModelReport.
	ReportOf event.Model `json:"report_of,omitempty"`
	// Accept lists the codes of the blocking findings to file despite, for a Reason. A missing input cannot be accepted.
	Accept []domain.Code `json:"accept,omitempty"`
	Reason string        `json:"reason,omitempty"`
	// Correction is the reason for an amendment. Commentary is management's, and is printed; a blank one
	// removes it. If either is not given, that of the base date's last draft is kept, unless it was published.
	Correction string  `json:"correction,omitempty"`
	Commentary *string `json:"commentary,omitempty"`
	// RequireReason refuses an amendment that has no reason of its own.
	RequireReason bool `json:"require_reason,omitempty"`
}

// File prepares a draft in both languages. It takes the place of the base date's
// open draft, unless that already says the same: then nothing is recorded, so a
// retry is safe. If the base date has a published filing, the draft amends it.
func File(ctx context.Context, b *books.Books, req FileRequest) (FilingResult, error) {
	offered, err := req.acceptance()
	if err != nil {
		return FilingResult{}, err
	}
	var id event.FilingID
	var open *projected.Filing
	head, err := writeSigned(ctx, b, func(view *projections.View, by layout.Signature) (events []event.Event, err error) {
		if today := domain.DateOf(by.Time); req.AsOf > today {
			return nil, domain.Refuse("filings.future", domain.Value("date", req.AsOf), domain.Value("today", today))
		}
		derived, err := typesetting.Derive(view, req.AsOf, 0)
		if err != nil {
			return nil, err
		}
		accepted, err := accept(derived, offered)
		if err != nil {
			return nil, err
		}
		register, err := projected.In(view)
		if err != nil {
			return nil, err
		}
		terms, err := req.terms(register, accepted)
		if err != nil {
			return nil, err
		}
		open = register.With(req.AsOf, projected.Draft)
		if open != nil && terms.are(open) {
			if same, err := sameDocument(view, open, *derived); same || err != nil {
				id = open.ID
				return nil, err
			}
		}
		id, events, err = draftFiling(ctx, view, by, derived, terms)
		return events, err
	})
	if err != nil {
		return FilingResult{}, err
	}
	result, err := filingResult(ctx, b, head, id, ExportPDF)
	if err != nil {
		return result, err
	}
	result.Unexplained, err = unexplained(ctx, b, head, id)
	if err != nil {
		return result, FilesLost(id, err)
	}
	result.Unchanged = open != nil && open.ID == id
	result.Noted = append(draftNotes(req, result, open), needless(req.Accept, result.Accepted)...)
	result.Notes = books.Words(ctx).Messages(result.Noted)
	return result, nil
}

// unexplained reports whether the filing, as known at head, is an amendment without any reason.
func unexplained(ctx context.Context, b *books.Books, head domain.Seq, id event.FilingID) (bool, error) {
	view, err := b.View(context.WithoutCancel(ctx), books.AtSeq(head))
	if err != nil {
		return false, err
	}
	f, err := Find(view, id)
	if err != nil {
		return false, err
	}
	record, err := controls.Of(view, f)
	if err != nil {
		return false, err
	}
	found, err := record.Findings()
	return len(found) > 0, err
}

// sameDocument reports whether a filing's document is derived, but for the size of the log.
func sameDocument(view *projections.View, f *projected.Filing, derived results.Results) (bool, error) {
	_, kept, err := f.Document(view)
	if err != nil {
		return false, err
	}
	derived.KnownAt = f.Prepared.Event.KnownAt
	mismatch, err := projected.Compare(kept, &derived)
	return mismatch == nil, err
}

// draftFiling returns the events that record a new draft. It belongs inside writeSigned, with
// results derived in full from its view, in which nothing blocks but what is accepted.
func draftFiling(
	ctx context.Context, view *projections.View, by layout.Signature, derived *results.Results, terms draftTerms,
) (event.FilingID, []event.Event, error) {
	register, err := projected.In(view)
	if err != nil {
		return "", nil, err
	}
	prepared := &event.Prepared{
		Filing: register.NextID(derived.AsOf), AsOf: derived.AsOf, Method: derived.Method,
		KnownAt: view.KnownAt(), Root: view.Head().Root.String(), Accepted: terms.accepted,
		ModelReport: terms.appendix.Reports, ReportOf: terms.appendix.Of,
		Correction: terms.correction, Commentary: terms.commentary,
	}
	if standing := register.With(derived.AsOf, projected.Published); standing != nil {
		prepared.Amends = standing.ID
	}
	set := filing.Filing{Results: derived}
	set.Stamp, err = typesetting.StampOf(view, prepared, by)
	if err != nil {
		return "", nil, err
	}
	set.Stamp.Controls, err = draftControls(view, prepared, by, terms.scheduled)
	if err != nil {
		return "", nil, err
	}
	set.Figures, err = projected.Encode(derived)
	if err != nil {
		return "", nil, err
	}
	document := prepared.Files.Attach(event.FiguresFile, set.Figures)
	pdfs, err := typesetting.AttachPDFs(ctx, view, set, terms.appendix, &prepared.Files)
	return prepared.Filing, slices.Concat([]event.Event{prepared}, document, pdfs), err
}

// draftControls returns the controls of a draft that is about to be recorded.
func draftControls(view *projections.View, p *event.Prepared, by layout.Signature, scheduled bool) (*layout.Controls, error) {
	recorded := projections.Recorded[*event.Prepared]{Seq: p.KnownAt + 1, Time: by.Time, User: by.User, Event: p}
	record, err := controls.AsSet(view, &projected.Filing{ID: p.Filing, AsOf: p.AsOf, Prepared: recorded})
	if err != nil {
		return nil, err
	}
	record.Scheduled = scheduled
	return record.Controls()
}

// draftNotes points out what a preparer may not have meant. open is the draft there was before.
func draftNotes(req FileRequest, draft FilingResult, open *projected.Filing) (notes []domain.Message) {
	if draft.AsOf != draft.AsOf.QuarterEnd() {
		notes = append(notes, domain.Say("filings.not_quarter_end", domain.Value("date", draft.AsOf)))
	}
	if open != nil && !draft.Unchanged {
		notes = append(notes, domain.Say("filings.supersedes", domain.Text("filing", open.ID), domain.Text("user", open.Prepared.User)))
	}
	if draft.Unclaimed() {
		notes = append(notes, domain.Say("control.unclaimed_note", domain.Text("filing", draft.Filing)))
	}
	if draft.Commentary != "" && req.Commentary == nil && !draft.Unchanged {
		notes = append(notes, domain.Say("control.commentary_kept"))
	}
	if draft.Unexplained {
		notes = append(notes, domain.Say(controls.Unexplained, domain.Text("filing", draft.Amends)))
	}
	if draft.Amends != "" && draft.Correction == "" {
		notes = append(notes, domain.Say("control.give_reason", domain.Value("date", draft.AsOf)))
	}
	if draft.Amends != "" && len(draft.Changes) == 0 {
		notes = append(notes, domain.Say("filings.amends_nothing",
			domain.Text("amends", draft.Amends), domain.Text("filing", draft.Filing)))
	}
	return notes
}
