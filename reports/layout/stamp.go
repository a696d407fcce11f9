package layout

import (
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// Stamp is what makes a set of figures a filing.
type Stamp struct {
	ID event.FilingID
	// Root is the Merkle root of the log, at the size that the results' KnownAt gives.
	Root     string
	Prepared Signature
	// Approved is zero in a draft.
	Approved Signature
	// Acknowledged is the approver's reason for publishing despite warnings.
	Acknowledged string
	// Amends is the published filing that this one replaces, and Before is its figures.
	Amends event.FilingID
	Before []figure.Figure
	// BeforeMethod is the method that derived those figures.
	BeforeMethod int
	// Accepted is nil unless the preparer filed despite blocking findings.
	Accepted *event.Acceptance
	// Last is the last filing to have been published when this one was prepared, or nil.
	Last *Published
	// Controls is nil in a filing of method 1, which shows none.
	Controls *Controls
}

// Signature is who did something, and when.
type Signature struct {
	User string
	Time time.Time
}

// Draft reports whether the filing awaits approval.
func (s *Stamp) Draft() bool { return s.Approved.Time.IsZero() }

// State returns the code of the wording for draft or published.
func (s *Stamp) State() domain.Code {
	if s.Draft() {
		return "filing.draft"
	}
	return "filing.published"
}
