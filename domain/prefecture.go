package domain

// Prefecture is a JIS X 0401 prefecture number, 1 to 47, or 0 if unknown.
type Prefecture uint8

var prefectureNames = names[Prefecture]{
	"", "hokkaido", "aomori", "iwate", "miyagi", "akita", "yamagata", "fukushima",
	"ibaraki", "tochigi", "gunma", "saitama", "chiba", "tokyo", "kanagawa", "niigata",
	"toyama", "ishikawa", "fukui", "yamanashi", "nagano", "gifu", "shizuoka", "aichi",
	"mie", "shiga", "kyoto", "osaka", "hyogo", "nara", "wakayama", "tottori",
	"shimane", "okayama", "hiroshima", "yamaguchi", "tokushima", "kagawa", "ehime", "kochi",
	"fukuoka", "saga", "nagasaki", "kumamoto", "oita", "miyazaki", "kagoshima", "okinawa",
}

// Prefectures returns all prefectures, in order.
func Prefectures() []Prefecture { return prefectureNames.all() }

func (p Prefecture) String() string { return prefectureNames.of(p) }

// MarshalText writes the name used in files and figures.
func (p Prefecture) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (p *Prefecture) UnmarshalText(text []byte) error { return prefectureNames.parse(text, p) }

// Label returns the code of its name in each language.
func (p Prefecture) Label() Code { return Code("prefecture." + p.String()) }
