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
	// Reinsurance is cash from a reinsurer. It settles what the reinsurer owes, and changes no paid, recovered or net figure.
	Reinsurance ClaimKind = "reinsurance"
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

	// The fields from here on need version 2.

	// Time is the movement's time of day in Japan, in seconds after midnight, or 0 if none was given.
	Time     int32  `json:"time,omitzero"`
	Location string `json:"location,omitempty"`
	// LossDate is the day on which the loss occurred.
	LossDate  domain.Date `json:"loss_date,omitzero"`
	Treaty    string      `json:"treaty,omitempty"`
	Reinsurer string      `json:"reinsurer,omitempty"`
	// Repeats marks a movement that the books already held, recorded again because its file says more of it.
	Repeats bool `json:"repeats,omitempty"`
}

// Type implements Event.
func (c *Claim) Type() Type {
	if c != nil && (c.hasDetail() || c.Repeats || c.Kind == Reinsurance) {
		return "claim.recorded/2"
	}
	return "claim.recorded/1"
}

func (*Claim) newestVersion() int { return 2 }

func (c *Claim) hasDetail() bool {
	return c.Time != 0 || c.Location != "" || c.LossDate != 0 || c.Treaty != "" || c.Reinsurer != ""
}

func (c *Claim) describe() Description {
	statement := domain.Say(domain.Code("input_claims.statement."+c.Kind), domain.Text("claim", c.Claim),
		domain.Value("amount", c.Amount), domain.Value("date", c.Effective))
	return describeRow(c.Effective, statement, c.Claim, c.Line, c.Kind, c.Amount, c.Disaster)
}

func (c *Claim) pack(p *packer) {
	p.number(int64(c.Row - p.row))
	p.row = c.Row
	p.date(c.Effective)
	p.bytes(flags(c.ByGrade, c.hasDetail(), c.Repeats), byte(c.Line), byte(c.Grade))
	p.yen(c.Amount)
	for _, text := range [...]string{string(c.Kind), c.Claim, c.Ref, c.Policy, c.Disaster} {
		p.text(text)
	}
	if c.hasDetail() {
		p.number(int64(c.Time))
		p.number(int64(c.LossDate))
		for _, text := range [...]string{c.Location, c.Treaty, c.Reinsurer} {
			p.text(text)
		}
	}
}

func (c *Claim) unpack(u *unpacker) {
	*c = Claim{}
	u.row += int(u.number())
	c.Row, c.Effective = u.row, u.date()
	present := u.byte()
	c.ByGrade = present&1 != 0
	c.Repeats = present&4 != 0
	c.Line = domain.Line(u.byte())
	c.Grade = domain.Grade(u.byte())
	c.Amount = u.yen()
	c.Kind = ClaimKind(u.text())
	c.Claim = u.text()
	c.Ref = u.text()
	c.Policy = u.text()
	c.Disaster = u.text()
	if present&2 != 0 {
		c.Time = int32(u.number())
		c.LossDate = domain.Date(u.number())
		c.Location = u.text()
		c.Treaty = u.text()
		c.Reinsurer = u.text()
	}
}
