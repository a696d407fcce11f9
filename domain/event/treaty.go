package event

import (
	"github.com/isewan/isewan/domain"
)

// Treaties is the kind of file that holds outward reinsurance.
const Treaties Kind = "treaties"

func init() { registerKind[Treaty](Treaties, 60) }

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

func (t *Treaty) describe() Description {
	limit := domain.Value("limit", t.Limit)
	if t.Limit == 0 {
		limit = domain.Word("limit", "input_treaties.unlimited")
	}
	statement := domain.Say(domain.Code("input_treaties.statement."+t.Kind), domain.Text("id", t.Treaty), domain.Value("share", t.Share),
		domain.Value("from", t.Inception), domain.Value("to", t.Expiry), domain.Value("attachment", t.Attachment), limit)
	endless := *t
	endless.Expiry = domain.NewDate(9999, 12, 31)
	return describeRow(t.Inception, statement, t.Treaty, t.Kind, t.Share.Percent()).ending(t.Expiry, &endless)
}

// Slot implements Setting. A renewal has a new inception, so it stands beside the expiring treaty.
func (t *Treaty) Slot() string { return t.Inception.String() + " " + t.Treaty }
