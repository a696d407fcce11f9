package domain

// Grade is the assessed degree of a household earthquake loss.
type Grade uint8

// The loss grades. Their numbers are stored in books.
const (
	TotalLoss     Grade = iota + 1 // 全損
	LargeHalfLoss                  // 大半損
	SmallHalfLoss                  // 小半損
	HalfLoss                       // 半損, on contracts from before 2017
	PartialLoss                    // 一部損
)

var gradeNames = names[Grade]{
	"", "total", "large_half", "small_half", "half", "partial",
}

// Grades returns all loss grades, in order.
func Grades() []Grade { return gradeNames.all() }

func (g Grade) String() string { return gradeNames.of(g) }

// MarshalText writes the name used in files and figures.
func (g Grade) MarshalText() ([]byte, error) { return []byte(g.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (g *Grade) UnmarshalText(text []byte) error { return gradeNames.parse(text, g) }

// Label returns the code of its name in each language.
func (g Grade) Label() Code { return Code("grade." + g.String()) }
