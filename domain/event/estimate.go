package event

import "github.com/isewan/isewan/domain"

// Estimates is the kind of file that holds the company's estimates of what disasters will cost it.
const Estimates Kind = "estimates"

func init() { registerKind[Estimate](Estimates, 35) }

// Estimate gives the ultimate gross loss from one disaster on one line: what is paid, outstanding and not yet reported.
type Estimate struct {
	Origin
	Effective domain.Date `json:"effective"`
	Disaster  string      `json:"disaster"`
	Line      domain.Line `json:"line"`
	Amount    domain.Yen  `json:"amount"`
}

// Type implements Event.
func (*Estimate) Type() Type { return "ultimate.estimated/1" }

func (e *Estimate) describe() Description {
	statement := domain.Say("input_estimates.statement", domain.Text("id", e.Disaster), domain.Word("line", e.Line.Label()),
		domain.Value("amount", e.Amount), domain.Value("date", e.Effective))
	return describeRow(e.Effective, statement, e.Disaster, e.Line, e.Amount)
}

// Slot implements Setting.
func (e *Estimate) Slot() string {
	return e.Effective.String() + " " + e.Line.String() + " " + e.Disaster
}
