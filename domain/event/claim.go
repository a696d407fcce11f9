package event

import "github.com/isewan/isewan/domain"

// Claims is the kind of file that holds movements on claims.
const Claims Kind = "claims"

func init() { registerKind[Claim](Claims, 20) }

// ClaimKind says what a claim row does.
type ClaimKind string

// The kinds of claim row.
const (
	Reserve  ClaimKind = "reserve"  // sets the outstanding estimate
	Payment  ClaimKind = "payment"  // pays, and lowers the estimate by as much; negative reverses
	Recovery ClaimKind = "recovery" // is received, and counts against payments
	Close    ClaimKind = "close"    // sets the estimate to nil
)

// Claim is one movement on a claim.
type Claim struct {
	Origin
	Effective domain.Date `json:"effective"`
	Claim     string      `json:"claim"`
	Line      domain.Line `json:"line"`
	Kind      ClaimKind   `json:"kind"`
	Amount    domain.Yen  `json:"amount"`
	// Ref is the source system's own id for this movement.
	Ref      string       `json:"ref,omitempty"`
	Policy   string       `json:"policy,omitempty"`
	Disaster string       `json:"disaster,omitempty"`
	Grade    domain.Grade `json:"grade,omitzero"`
	// ByGrade marks an amount left blank in the file, which the import worked
	// out from the grade and the policy's sum insured.
	ByGrade bool `json:"by_grade,omitempty"`
}

// Type implements Event.
func (*Claim) Type() Type { return "claim.recorded/1" }

func (c *Claim) describe() Description {
	statement := domain.Say(domain.Code("input_claims.statement."+c.Kind), domain.Text("claim", c.Claim),
		domain.Value("amount", c.Amount), domain.Value("date", c.Effective))
	return describeRow(c.Effective, statement, c.Claim, c.Line, c.Kind, c.Amount, c.Disaster)
}

func (c *Claim) pack(p *packer) {
	p.number(int64(c.Row - p.row))
	p.row = c.Row
	p.date(c.Effective)
	p.bytes(flags(c.ByGrade), byte(c.Line), byte(c.Grade))
	p.yen(c.Amount)
	for _, text := range [...]string{string(c.Kind), c.Claim, c.Ref, c.Policy, c.Disaster} {
		p.text(text)
	}
}

func (c *Claim) unpack(u *unpacker) {
	u.row += int(u.number())
	c.Row, c.Effective = u.row, u.date()
	c.ByGrade = u.byte()&1 != 0
	c.Line = domain.Line(u.byte())
	c.Grade = domain.Grade(u.byte())
	c.Amount = u.yen()
	c.Kind = ClaimKind(u.text())
	c.Claim = u.text()
	c.Ref = u.text()
	c.Policy = u.text()
	c.Disaster = u.text()
}
