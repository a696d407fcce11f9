package finding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Inputs names what the finding concerns, from its message's arguments: a financial item
// as "capital" or "net_premiums_written.fire", and anything else as "run:12" or "treaty:XL1".
func (f Finding) Inputs() []string {
	inputs := []string{}
	for _, arg := range f.Args {
		switch arg.Name {
		case "item":
			inputs = append(inputs, strings.TrimSuffix(arg.Value+"."+f.arg("line"), "."))
		case "items", "inputs":
			inputs = append(inputs, strings.Split(arg.Value, ", ")...)
		case "run", "treaty", "disaster", "policy", "claim", "rule", "import":
			if !arg.Worded {
				inputs = append(inputs, arg.Name+":"+arg.Value)
			}
		}
	}
	for _, item := range concerns[f.Code] {
		inputs = append(inputs, strings.TrimSuffix(item+"."+f.arg("line"), "."))
	}
	if f.Place.File != "" {
		inputs = append(inputs, "file:"+f.Place.File)
	}
	return inputs
}

func (f Finding) arg(name string) string {
	for _, arg := range f.Args {
		if arg.Name == name {
			return arg.Value
		}
	}
	return ""
}

// concerns gives the inputs of the findings whose messages have no argument that names them.
var concerns = map[domain.Code][]string{
	"calc.claims_differ":          {"net_claims_paid", "claims"},
	"calc.household_not_assessed": {"reserve_opening.household_quake"},
	"calc.line_without_premiums":  {"net_premiums_written"},
	"calc.no_claims":              {"net_claims_paid", "claims"},
	"calc.no_company_share":       {"retrocession"},
	"calc.no_earthquake_risk":     {"risk_earthquake"},
	"calc.no_filed_rate":          {"reserve_rate"},
	"calc.no_plan":                {"reserve_plan_years"},
	"calc.no_reserve":             {"reserve_opening", "catastrophe_reserve"},
	"calc.no_retained_earnings":   {"retained_earnings"},
	"calc.no_treaty_b":            {"retrocession"},
	"calc.opening_differs":        {"reserve_opening"},
	"calc.opening_not_brought":    {"reserve_opening"},
	"calc.outside_limits":         {"exposures"},
	"calc.plan_ended":             {"reserve_plan_years"},
	"calc.run_exposure_moved":     {"exposures"},
	"calc.tax_effect_above_law":   {"esr_tax_effect"},
	"calc.treaties_expired":       {"treaties"},
	"calc.unearned_short":         {"unearned_premium", "fire_expenses", "fire_ordinary_claims", "net_earned_premium.fire"},
	"calc.unknown_policies":       {"claims", "exposures"},
}

// subject is what a finding says, apart from its amounts and dates.
func (f Finding) subject() string {
	words := slices.DeleteFunc(slices.Clone(f.Args), func(arg domain.Arg) bool { return !arg.Worded && arg.Name != "category" })
	return fmt.Sprint(f.Code, f.Inputs(), words)
}

// IsAmong reports whether one of the messages says the same of the same inputs, whatever its amounts and dates.
func (f Finding) IsAmong(messages []domain.Message) bool {
	return slices.ContainsFunc(messages, func(m domain.Message) bool {
		return m.Code == f.Code && Finding{Message: m}.subject() == f.subject()
	})
}
