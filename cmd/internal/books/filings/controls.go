package filings

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/layout"
)

// Progress is how far a filing has come besides its preparation and approval.
type Progress struct {
	// Scheduled marks a draft that the quarter-end run made, and Submitted is the person who then answered for it.
	Scheduled bool      `json:"scheduled,omitempty"`
	Submitted FilingAct `json:"submitted,omitzero"`
	Signed    []SignOff `json:"signed,omitempty"`
	// Pending are the sign-offs that a draft still needs, in order.
	Pending []event.Step `json:"pending,omitempty"`
	Lodged  Lodgement    `json:"lodged,omitzero"`
}

// SignOff is one step that was signed.
type SignOff struct {
	Step event.Step `json:"step"`
	FilingAct
	Opinion string `json:"opinion,omitempty"`
}

// Lodgement is the record that a filing was submitted to the authority.
type Lodgement struct {
	On        domain.Date `json:"on"`
	Reference string      `json:"reference,omitempty"`
	FilingAct
}

func progressOf(r controls.Record) Progress {
	p := Progress{Scheduled: r.Scheduled}
	if r.Submitted.Event != nil {
		p.Submitted = filingAct(r.Submitted, "")
	}
	for _, s := range r.Signed {
		p.Signed = append(p.Signed, SignOff{s.Event.Step, filingAct(s, ""), s.Event.Opinion})
	}
	if r.Status == projected.Draft {
		p.Pending = r.Pending()
	}
	if l := r.Lodged; l.Event != nil {
		p.Lodged = Lodgement{l.Event.On, l.Event.Reference, filingAct(l, l.Event.Reason)}
	}
	return p
}

// Unclaimed reports whether it is a scheduled draft that no one has submitted.
func (p Progress) Unclaimed() bool { return p.Scheduled && p.Submitted.Seq == 0 }

// FilingControls is what a filing shows of how it was made, in the caller's language.
type FilingControls struct {
	// Inputs says who entered each kind, and when last.
	Inputs []ControlAct `json:"entered_by"`
	// Access lists the recent resets, self-granted roles and the like.
	Access []ControlAct `json:"access_changes"`
	// Reasons are those of an amendment.
	Reasons []ControlAct `json:"reasons,omitempty"`
	// Acknowledged counts the findings that the approver acknowledged one by one.
	Acknowledged int `json:"acknowledged,omitempty"`
}

// ControlAct is something that a person did.
type ControlAct struct {
	What string `json:"what"`
	FilingAct
	Detail string `json:"remark,omitempty"`
}

func wordControls(ctx context.Context, r controls.Record) (FilingControls, error) {
	c, err := r.Controls()
	if err != nil {
		return FilingControls{}, err
	}
	words := books.Words(ctx)
	word := func(acts []layout.Act) []ControlAct {
		worded := make([]ControlAct, len(acts))
		for i, a := range acts {
			by := FilingAct{Seq: a.Seq, User: a.User, Time: a.Time.In(domain.Japan)}
			worded[i] = ControlAct{What: words.Message(a.What), FilingAct: by}
			if a.Detail.Code != "" {
				worded[i].Detail = words.Message(a.Detail)
			}
		}
		return worded
	}
	return FilingControls{word(c.Inputs), word(c.Access), word(c.Reasons), c.Acknowledged}, nil
}

// StepResult is a filing after a step that makes no files.
type StepResult struct{ FilingSummary }

func stepResult(ctx context.Context, b *books.Books, head domain.Seq, id event.FilingID) (StepResult, error) {
	view, err := b.View(context.WithoutCancel(ctx), books.AtSeq(head))
	if err != nil {
		return StepResult{}, err
	}
	f, err := Find(view, id)
	if err != nil {
		return StepResult{}, err
	}
	summary, err := summarise(view, f)
	return StepResult{summary}, err
}

// summarise is summariseFiling with the filing's progress.
func summarise(view *projections.View, f *projected.Filing) (FilingSummary, error) {
	summary := summariseFiling(f)
	r, err := controls.Of(view, f)
	summary.Progress = progressOf(r)
	return summary, err
}
