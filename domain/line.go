package domain

// Line is a line of business.
type Line uint8

// The lines of business. Their numbers are stored in books.
const (
	Fire Line = iota + 1
	HouseholdQuake
	Motor
	CALI // compulsory automobile liability insurance (自賠責)
	Accident
	Hull
	Aviation
	Cargo
	Liability
	OtherLine
	Construction
	Movables
	Care   // nursing care expenses (介護費用)
	Surety // guarantees of the surety bond business (保証証券業務に係る保証)
	Nuclear
	LifeReinsurance
)

var lineNames = names[Line]{
	"", "fire", "household_quake", "motor", "cali", "accident", "hull", "aviation",
	"cargo", "liability", "other", "construction", "movables", "care", "surety", "nuclear", "life_reinsurance",
}

// Lines returns all lines of business, in order.
func Lines() []Line { return lineNames.all() }

func (l Line) String() string { return lineNames.of(l) }

// MarshalText writes the name used in files and figures.
func (l Line) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (l *Line) UnmarshalText(text []byte) error { return lineNames.parse(text, l) }

// Label returns the code of its name in each language.
func (l Line) Label() Code { return Code("line." + l.String()) }
