package intake

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Sign is the sign with which a file writes money received. A blank means that nobody has said.
type Sign string

// The signs.
const (
	Positive Sign = "positive"
	Negative Sign = "negative"
)

// UnmarshalText refuses a sign that there is not.
func (s *Sign) UnmarshalText(text []byte) error {
	*s = Sign(text)
	if *s != "" && *s != Positive && *s != Negative {
		return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", *s), domain.Text("choices", "positive, negative"))
	}
	return nil
}

// receipts totals one kind of money received, so as to notice a file that writes it with a minus, as ledgers do.
type receipts struct {
	total         domain.Yen
	firstNegative int
}

func (r *receipts) add(c *event.Claim) {
	r.total += c.Amount
	if c.Amount < 0 && r.firstNegative == 0 {
		r.firstNegative = c.Row
	}
}

// check refuses receipts that total below nil, unless the user has said that they are positive, and so are reversals.
func (r *receipts) check(in *reading, column string) error {
	if r.total >= 0 || in.options.Recoveries == Positive {
		return nil
	}
	message := domain.Say("input_claims.recoveries_below_nil", domain.Value("amount", r.total))
	if in.options.Recoveries == Negative {
		message = domain.Say("input_claims.recoveries_above_nil", domain.Value("amount", -r.total))
	}
	return &domain.Fault{Kind: domain.Refused, Message: message.At(domain.Place{File: in.file, Row: r.firstNegative, Column: column})}
}
