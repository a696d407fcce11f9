package event

import (
	"fmt"

	"github.com/isewan/isewan/domain"
)

// Retrocessions is the kind of file that holds the layers of JER's treaty with the direct insurers.
const Retrocessions Kind = "retrocession"

func init() { registerKind[Retrocession](Retrocessions, 70) }

// RetrocessionBasis says to what the bounds of a retrocession layer apply.
type RetrocessionBasis string

// The bases of JER's treaty with the direct insurers.
const (
	PerEvent RetrocessionBasis = "event" // the market's claims for one earthquake
	PerYear  RetrocessionBasis = "year"  // the fiscal year's running private total
)

// Retrocession is one layer of JER's treaty with the direct insurers (treaty B).
// The layers with one effective date make up the treaty from that date.
type Retrocession struct {
	Origin
	Effective     domain.Date       `json:"effective"`
	Basis         RetrocessionBasis `json:"basis"`
	From          domain.Yen        `json:"from"`
	To            domain.Yen        `json:"to"`
	InsurersShare domain.Ratio      `json:"insurers_share"`
	// CompanyShare is this company's part of the insurers' share, or nil if not entered.
	CompanyShare *domain.Ratio `json:"company_share,omitempty"`
}

// Type implements Event.
func (*Retrocession) Type() Type { return "retrocession.recorded/1" }

func (r *Retrocession) describe() Description {
	statement := domain.Say("input_retrocession.statement", domain.Value("from", r.From), domain.Value("to", r.To),
		domain.Value("share", r.InsurersShare), domain.Value("date", r.Effective))
	return describeRow(r.Effective, statement, r.Basis, r.From, r.To, r.InsurersShare.Percent())
}

// Slot implements Setting.
func (r *Retrocession) Slot() string { return fmt.Sprint(r.Effective, r.From) }
