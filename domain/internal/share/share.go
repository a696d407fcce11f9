// Package share takes one exact fraction of many amounts, without dividing.
package share

import (
	"math"
	"math/bits"

	"github.com/isewan/isewan/domain"
)

// Share is a fraction from 0 to 1.
type Share struct {
	num, den uint64
	// scaled is num ÷ den in units of 2^−64, and is short of it by at most one unit.
	scaled uint64
}

// New returns the share num ÷ den, where 0 ≤ num ≤ den and den is positive.
func New(num, den int64) Share {
	s := Share{num: uint64(num), den: uint64(den), scaled: math.MaxUint64}
	if num < den {
		s.scaled, _ = bits.Div64(s.num, 0, s.den)
	}
	return s
}

// Of returns the share of an amount that is not negative, cut to whole yen.
func (s Share) Of(amount domain.Yen) domain.Yen {
	part, _ := bits.Mul64(uint64(amount), s.scaled)
	// That is right, or one yen short. The remainder is below 2 × den, so its low 64 bits tell which.
	if uint64(amount)*s.num-part*s.den >= s.den {
		part++
	}
	return domain.Yen(part)
}

// roundedUp returns a multiplier that needs no correction for any amount up to domain.MaxAmount. A share such as 15% has one,
// because the error of under amount ÷ 2^64 is then less than 1 ÷ den, the least by which a product can fall short of a whole yen.
func (s Share) roundedUp() (_ uint64, ok bool) {
	return s.scaled + 1, s.num < s.den && s.den < math.MaxUint64/uint64(domain.MaxAmount)
}

// TakeOff takes the share of each amount, from 0 to domain.MaxAmount, off its balance, as far as that goes.
func (s Share) TakeOff(balances, amounts []domain.Yen) {
	balances = balances[:len(amounts)]
	multiplier, ok := s.roundedUp()
	if !ok {
		for i, amount := range amounts {
			balances[i] = max(balances[i]-s.Of(amount), 0)
		}
		return
	}
	for i, amount := range amounts {
		part, _ := bits.Mul64(uint64(amount), multiplier)
		balances[i] = max(balances[i]-domain.Yen(part), 0)
	}
}
