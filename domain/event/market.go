package event

import (
	"github.com/isewan/isewan/domain"
)

// MarketEstimates is the kind of file that holds estimates of the market's claims.
const MarketEstimates Kind = "market-claims"

func init() { registerKind[MarketClaims](MarketEstimates, 40) }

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

func (m *MarketClaims) describe() Description {
	statement := domain.Say("input_market-claims.statement", domain.Text("id", m.Disaster),
		domain.Value("amount", m.Amount), domain.Value("date", m.Effective))
	return describeRow(m.Effective, statement, m.Disaster, m.Amount)
}

// Slot implements Setting.
func (m *MarketClaims) Slot() string { return m.Effective.String() + " " + m.Disaster }
