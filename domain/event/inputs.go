package event

import (
	"fmt"
	"time"

	"github.com/isewan/isewan/domain"
)

// Setting is a row that gives a value to something. Of the rows with one Slot,
// the last in the log holds.
type Setting interface {
	Row
	Slot() string
}

// Disaster names one catastrophe, to which claims refer.
type Disaster struct {
	Origin
	Disaster   string       `json:"disaster"`
	Peril      domain.Peril `json:"peril"`
	OccurredAt time.Time    `json:"occurred_at"`
	Name       string       `json:"name,omitempty"`
	// Areas are the damaged prefectures. None means unknown.
	Areas []domain.Prefecture `json:"areas,omitempty"`
}

// Type implements Event.
func (*Disaster) Type() Type { return "disaster.recorded/1" }

// Slot implements Setting.
func (d *Disaster) Slot() string { return d.Disaster }

// MarketClaims estimates the whole market's household earthquake claims for one disaster.
type MarketClaims struct {
	Origin
	Effective domain.Date `json:"effective"`
	Disaster  string      `json:"disaster"`
	Amount    domain.Yen  `json:"amount"`
	// PayoutRatio is the share of each claim to be paid, if the minister has announced a cut.
	PayoutRatio domain.Ratio `json:"payout_ratio,omitzero"`
}

// Type implements Event.
func (*MarketClaims) Type() Type { return "market_claims.estimated/1" }

// Slot implements Setting.
func (m *MarketClaims) Slot() string { return m.Effective.String() + " " + m.Disaster }

// Financial is an entered amount or setting.
type Financial struct {
	Origin
	Effective domain.Date  `json:"effective"`
	Item      domain.Item  `json:"item"`
	Line      domain.Line  `json:"line,omitzero"`
	Value     domain.Ratio `json:"value"`
}

// Type implements Event.
func (*Financial) Type() Type { return "financial.entered/1" }

// Slot implements Setting.
func (f *Financial) Slot() string { return fmt.Sprint(f.Effective, f.Line, " ", f.Item) }

// TreatyKind is a form of reinsurance.
type TreatyKind string

// The forms of reinsurance that can be applied.
const (
	QuotaShare  TreatyKind = "quota_share"
	CatXL       TreatyKind = "cat_xl"
	AggregateXL TreatyKind = "aggregate_xl"
)

// Treaty is outward reinsurance, in force from Inception to Expiry inclusive.
type Treaty struct {
	Origin
	Treaty    string          `json:"treaty"`
	Inception domain.Date     `json:"inception"`
	Expiry    domain.Date     `json:"expiry"`
	Kind      TreatyKind      `json:"kind"`
	Perils    domain.PerilSet `json:"perils,omitzero"`
	// Priority orders treaties, lowest first. Equal priorities see the same loss.
	Priority   int          `json:"priority"`
	Share      domain.Ratio `json:"share"`
	Attachment domain.Yen   `json:"attachment,omitzero"`
	Limit      domain.Yen   `json:"limit,omitzero"` // 0: none
	// Reinstatements is nil if they are unlimited.
	Reinstatements *int `json:"reinstatements,omitempty"`
}

// Type implements Event.
func (*Treaty) Type() Type { return "treaty.recorded/1" }

// Slot implements Setting. A renewal has a new inception, so it stands beside the expiring treaty.
func (t *Treaty) Slot() string { return t.Inception.String() + " " + t.Treaty }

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

// Slot implements Setting.
func (r *Retrocession) Slot() string { return fmt.Sprint(r.Effective, r.From) }

// Rule records a dated value of a legal rule.
type Rule struct {
	Origin
	domain.Rule
}

// Type implements Event.
func (*Rule) Type() Type { return "rule.recorded/1" }

// Slot implements Setting.
func (r *Rule) Slot() string { return r.From.String() + " " + string(r.ID) }
