package event

import "github.com/isewan/isewan/domain"

// TreatyTerms are the terms that version 2 of a treaty adds. Each is optional, and a limit of 0 is none.
// Package reinsurance gives the order in which they apply.
type TreatyTerms struct {
	// Unranked marks a treaty whose priority was left blank. It applies before the layers of its priority.
	Unranked bool `json:"unranked,omitempty"`
	// Part narrows the peril WindFlood to wind or to flood.
	Part  domain.Part  `json:"part,omitzero"`
	Scope *TreatyScope `json:"scope,omitempty"`
	// RisksAttaching covers the policies that incept within the treaty's dates, whenever their losses occur.
	RisksAttaching bool `json:"risks_attaching,omitempty"`
	// ScopeShare is the share of a run's loss that is in scope, for a run that cannot tell.
	ScopeShare domain.Ratio `json:"scope_share,omitzero"`

	// Ceded is a share that is taken before the bounds, as OED's CededPercent is. The treaty's Share then comes after them.
	Ceded domain.Ratio `json:"ceded,omitzero"`
	// Retention and Capacity are the sums insured that a surplus treaty leaves, and at most takes, of each risk.
	Retention domain.Yen `json:"retention,omitzero"`
	Capacity  domain.Yen `json:"capacity,omitzero"`

	RiskLevel      RiskLevel  `json:"risk_level,omitempty"`
	RiskAttachment domain.Yen `json:"risk_attachment,omitzero"`
	RiskLimit      domain.Yen `json:"risk_limit,omitzero"`

	// Franchise is the loss that an event must exceed to count at all.
	Franchise        domain.Yen `json:"franchise,omitzero"`
	EventLimit       domain.Yen `json:"event_limit,omitzero"`
	AnnualDeductible domain.Yen `json:"annual_deductible,omitzero"`
	AnnualLimit      domain.Yen `json:"annual_limit,omitzero"`

	// Premium is what the company pays for its share. Restoring the whole limit costs ReinstatementRate of it.
	Premium           domain.Yen   `json:"premium,omitzero"`
	ReinstatementRate domain.Ratio `json:"reinstatement_rate,omitzero"`

	// Currency is that of the contract, if not yen. The amounts here are in yen, at ExchangeRate.
	Currency     string       `json:"currency,omitempty"`
	ExchangeRate domain.Ratio `json:"exchange_rate,omitzero"`
}

// RiskLevel says what counts as one risk. Blank is a location of a policy.
type RiskLevel string

// The levels above a location.
const (
	// EachPolicy takes a policy's locations together. An OED account is one policy in the books.
	EachPolicy RiskLevel = "policy"
	// EachOEDPolicy is EachPolicy, but leaves out an OED account that holds several of OED's policies.
	EachOEDPolicy RiskLevel = "oed_policy"
)

// TreatyScope narrows a treaty to some of the business. A loss must be in each list that is not empty.
type TreatyScope struct {
	Lines []domain.Line       `json:"lines,omitempty"`
	Areas []domain.Prefecture `json:"areas,omitempty"`
	Risks []ScopedRisks       `json:"risks,omitempty"`
}

// ScopedRisks selects the risks that match each of its fields that is filled.
type ScopedRisks struct {
	Policy   string `json:"policy,omitempty"`
	Location string `json:"location,omitempty"`
	// Portfolio and Account are the two halves of an OED policy's id, where only one is given.
	Portfolio string `json:"portfolio,omitempty"`
	Account   string `json:"account,omitempty"`
	// Tags must all be among those of the risk's exposure.
	Tags Tags `json:"tags,omitempty"`
	// Ceded is the share of these risks that a surplus treaty takes.
	Ceded domain.Ratio `json:"ceded,omitzero"`
}
