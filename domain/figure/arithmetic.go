package figure

import (
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

func (t Term) infix(sign string, other Term, binds, right binding, op func(z, x, y *big.Rat) *big.Rat) Term {
	formula := t.within(binds) + " " + sign + " " + other.within(right)
	return combine(formula, binds, []Term{t, other}, func(v []*big.Rat) *big.Rat { return op(new(big.Rat), v[0], v[1]) })
}

// Plus returns t + other.
func (t Term) Plus(other Term) Term { return t.infix("+", other, additive, additive, (*big.Rat).Add) }

// Minus returns t − other.
func (t Term) Minus(other Term) Term {
	return t.infix("−", other, additive, multiplicative, (*big.Rat).Sub)
}

// Times returns t × other.
func (t Term) Times(other Term) Term {
	return t.infix("×", other, multiplicative, multiplicative, (*big.Rat).Mul)
}

// Over returns t ÷ other, which is missing if other is zero.
func (t Term) Over(other Term) Term {
	if other.Known() && other.value.Sign() == 0 {
		other = Missing(domain.Say("domain.division_by_zero", domain.Text("divisor", other.plain())))
	}
	return t.infix("÷", other, multiplicative, atomic, (*big.Rat).Quo)
}

// Squared returns t².
func (t Term) Squared() Term {
	return combine(t.within(atomic)+"²", atomic, []Term{t}, func(v []*big.Rat) *big.Rat { return new(big.Rat).Mul(v[0], v[0]) })
}

// Sum returns the total of the terms, or 0 if there are none.
func Sum(terms ...Term) Term {
	if len(terms) == 0 {
		return Int(0)
	}
	total := terms[0]
	for _, t := range terms[1:] {
		total = total.Plus(t)
	}
	return total
}

// Min returns the least of the terms.
func Min(first Term, rest ...Term) Term { return extreme("min", first, rest, slices.MinFunc) }

// Max returns the greatest of the terms.
func Max(first Term, rest ...Term) Term { return extreme("max", first, rest, slices.MaxFunc) }

func extreme(name string, first Term, rest []Term, pick func([]*big.Rat, func(a, b *big.Rat) int) *big.Rat) Term {
	if len(rest) == 0 {
		return first
	}
	return call(name, append([]Term{first}, rest...), func(v []*big.Rat) *big.Rat { return pick(v, (*big.Rat).Cmp) })
}

// rootDecimals is the precision of Sqrt, far beyond any digit that is reported.
const rootDecimals = 24

// Sqrt returns the square root of t, in integer arithmetic, cut at 24 decimals.
func Sqrt(t Term) Term {
	if t.Known() && t.value.Sign() < 0 {
		return Missing(domain.Say("domain.negative_root", domain.Text("value", t.plain())))
	}
	return call("√", []Term{t}, func(v []*big.Rat) *big.Rat {
		scaled := new(big.Int).Mul(v[0].Num(), powerOfTen(2*rootDecimals))
		scaled.Quo(scaled, v[0].Denom())
		return new(big.Rat).SetFrac(scaled.Sqrt(scaled), powerOfTen(rootDecimals))
	})
}

// plain returns t's formula without the braces around names.
func (t Term) plain() string { return strings.NewReplacer("{", "", "}", "").Replace(t.formula) }

// Condition is a comparison of two terms. Its formula states what was found.
type Condition struct {
	holds bool
	found Term
}

// Below returns the condition t < other.
func (t Term) Below(other Term) Condition { return t.compare(other, -1, "<", "≥") }

// Above returns the condition t > other.
func (t Term) Above(other Term) Condition { return t.compare(other, 1, ">", "≤") }

func (t Term) compare(other Term, want int, yes, no string) Condition {
	holds := t.Known() && other.Known() && t.value.Cmp(other.value) == want
	if !holds {
		yes = no
	}
	return Condition{holds, t.infix(yes, other, additive, additive, (*big.Rat).Sub)}
}

// Holds reports whether both sides are known and the condition is true.
func (c Condition) Holds() bool { return c.holds }

// If returns then or otherwise, because of what the condition found.
func If(c Condition, then, otherwise Term) Term {
	if c.holds {
		return then.Because(c)
	}
	return otherwise.Because(c)
}

// Because returns t, citing the finding that led to it: "t [a < b]". It is
// missing if the condition cannot be decided.
func (t Term) Because(c Condition) Term {
	if !c.found.Known() {
		return c.found
	}
	formula := t.formula + " [" + c.found.formula + "]"
	return combine(formula, conditional, []Term{t, c.found}, func(v []*big.Rat) *big.Rat { return v[0] })
}
