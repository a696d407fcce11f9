package figure

import (
	"encoding/json"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// Name names a figure, such as "solvency.ratio".
type Name string

// Unit says what a figure measures, and so where its value is cut.
type Unit string

// The units of a figure.
const (
	InYen     Unit = "yen"     // cut to whole yen
	InPercent Unit = "percent" // cut to one decimal
	AsCount   Unit = "count"   // a whole number
	AsFactor  Unit = "factor"  // cut to six decimals
)

// Figure is one value with its derivation.
type Figure struct {
	Name  Name        `json:"name"`
	Unit  Unit        `json:"unit"`
	Value json.Number `json:"value"`
	// Formula gives Value before cutting. It names figures and rules in braces.
	Formula string `json:"formula"`
	// Uses, Rules, Events and Rows are what the formula rests on directly.
	Uses   []Name       `json:"uses,omitempty"`
	Rules  []string     `json:"rules,omitempty"`
	Events []domain.Seq `json:"events,omitempty"`
	Rows   []Rows       `json:"rows,omitempty"`
	// Entered marks a value that was entered in place of a derived one. The
	// derived one, if there is one, is the figure Name + ".derived".
	Entered bool `json:"entered,omitempty"`
}

var reference = lazy.Regexp(`\{[^{}]*\}`)

// Expand returns the formula with each figure name or rule key replaced.
func (f Figure) Expand(replace func(nameOrKey string) string) string {
	return reference().ReplaceAllStringFunc(f.Formula, func(braced string) string { return replace(braced[1 : len(braced)-1]) })
}

// Rule is a rule as recorded in the log.
type Rule struct {
	domain.Rule
	Seq domain.Seq `json:"seq"`
}

// Key names the rule in formulas, such as "scheme.limit@2024-04-01".
func (r Rule) Key() string { return string(r.ID) + "@" + r.From.String() }

// Measure is what is summed over input rows.
type Measure string

// The measures of exposure rows in force on Rows.To.
const (
	SumInsured Measure = "sum_insured"
	Locations  Measure = "locations"
)

// The measures of claim rows: flows from Rows.From to Rows.To, and the balance on Rows.To.
const (
	NetPaid     Measure = "net_paid" // payments less recoveries
	Paid        Measure = "paid"
	Recovered   Measure = "recovered"
	Outstanding Measure = "outstanding"
	// ReinsuranceCash is cash from reinsurers, which is in no other measure.
	ReinsuranceCash Measure = "reinsurance_cash"
	// LeftOpen is the part of Outstanding that is on claims which are closed on another line. It cannot be narrowed.
	LeftOpen Measure = "left_open"
)

// Rows selects exposure or claim rows, too many to list in a derivation.
// A zero field selects everything.
type Rows struct {
	Measure    Measure           `json:"measure"`
	From       domain.Date       `json:"from,omitzero"`
	To         domain.Date       `json:"to"`
	Line       domain.Line       `json:"line,omitzero"`
	ExceptLine domain.Line       `json:"except_line,omitzero"`
	Peril      domain.Peril      `json:"peril,omitzero"` // exposures that cover it
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
	// NoPrefecture selects the exposures whose prefecture is unknown.
	NoPrefecture bool `json:"no_prefecture,omitempty"`
	// OutsideLimits selects household earthquake cover outside the legal limits.
	OutsideLimits bool         `json:"outside_limits,omitempty"`
	Disaster      string       `json:"disaster,omitempty"`
	Grade         domain.Grade `json:"grade,omitzero"`
	// Treaty and Reinsurer narrow ReinsuranceCash.
	Treaty    string `json:"treaty,omitempty"`
	Reinsurer string `json:"reinsurer,omitempty"`
}

// Absence is a figure that could not be derived.
type Absence struct {
	Name  Name             `json:"name"`
	Lacks []domain.Message `json:"lacks"`
}

// Document is every figure of one base date, each after those it uses.
type Document struct {
	Figures []Figure  `json:"figures"`
	Absent  []Absence `json:"absent,omitempty"`
	// Rules are the rules that the figures used.
	Rules []Rule `json:"rules,omitempty"`
	// Missing names the inputs whose lack blocks a filing.
	Missing  []domain.Message `json:"missing,omitempty"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// Figure returns the named figure, if it was derived.
func (d *Document) Figure(name Name) (Figure, bool) {
	i := slices.IndexFunc(d.Figures, func(f Figure) bool { return f.Name == name })
	if i < 0 {
		return Figure{}, false
	}
	return d.Figures[i], true
}

// Values is figures without their derivations: the "figures" object of JSON output.
type Values map[Name]json.Number

// Values returns the value of each figure.
func (d *Document) Values() Values {
	values := make(Values, len(d.Figures))
	for _, f := range d.Figures {
		values[f.Name] = f.Value
	}
	return values
}
