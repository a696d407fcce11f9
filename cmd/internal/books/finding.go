package books

import (
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/finding"
)

// Finding is something missing or doubtful, in the caller's language.
type Finding struct {
	Code     domain.Code      `json:"code"`
	Severity finding.Severity `json:"severity"`
	Message  string           `json:"message"`
	// Inputs names what it concerns, such as "capital", "net_premiums_written.fire" or "run:12".
	Inputs []string `json:"inputs"`
	// Missing marks a missing input, which cannot be accepted.
	Missing bool `json:"missing,omitempty"`
	// New is set unless the last published filing had it too. Those of an import are the ones that it brings.
	New bool `json:"new"`
	// Accepted is the preparer's reason for filing despite a blocking finding.
	Accepted string `json:"accepted,omitempty"`
}

// AnyDecisive reports whether any finding is more than a note.
func AnyDecisive(all []Finding) bool {
	return slices.ContainsFunc(all, func(f Finding) bool { return f.Severity != finding.Note })
}

// WordFindings words findings. Those that are not among the known messages are new. It never returns nil.
func WordFindings(ctx context.Context, all []finding.Finding, known []domain.Message) []Finding {
	worded := make([]Finding, len(all))
	for i, f := range all {
		worded[i] = Finding{
			Code: f.Code, Severity: f.Severity, Message: Words(ctx).Message(f.Message),
			Inputs: f.Inputs(), Missing: f.Missing, New: !f.IsAmong(known),
		}
	}
	return worded
}
