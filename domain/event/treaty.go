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
	Surplus     TreatyKind = "surplus"
	PerRiskXL   TreatyKind = "per_risk_xl"
	Facultative TreatyKind = "facultative"
)

// IsCatastrophe reports whether the kind is a layer over the losses of whole disasters.
func (k TreatyKind) IsCatastrophe() bool { return k == CatXL || k == AggregateXL }

// IsProportional reports whether the kind cedes a share of every loss in its scope.
func (k TreatyKind) IsProportional() bool { return k == QuotaShare || k == Surplus }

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
	TreatyTerms
}

// Type implements Event.
func (t *Treaty) Type() Type {
	if t.TreatyTerms == (TreatyTerms{}) && (t.Kind != Surplus && t.Kind != PerRiskXL && t.Kind != Facultative) {
		return "treaty.recorded/1"
	}
	return "treaty.recorded/2"
}

func (*Treaty) newestVersion() int { return 2 }

// Layer returns the bounds by which the treaty is known: those for each risk, or else for each event or year.
func (t *Treaty) Layer() (attachment, limit domain.Yen) {
	switch t.Kind {
	case PerRiskXL, Facultative:
		return t.RiskAttachment, t.RiskLimit
	case Surplus:
		return t.Retention, t.Capacity
	default:
		return t.Attachment, t.Limit
	}
}

func (t *Treaty) describe() Description {
	attachment, width := t.Layer()
	limit := domain.Value("limit", width)
	if width == 0 {
		limit = domain.Word("limit", "input_treaties.unlimited")
	}
	code := domain.Code("input_treaties.statement." + t.Kind)
	if t.Kind == Facultative && attachment == 0 && width == 0 {
		code = "input_treaties.statement.facultative_share"
	}
	statement := domain.Say(code, domain.Text("id", t.Treaty), domain.Value("share", t.Share),
		domain.Value("from", t.Inception), domain.Value("to", t.Expiry), domain.Value("attachment", attachment), limit)
	endless := *t
	endless.Expiry = domain.NewDate(9999, 12, 31)
	return describeRow(t.Inception, statement, t.Treaty, t.Kind, t.Share.Percent()).ending(t.Expiry, &endless)
}

// Slot implements Setting. A renewal has a new inception, so it stands beside the expiring treaty.
func (t *Treaty) Slot() string { return t.Inception.String() + " " + t.Treaty }
