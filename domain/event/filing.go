package event

import (
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
)

func init() {
	register[Prepared]()
	register[Approved]()
	register[Rejected]()
}

// FilingID names a filing by its base date and its number among the filings of
// that date, such as "2025-03-31-1".
type FilingID string

// FiguresFile names the file of a Prepared event that holds its figures document.
const FiguresFile = "figures.json"

// PDFFile names the file of a Prepared or Approved event that holds the PDF in one language.
func PDFFile(lang domain.Lang) string { return string(lang) + ".pdf" }

// Prepared records a draft filing, which takes the place of any open draft of its
// base date. Its Files are the figures document and the draft PDFs.
type Prepared struct {
	Filing FilingID    `json:"filing"`
	AsOf   domain.Date `json:"as_of"`
	// KnownAt and Root are the size and Merkle root of the log it was derived from.
	KnownAt domain.Seq `json:"known_at"`
	Root    string     `json:"root"`
	// Method is the version of the formulas used.
	Method int `json:"method"`
	// Amends is the published filing of the same base date that this one replaces.
	Amends FilingID `json:"amends,omitempty"`
	// ModelReport marks a filing that appends the reports of the runs that our own models made.
	// ReportOf, if set, limits that to one model.
	ModelReport bool  `json:"model_report,omitempty"`
	ReportOf    Model `json:"report_of,omitempty"`
	Files       Files `json:"files"`
	// Accepted is nil unless the preparer filed despite blocking findings.
	Accepted *Acceptance `json:"accepted,omitempty"`
	// Correction is the preparer's reason for an amendment.
	Correction string `json:"correction,omitempty"`
	// Commentary is management's, with a line for each paragraph.
	Commentary string `json:"commentary,omitempty"`
}

// Acceptance is a person's reason for filing despite the blocking findings with some codes.
type Acceptance struct {
	Codes  []domain.Code `json:"codes"`
	Reason string        `json:"reason"`
}

// ReasonFor returns the reason if a code is accepted, or else a blank. A nil Acceptance accepts none.
func (a *Acceptance) ReasonFor(code domain.Code) string {
	if a == nil || !slices.Contains(a.Codes, code) {
		return ""
	}
	return a.Reason
}

// Type implements Event.
func (p *Prepared) Type() Type {
	if p.Accepted != nil || p.Correction != "" || p.Commentary != "" || p.ReportOf != "" {
		return "filing.prepared/2"
	}
	return "filing.prepared/1"
}

func (*Prepared) newestVersion() int { return 2 }

func (p *Prepared) describe() Description {
	if p.Accepted != nil {
		reason := domain.Text("reason", p.Accepted.Reason)
		return Description{Summary: domain.Say("finding.log_prepared", domain.Text("filing", p.Filing), reason)}
	}
	return Description{Summary: domain.Say("log.prepared", domain.Text("filing", p.Filing))}
}

// Approved publishes a filing. Its Files are the published PDFs.
type Approved struct {
	Filing FilingID `json:"filing"`
	// Acknowledged is the approver's reason for publishing despite warnings.
	Acknowledged string `json:"acknowledged,omitempty"`
	Files        Files  `json:"files"`
}

// Type implements Event.
func (*Approved) Type() Type { return "filing.approved/1" }

func (a *Approved) describe() Description {
	filing := domain.Text("filing", a.Filing)
	described := Description{Summary: domain.Say("log.approved", filing), Input: true}
	described.Statement = domain.Say("explain.event.approved", filing)
	// The next year opens from the balances of a filing at 31 March.
	asOf, err := domain.ParseDate(string(a.Filing[:min(len(a.Filing), len(time.DateOnly))]))
	if err == nil && asOf == asOf.FiscalYear().End() {
		described.Starts = asOf + 1
	}
	return described
}

// Rejected sends a draft back.
type Rejected struct {
	Filing FilingID `json:"filing"`
	Reason string   `json:"reason"`
}

// Type implements Event.
func (*Rejected) Type() Type { return "filing.rejected/1" }

func (r *Rejected) describe() Description {
	return Description{Summary: domain.Say("log.rejected", domain.Text("filing", r.Filing), domain.Text("reason", r.Reason))}
}
