// Package figure is exact arithmetic that keeps its working. A calculation
// combines Terms and records them on a Sheet, so a figure's value and its
// formula come from the same expression and cannot drift apart. A missing input
// makes everything that depends on it missing, never zero.
package figure

import (
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Term is an exact value with the formula that gave it, or the reasons why
// there is no value. Terms are immutable. The zero Term is missing.
type Term struct {
	value   *big.Rat
	formula string
	binds   binding
	basis   basis
	lacks   []domain.Message
}

// binding is how tightly a formula holds together, for placing brackets.
type binding int

const (
	conditional binding = iota
	additive
	multiplicative
	atomic
)

// basis is what a term rests on directly.
type basis struct {
	uses   []Name
	rules  []Rule
	events []domain.Seq
	rows   []Rows
}

// Int returns a constant.
func Int[T ~int | ~int64](n T) Term { return Exact(domain.Whole(int64(n))) }

// Exact returns a constant fraction.
func Exact(r domain.Ratio) Term { return leaf(r, domain.Grouped(r.String())) }

func leaf(r domain.Ratio, formula string) Term {
	t := Term{value: r.Rat(), formula: formula, binds: atomic}
	if _, decimal := t.value.FloatPrec(); !decimal {
		t.binds = multiplicative
		if !strings.HasPrefix(formula, "{") {
			t.formula = r.String()
		}
	}
	return t
}

// Entered returns a value that a user gave in the event at seq.
func Entered(value domain.Ratio, seq domain.Seq) Term { return Exact(value).From(seq) }

// Summed returns the total of the input rows that rows selects.
func Summed[T ~int64](total T, rows Rows) Term {
	t := Int(total)
	t.formula = "Σ " + string(rows.Measure)
	t.basis.rows = []Rows{rows}
	return t
}

// Ruled returns the value of a rule.
func Ruled(rule Rule) Term {
	t := leaf(rule.Value, "{"+rule.Key()+"}")
	t.basis.rules = []Rule{rule}
	return t
}

// Call returns a value worked out elsewhere, such as a point on a loss curve.
// Its formula reads function(args...). It is missing if any argument is.
func Call(function string, value domain.Ratio, args ...Term) Term {
	return call(function, args, func([]*big.Rat) *big.Rat { return value.Rat() })
}

// Missing returns a term without a value.
func Missing(why domain.Message) Term { return Term{lacks: []domain.Message{why}} }

// From returns t resting on the given events too.
func (t Term) From(events ...domain.Seq) Term {
	t.basis.events = union(t.basis.events, events, same)
	return t
}

// Known reports whether t has a value.
func (t Term) Known() bool { return t.value != nil }

// Lacks returns the reasons why t has no value.
func (t Term) Lacks() []domain.Message { return slices.Clone(t.lacks) }

// Or returns t if it is known, or else other.
func (t Term) Or(other Term) Term {
	if t.Known() {
		return t
	}
	return other
}

// Rat returns a copy of t's value, or nil if it is missing.
func (t Term) Rat() *big.Rat {
	if !t.Known() {
		return nil
	}
	return new(big.Rat).Set(t.value)
}

// Yen returns t cut toward zero, and whether it is known and fits.
func (t Term) Yen() (domain.Yen, bool) {
	if !t.Known() {
		return 0, false
	}
	whole := cut(t.value, 0).Num()
	return domain.Yen(whole.Int64()), whole.IsInt64()
}

// combine applies compute to the operands' values, if all are known.
func combine(formula string, binds binding, operands []Term, compute func([]*big.Rat) *big.Rat) Term {
	out := Term{formula: formula, binds: binds}
	values := make([]*big.Rat, len(operands))
	for i, t := range operands {
		values[i] = t.value
		out.lacks = union(out.lacks, t.lacks, sameMessage)
		out.basis = basis{
			uses:   union(out.basis.uses, t.basis.uses, same),
			rules:  union(out.basis.rules, t.basis.rules, same),
			events: union(out.basis.events, t.basis.events, same),
			rows:   union(out.basis.rows, t.basis.rows, same),
		}
	}
	if slices.Contains(values, nil) {
		return Term{lacks: out.lacks}
	}
	out.value = compute(values)
	return out
}

func call(function string, args []Term, compute func([]*big.Rat) *big.Rat) Term {
	formulas := make([]string, len(args))
	for i, t := range args {
		formulas[i] = t.formula
	}
	return combine(function+"("+strings.Join(formulas, ", ")+")", atomic, args, compute)
}

// within returns t's formula, bracketed if it binds less tightly than need.
func (t Term) within(need binding) string {
	if t.binds < need {
		return "(" + t.formula + ")"
	}
	return t.formula
}

// union returns a followed by what is new in b, sharing no spare capacity with a.
func union[T any](a, b []T, equal func(T, T) bool) []T {
	a = slices.Clip(a)
	for _, x := range b {
		if !slices.ContainsFunc(a, func(y T) bool { return equal(x, y) }) {
			a = append(a, x)
		}
	}
	return a
}

func same[T comparable](a, b T) bool { return a == b }

func sameMessage(a, b domain.Message) bool {
	return a.Code == b.Code && a.Place == b.Place && slices.Equal(a.Args, b.Args)
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

// cut drops the digits of x beyond the given number of decimals.
func cut(x *big.Rat, decimals int) *big.Rat {
	scale := powerOfTen(decimals)
	scaled := new(big.Int).Mul(x.Num(), scale)
	return new(big.Rat).SetFrac(scaled.Quo(scaled, x.Denom()), scale)
}
