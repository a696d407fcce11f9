package table

import "strings"

// Column declares a column. Headers match its names whatever their case, width,
// spacing and punctuation, and may add a unit, as in 金額(千円).
type Column struct {
	Name string
	// Aliases are its other names, the usual Japanese one first.
	Aliases []string
	// Fallbacks are vaguer names, which count only if the file has none of the others.
	Fallbacks []string
	// Required columns must be present, and a getter refuses their blank cells.
	Required bool
	// Amount marks a column that a template formats as numbers.
	Amount bool
	// Bound marks a date that begins or ends a period.
	Bound Bound
}

// Bound is an end of a period. It settles which day 24:00 falls in, and lets an optional End be left open.
type Bound int

// The two ends of a period.
const (
	Start Bound = iota + 1
	End
)

// Optional declares a column. Spaces part its other names, and any after a | are fallbacks.
func Optional(name string, names ...string) Column {
	aliases, fallbacks, _ := strings.Cut(strings.Join(names, " "), "|")
	return Column{Name: name, Aliases: strings.Fields(aliases), Fallbacks: strings.Fields(fallbacks)}
}

// Required is Optional for a column that a file must have.
func Required(name string, names ...string) Column {
	column := Optional(name, names...)
	column.Required = true
	return column
}

// InYen returns c marked as an amount.
func (c Column) InYen() Column {
	c.Amount = true
	return c
}
