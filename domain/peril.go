package domain

import (
	"bytes"
	"strings"
)

// Peril is a kind of natural catastrophe.
type Peril uint8

// The perils. Their numbers are stored in books.
const (
	WindFlood Peril = iota + 1
	Earthquake
	Snow
)

var perilNames = names[Peril]{
	"", "wind_flood", "earthquake", "snow",
}

// Perils returns all perils, in order.
func Perils() []Peril { return perilNames.all() }

func (p Peril) String() string { return perilNames.of(p) }

// MarshalText writes the name used in files and figures.
func (p Peril) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (p *Peril) UnmarshalText(text []byte) error { return perilNames.parse(text, p) }

// Label returns the code of its name in each language.
func (p Peril) Label() Code { return Code("peril." + p.String()) }

// PerilSet is the perils that a policy or treaty covers. The empty set stands
// for a blank in the file, and covers every peril.
type PerilSet uint8

// With returns the set with p named too.
func (s PerilSet) With(p Peril) PerilSet { return s | 1<<p }

// Covers reports whether the set names p, or is blank.
func (s PerilSet) Covers(p Peril) bool { return s == 0 || s&(1<<p) != 0 }

// String joins the perils named with ";".
func (s PerilSet) String() string {
	var named []string
	for _, p := range Perils() {
		if s != 0 && s.Covers(p) {
			named = append(named, p.String())
		}
	}
	return strings.Join(named, ";")
}

// MarshalText writes s as String does.
func (s PerilSet) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (s *PerilSet) UnmarshalText(text []byte) error {
	*s = 0
	for name := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		var p Peril
		if err := p.UnmarshalText(name); err != nil {
			return err
		}
		*s = s.With(p)
	}
	return nil
}
