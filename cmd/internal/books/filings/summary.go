// Package filings derives and explains figures, and takes a filing from draft to publication.
package filings

import (
	"context"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/layout"
)

// FilingSummary is where a filing stands, and who brought it there.
type FilingSummary struct {
	Filing event.FilingID   `json:"filing"`
	AsOf   domain.Date      `json:"as_of"`
	Status projected.Status `json:"status"`
	// KnownAt and Root are the size and Merkle root of the log it was derived from.
	KnownAt domain.Seq `json:"known_at"`
	Root    string     `json:"root"`
	Method  int        `json:"method"`
	// Amends is the published filing that this one replaces, and ReplacedBy the
	// one that has superseded or amended it.
	Amends     event.FilingID `json:"amends,omitempty"`
	ReplacedBy event.FilingID `json:"replaced_by,omitempty"`
	Prepared   FilingAct      `json:"prepared"`
	Approved   FilingAct      `json:"approved,omitzero"`
	Rejected   FilingAct      `json:"rejected,omitzero"`
	// Accepted is nil unless the preparer filed despite blocking findings.
	Accepted *event.Acceptance `json:"accepted,omitempty"`
	// Correction is the preparer's reason for an amendment, and Commentary is management's.
	Correction string `json:"correction,omitempty"`
	Commentary string `json:"commentary,omitempty"`
	Progress
}

// FilingAct is one step in a filing's life.
type FilingAct struct {
	Seq  domain.Seq `json:"seq"`
	User string     `json:"user"`
	Time time.Time  `json:"time"`
	// Reason is why the filing was rejected, or approved despite its warnings.
	Reason string `json:"reason,omitempty"`
}

// FilingResult is a filing after a step in its life, with the files it then has.
type FilingResult struct {
	FilingSummary
	Files    []books.Output `json:"files"`
	Figures  figure.Values  `json:"figures"`
	Warnings []string       `json:"warnings"`
	// Findings are the warnings, worst first. Since is the last published filing, against which they are new or not.
	Findings []books.Finding   `json:"findings"`
	Since    *layout.Published `json:"since,omitempty"`
	// Changes are an amendment's figures, before and after.
	Changes []projected.Change `json:"changes,omitempty"`
	// Unchanged marks a draft that already said all this, so that nothing was recorded.
	Unchanged bool `json:"unchanged,omitempty"`
	// Unexplained marks a draft amendment for which no one gave a reason. The approver must acknowledge that.
	Unexplained bool `json:"unexplained,omitempty"`
	// Notes are about the request. Unlike Warnings, they are no part of the filing.
	Notes []string `json:"notes,omitempty"`
	// Noted is the same, unworded, for a page to put in its own words.
	Noted []domain.Message `json:"-"`
}

func summariseFiling(f *projected.Filing) FilingSummary {
	p := f.Prepared.Event
	s := FilingSummary{
		Filing: f.ID, AsOf: f.AsOf, Status: f.Status, KnownAt: p.KnownAt, Root: p.Root, Method: p.Method,
		Amends: p.Amends, ReplacedBy: f.ReplacedBy, Prepared: filingAct(f.Prepared, ""), Accepted: p.Accepted,
		Correction: p.Correction, Commentary: p.Commentary,
	}
	if f.Approved.Event != nil {
		s.Approved = filingAct(f.Approved, f.Approved.Event.Acknowledged)
	}
	if f.Rejected.Event != nil {
		s.Rejected = filingAct(f.Rejected, f.Rejected.Event.Reason)
	}
	return s
}

func filingAct[E any](r projections.Recorded[E], reason string) FilingAct {
	return FilingAct{r.Seq, r.User, r.Time.In(domain.Japan), reason}
}

// Find returns the filing of that id, among all that the view knows.
func Find(view *projections.View, id event.FilingID) (*projected.Filing, error) {
	register, err := projected.In(view)
	if err != nil {
		return nil, err
	}
	return register.Find(id)
}

// writeSigned is write for documents that print who made them and when: decide is
// given the very name and time that the log will record.
func writeSigned(
	ctx context.Context, b *books.Books, decide func(*projections.View, layout.Signature) ([]event.Event, error),
) (domain.Seq, error) {
	user, err := books.TypedName("books.user_name", books.CallerOf(ctx).User)
	if err != nil {
		return 0, err
	}
	b = b.AtOneInstant()
	return b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		return decide(view, layout.Signature{User: user, Time: b.Now()})
	})
}

// filingResult reads a filing back from the log, just after a step was recorded,
// so that what the user gets is what was kept.
func filingResult(ctx context.Context, b *books.Books, head domain.Seq, id event.FilingID, formats ...ExportFormat) (FilingResult, error) {
	view, err := b.View(context.WithoutCancel(ctx), books.AtSeq(head))
	if err != nil {
		return FilingResult{}, FilesLost(id, err)
	}
	result, err := exportFiling(ctx, view, id, formats)
	if err != nil {
		return FilingResult{}, FilesLost(id, err)
	}
	return result, nil
}

// FilesLost is the failure to hand over the files of a filing that is safely in the log.
func FilesLost(id event.FilingID, cause error) error {
	return domain.Refuse("filings.files_lost", domain.Text("filing", id)).Because(cause)
}
