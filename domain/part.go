package domain

// Part is one of the two parts of the peril WindFlood, which models and treaties may tell apart.
type Part uint8

// The parts. Their numbers are stored in books.
const (
	Wind Part = iota + 1
	Flood
)

var partNames = names[Part]{"", "wind", "flood"}

// Parts returns both parts, in order.
func Parts() []Part { return partNames.all() }

func (p Part) String() string { return partNames.of(p) }

// MarshalText writes the name used in files and figures.
func (p Part) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (p *Part) UnmarshalText(text []byte) error { return partNames.parse(text, p) }

// Label returns the code of its name in each language.
func (p Part) Label() Code { return Code("peril." + p.String()) }
