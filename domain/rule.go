package domain

// RuleID names one legal rate, amount or threshold, such as "scheme.limit".
type RuleID string

// Status says how well a rule's value is established.
type Status string

// The statuses of a rule.
const (
	Confirmed   Status = "confirmed"   // read in the law or a supervisory notice
	Secondary   Status = "secondary"   // taken from a paper or other second-hand source
	Unconfirmed Status = "unconfirmed" // no source opened
)

// Label returns the code of its name in each language.
func (s Status) Label() Code { return Code("status." + s) }

// Rule is the value that a rule takes from a date. It holds until its Until
// date, inclusive, or until a value with a later From takes over.
type Rule struct {
	ID       RuleID `json:"rule"`
	From     Date   `json:"from"`
	Until    Date   `json:"until,omitzero"`
	Value    Ratio  `json:"value"`
	Status   Status `json:"status"`
	Citation string `json:"citation"`
}

// Item names a financial item that a company enters, such as "capital".
type Item string
