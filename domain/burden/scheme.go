package burden

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

// Scheme is the government's reinsurance (treaty C) on one day. The government
// bears nothing up to the first top, one share from there to the second top, and
// another from there to the limit.
type Scheme struct {
	// From is its first day, or 0 if there is no scheme: a neighbour's is never borrowed.
	From domain.Date

	firstTop, secondTop, limit figure.Term
	secondShare, thirdShare    figure.Term
}

// SchemeOn returns the scheme in force on a day.
func SchemeOn(book *rules.Book, day domain.Date) Scheme {
	s := Scheme{
		firstTop:    book.Term("scheme.first_top", day),
		secondTop:   book.Term("scheme.second_top", day),
		limit:       book.Term("scheme.limit", day),
		secondShare: book.Term("scheme.second_share", day),
		thirdShare:  book.Term("scheme.third_share", day),
	}
	if !s.government(s.limit).Known() {
		none := figure.Missing(domain.Say("calc.no_scheme", domain.Value("date", day)))
		return Scheme{0, none, none, none, none, none}
	}
	limit, _ := book.InForce("scheme.limit", day)
	s.From = limit.From
	return s
}

// Limit returns the most that is paid for one earthquake.
func (s Scheme) Limit() figure.Term { return s.limit }

// between is the part of an amount that lies between two bounds.
func between(amount, from, to figure.Term) figure.Term {
	return figure.Max(figure.Min(amount, to).Minus(from), zero)
}

// government is what the government bears of the claims paid for one earthquake.
func (s Scheme) government(payable figure.Term) figure.Term {
	return s.secondShare.Times(between(payable, s.firstTop, s.secondTop)).
		Plus(s.thirdShare.Times(between(payable, s.secondTop, s.limit)))
}

// privateBetween is the private part of the claims that lie between two bounds.
func (s Scheme) privateBetween(payable, from, to figure.Term) figure.Term {
	top := figure.Min(payable, to)
	return figure.If(payable.Above(from), top.Minus(from).Minus(s.government(top).Minus(s.government(from))), zero)
}

// Layer is one layer of a scheme, and who bears the claims in it.
type Layer struct {
	From            domain.Yen   `json:"from"`
	To              domain.Yen   `json:"to"`
	GovernmentShare domain.Ratio `json:"government_share"`
	Government      domain.Yen   `json:"government"`
	Private         domain.Yen   `json:"private"`
}

// Layers shares the claims paid for one earthquake among the layers. They add up
// to the government's and the private share exactly.
func (s Scheme) Layers(payable figure.Term) (layers []Layer) {
	if s.From == 0 || !payable.Known() {
		return nil
	}
	yen := func(t figure.Term) domain.Yen {
		amount, _ := t.Yen()
		return amount
	}
	bounds := []figure.Term{zero, s.firstTop, s.secondTop, s.limit}
	for i, share := range []figure.Term{zero, s.secondShare, s.thirdShare} {
		from, to := bounds[i], bounds[i+1]
		government := yen(s.government(figure.Min(payable, to))) - yen(s.government(figure.Min(payable, from)))
		layers = append(layers, Layer{
			From: yen(from), To: yen(to),
			GovernmentShare: domain.Fraction(share.Rat().Num().Int64(), share.Rat().Denom().Int64()),
			Government:      government,
			Private:         yen(between(payable, from, to)) - government,
		})
	}
	return layers
}
