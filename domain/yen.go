// Package domain holds the nouns that every layer shares: money, dates, lines
// of business, rules and messages. It and its subpackages do no I/O, read no
// clock and use no global randomness.
package domain

import (
	"strconv"
	"strings"
)

// Yen is an amount of money in whole yen.
type Yen int64

// Units in which Japanese reports state money.
const (
	Million Yen = 1_000_000
	Oku     Yen = 100_000_000
)

// MaxAmount is the largest size of one amount in an input: 10,000 trillion yen.
const MaxAmount Yen = 10_000_000_000_000_000

// Add returns y + other, or an error if the sum does not fit.
func (y Yen) Add(other Yen) (Yen, error) {
	sum := y + other
	if (sum > y) != (other > 0) {
		return 0, Refuse("domain.overflow")
	}
	return sum, nil
}

// Abs returns the size of y.
func (y Yen) Abs() Yen { return max(y, -y) }

// String returns y with thousands separators, such as "-1,234".
func (y Yen) String() string { return Grouped(strconv.FormatInt(int64(y), 10)) }

// Grouped puts thousands separators into a plain decimal number.
func Grouped(decimal string) string {
	digits := strings.TrimPrefix(decimal, "-")
	whole, _, _ := strings.Cut(digits, ".")
	var out strings.Builder
	out.WriteString(decimal[:len(decimal)-len(digits)])
	for i := range len(whole) {
		if i > 0 && (len(whole)-i)%3 == 0 {
			out.WriteByte(',')
		}
		out.WriteByte(whole[i])
	}
	out.WriteString(digits[len(whole):])
	return out.String()
}

// Seq is an event's place in the log, counted from 1. It alone orders events.
type Seq int64
