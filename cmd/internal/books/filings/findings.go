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
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/filing"
)

// filedFindings words a filing's findings, with the reasons for which any were accepted.
func filedFindings(ctx context.Context, set filing.Filing) []books.Finding {
	worded := books.WordFindings(ctx, set.Results.Findings(), set.Stamp.Last.Known())
	for i, f := range worded {
		worded[i].Accepted = set.Stamp.Accepted.ReasonFor(f.Code)
	}
	return worded
}

// decisive returns what an approver must give a reason for passing: the warnings, worst first, and then the findings of the controls.
func decisive(filed *results.Results, r controls.Record) ([]domain.Message, error) {
	isNote := func(m domain.Message) bool { return finding.SeverityOf(m.Code) == finding.Note }
	ofControls, err := r.Findings()
	return append(slices.DeleteFunc(finding.Ranked(filed.Warnings), isNote), ofControls...), err
}

// acceptance checks the form of what a request accepts. It is nil if that is nothing.
func (req FileRequest) acceptance() (*event.Acceptance, error) {
	if len(req.Accept) == 0 {
		return nil, nil
	}
	if strings.TrimSpace(req.Reason) == "" {
		return nil, domain.Fail(domain.Usage, "finding.accept_with_reason")
	}
	reason, err := books.TypedReason(req.Reason)
	return &event.Acceptance{Codes: req.Accept, Reason: reason}, err
}

// accept refuses results that have a missing input, or a blocking finding that is not among those offered.
// It returns the part of the offer that was needed, or nil.
func accept(derived *results.Results, offered *event.Acceptance) (*event.Acceptance, error) {
	date := domain.Value("date", derived.AsOf)
	var needed []domain.Code
	var unaccepted []domain.Message
	var flags []string
	for _, f := range derived.Findings() {
		switch {
		case f.Missing && offered.ReasonFor(f.Code) != "":
			return nil, domain.Refuse("finding.missing_not_accepted", date).With(derived.Missing...)
		case f.Missing || f.Severity != finding.Blocking:
		case offered.ReasonFor(f.Code) == "":
			unaccepted, flags = append(unaccepted, f.Message), append(flags, "--accept "+string(f.Code))
		default:
			needed = append(needed, f.Code)
		}
	}
	switch {
	case len(derived.Missing) > 0:
		return nil, domain.Refuse("filings.missing", date).With(derived.Missing...)
	case len(unaccepted) > 0:
		accepting := domain.Text("flags", strings.Join(slices.Compact(flags), " "))
		return nil, domain.Refuse("finding.blocked", date, accepting).With(unaccepted...)
	case len(needed) == 0:
		return nil, nil
	}
	return &event.Acceptance{Codes: slices.Compact(needed), Reason: offered.Reason}, nil
}

// needless notes each code that was offered, but that no blocking finding has.
func needless(offered []domain.Code, accepted *event.Acceptance) (notes []domain.Message) {
	for _, code := range offered {
		if accepted.ReasonFor(code) == "" {
			notes = append(notes, domain.Say("finding.not_blocking", domain.Text("code", code)))
		}
	}
	return notes
}

// awaited returns what keeps the quarter-end run from preparing a draft. A notice repeats
// it, and holds no figure, so an implausible amount is named by its code and inputs alone.
func awaited(derived *results.Results) (messages []domain.Message) {
	for _, f := range derived.Findings() {
		if f.Missing {
			messages = append(messages, f.Message)
		} else if f.Severity == finding.Blocking {
			messages = append(messages,
				domain.Say("finding.awaits_person", domain.Text("code", f.Code), domain.Text("inputs", strings.Join(f.Inputs(), ", "))))
		}
	}
	return messages
}

// FindingCounts is how many findings a draft has on its cover.
type FindingCounts struct {
	// Accepted counts the blocking ones, and New those of either kind that the last published filing lacked.
	Accepted int `json:"accepted"`
	Serious  int `json:"serious"`
	New      int `json:"new"`
}

func countFindings(view *projections.View, f *projected.Filing) (*FindingCounts, error) {
	last, err := typesetting.LastPublished(view, f.AsOf, f.Prepared.Event.KnownAt)
	if err != nil {
		return nil, err
	}
	warnings, err := typesetting.WarningsOf(view, f)
	counts := new(FindingCounts)
	for _, found := range finding.List(nil, warnings) {
		switch found.Severity {
		case finding.Blocking:
			counts.Accepted++
		case finding.Serious:
			counts.Serious++
		default:
			continue
		}
		if !found.IsAmong(last.Known()) {
			counts.New++
		}
	}
	return counts, err
}
