package domain

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/isewan/isewan/internal/lazy"
)

// Ratio is an exact fraction: a rate, a share, or a whole number such as an
// amount. The zero value is 0. Compare with Cmp, since 2/6 keeps its terms.
type Ratio struct {
	num      int64
	denLess1 int64 // so that the zero value is 0/1
}

// Whole returns n as a Ratio.
func Whole(n int64) Ratio { return Ratio{num: n} }

// Fraction returns num/den. It panics unless den is positive.
func Fraction(num, den int64) Ratio {
	if den <= 0 {
		panic("domain: denominator is not positive")
	}
	exact := big.NewRat(num, den)
	if _, decimal := exact.FloatPrec(); decimal {
		num, den = exact.Num().Int64(), exact.Denom().Int64()
	}
	return Ratio{num, den - 1}
}

var ratioForm = lazy.Regexp(`^-?\d+(/\d+|(\.\d+)?%?)$`)

// maxRatioLength is more than any Ratio prints, and keeps parsing quick.
const maxRatioLength = 100

// ParseRatio reads "0.038", "3.8%" or "19/500". A fraction with no finite
// decimal keeps its terms, so that it prints as the law writes it.
func ParseRatio(text string) (Ratio, error) {
	bad := func() (Ratio, error) { return Ratio{}, Refuse("domain.bad_ratio", Text("value", text)) }
	if len(text) > maxRatioLength || !ratioForm().MatchString(text) {
		return bad()
	}
	number, percent := strings.CutSuffix(text, "%")
	top, bottom, fraction := strings.Cut(number, "/")
	if !fraction && len(number) <= shortDecimal {
		return decimalRatio(number, percent), nil
	}
	num, den := new(big.Int), new(big.Int)
	if fraction {
		num.SetString(top, 10)
		den.SetString(bottom, 10)
	} else {
		exact, _ := new(big.Rat).SetString(number)
		if percent {
			exact.Quo(exact, big.NewRat(100, 1))
		}
		num, den = exact.Num(), exact.Denom()
	}
	if !num.IsInt64() || !den.IsInt64() || den.Sign() == 0 {
		return bad()
	}
	return Fraction(num.Int64(), den.Int64()), nil
}

// shortDecimal is a length at which both terms of a decimal fit an int64, even as a percentage.
const shortDecimal = 16

// decimalRatio reads a short decimal without the cost of big numbers. Every command reads hundreds, as rules.
func decimalRatio(number string, percent bool) Ratio {
	whole, decimals, _ := strings.Cut(number, ".")
	num, _ := strconv.ParseInt(whole+decimals, 10, 64)
	den := int64(1)
	for range len(decimals) {
		den *= 10
	}
	if percent {
		den *= 100
	}
	for _, factor := range [...]int64{2, 5} {
		for num%factor == 0 && den%factor == 0 {
			num, den = num/factor, den/factor
		}
	}
	return Ratio{num, den - 1}
}

// Terms returns the numerator and the positive denominator.
func (r Ratio) Terms() (num, den int64) { return r.num, r.denLess1 + 1 }

// Rat returns r as a new big.Rat.
func (r Ratio) Rat() *big.Rat { return big.NewRat(r.Terms()) }

// Cmp returns -1, 0 or 1 as r is less than, equal to or greater than other.
func (r Ratio) Cmp(other Ratio) int { return r.Rat().Cmp(other.Rat()) }

// IsZero reports whether r is 0.
func (r Ratio) IsZero() bool { return r.num == 0 }

// String returns r as a decimal if it has a finite one, or else as a fraction.
func (r Ratio) String() string {
	exact := r.Rat()
	if digits, decimal := exact.FloatPrec(); decimal {
		return exact.FloatString(digits)
	}
	return fmt.Sprintf("%d/%d", r.num, r.denLess1+1)
}

// Percent returns r as "3.8%" if it has a finite decimal, or else as a fraction.
func (r Ratio) Percent() string {
	exact := r.Rat()
	if digits, decimal := exact.Mul(exact, big.NewRat(100, 1)).FloatPrec(); decimal {
		return exact.FloatString(digits) + "%"
	}
	return r.String()
}

// MarshalText writes r as String does.
func (r Ratio) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads what ParseRatio reads.
func (r *Ratio) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRatio(string(text))
	return err
}
