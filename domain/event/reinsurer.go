package event

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Reinsurers is the kind of file that says who takes each treaty.
const Reinsurers Kind = "reinsurers"

func init() { registerKind[Participation](Reinsurers, 65) }

// Participation is one reinsurer's share of what a treaty cedes.
type Participation struct {
	Origin
	Treaty string `json:"treaty"`
	// Inception picks one term of the treaty. Without it, the row is for every term that has no rows of its own.
	Inception domain.Date `json:"inception,omitzero"`
	Reinsurer string      `json:"reinsurer"`
	// Share is 0 to take the reinsurer off the treaty.
	Share  domain.Ratio `json:"share"`
	Rating CreditRating `json:"rating,omitempty"`
}

// Type implements Event.
func (*Participation) Type() Type { return "reinsurer.recorded/1" }

// Term names the treaty, with any inception.
func (p *Participation) Term() string {
	if p.Inception == 0 {
		return p.Treaty
	}
	return p.Treaty + " (" + p.Inception.String() + ")"
}

func (p *Participation) describe() Description {
	statement := domain.Say("input_reinsurers.statement", domain.Text("name", p.Reinsurer),
		domain.Text("share", p.Share.Percent()), domain.Text("id", p.Term()))
	cells := strings.TrimSpace(strings.Join([]string{p.Term(), p.Reinsurer, p.Share.Percent(), string(p.Rating)}, " "))
	summary := domain.Say("log.row", domain.Text("cells", cells))
	return Description{Summary: summary, Statement: statement, Input: true, Starts: max(p.Inception, 1)}
}

// Slot implements Setting.
func (p *Participation) Slot() string {
	return p.Inception.String() + " " + p.Treaty + "\x00" + p.Reinsurer
}

// CreditRating is a reinsurer's rating, as its agency writes it. It is blank if none was given.
type CreditRating string

// creditRatings are the known ratings, best first: the letter scale, with Moody's notches and AM Best's A++ and B++.
// AM Best's other ratings are spelt like those of the letter scale, and are read as those, which is never higher.
var creditRatings = strings.Fields(`AAA Aaa AA+ Aa1 A++ AA Aa2 AA- Aa3 A+ A1 A A2 A- A3 BBB+ Baa1 B++ BBB Baa2 BBB- Baa3
	BB+ Ba1 BB Ba2 BB- Ba3 B+ B1 B B2 B- B3 C++ CCC+ Caa1 C+ CCC Caa2 CCC- Caa3 CC Ca C C- SD D NR`)

// ParseCreditRating reads a rating in either case.
func ParseCreditRating(text string) (_ CreditRating, known bool) {
	i := slices.Index(creditRatings, text)
	if i < 0 {
		i = slices.IndexFunc(creditRatings, func(r string) bool { return strings.EqualFold(r, text) })
	}
	if i < 0 {
		return "", false
	}
	return CreditRating(creditRatings[i]), true
}

// AtLeast reports whether r is a rating, and is no lower than other.
func (r CreditRating) AtLeast(other CreditRating) bool {
	return r != "" && slices.Index(creditRatings, string(r)) <= slices.Index(creditRatings, string(other))
}
