package plausible

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// amount is something that a check compares, and the inputs that it comes from.
type amount struct {
	figure.Term
	label domain.Code
	// line is 0 for an amount of the whole company.
	line   domain.Line
	inputs []string
}

func (a amount) key() string { return fmt.Sprint(a.label, a.line) }

// measure finds some amounts. It leaves out those that are not known.
type measure func(*Company) []amount

func known(amounts ...amount) []amount {
	return slices.DeleteFunc(amounts, func(a amount) bool { return !a.Known() })
}

// partner returns the amount to set a against: that of its line, or else the company's.
func partner(a amount, among []amount) amount {
	for _, other := range among {
		if other.line == a.line || other.line == 0 {
			return other
		}
	}
	return amount{}
}

// nameOf names an input as the figure input.NAME does.
func nameOf(item domain.Item, line domain.Line) string {
	if line == 0 {
		return string(item)
	}
	return string(item) + "." + line.String()
}

// names returns the run as inputs. One that is only being tried has no id yet.
func (r Run) names() (names []string) {
	for _, id := range r.IDs {
		names = append(names, strings.TrimSuffix(fmt.Sprintf("run:%d", id), ":0"))
	}
	return names
}

// entry reads an item without making it a figure.
func (c *Company) entry(item domain.Item, line domain.Line) amount {
	found, ok := c.Entered.Entry(item, line)
	if !ok {
		return amount{}
	}
	spec, _ := items.Find(item)
	return amount{figure.Exact(found.Value), spec.Label(), line, []string{nameOf(item, line)}}
}

// derived reads a figure.
func (c *Company) derived(name string, label domain.Code, inputs ...string) amount {
	return amount{Term: c.Sheet.Term(figure.Name(name)), label: label, inputs: inputs}
}

// atAnnualPace scales an amount for the fiscal year to a date up to the whole year.
func atAnnualPace(toDate figure.Term, on domain.Date) figure.Term {
	_, month, day := on.Time().Date()
	whole, days := int64(month+12-time.April)%12, int64(on.MonthEnd(0).Time().Day())
	return toDate.Times(figure.Exact(domain.Fraction(12*days, whole*days+int64(day))))
}

func entered(some ...domain.Item) measure {
	return func(c *Company) (all []amount) {
		for _, item := range some {
			all = append(all, c.entry(item, 0))
		}
		return known(all...)
	}
}

// priced are the lines whose claims premiums should cover. Those of household earthquake are pooled over centuries.
var priced = slices.DeleteFunc(domain.Lines(), func(line domain.Line) bool { return line == domain.HouseholdQuake })

func eachLine(of func(*Company, domain.Line) amount) measure {
	return func(c *Company) (all []amount) {
		for _, line := range priced {
			a := of(c, line)
			a.line = line
			all = append(all, a)
		}
		return known(all...)
	}
}

func byLine(item domain.Item) measure {
	return eachLine(func(c *Company, line domain.Line) amount { return c.entry(item, line) })
}

func annual(item domain.Item) measure {
	return func(c *Company) []amount { return known(c.annualised(c.entry(item, 0))) }
}

func (c *Company) annualised(a amount) amount {
	if a.Known() {
		a.Term, a.label = atAnnualPace(a.Term, c.AsOf), "check.annual_premiums"
	}
	return a
}

var linePremiums = eachLine(func(c *Company, line domain.Line) amount {
	return c.annualised(c.entry(items.NetPremiumsWritten, line))
})

func premiums(c *Company) []amount {
	total := amount{label: "check.annual_premiums"}
	for _, a := range linePremiums(c) {
		total.Term, total.inputs = total.Or(zero).Plus(a.Term), append(total.inputs, a.inputs...)
	}
	return known(total)
}

func firePremiums(c *Company) []amount {
	fire := c.annualised(c.entry(items.NetPremiumsWritten, domain.Fire))
	fire.line, fire.label = 0, "check.annual_fire_premiums"
	return known(fire)
}

// capital is the margin's first line. JER's is nominal, so its reserve counts too.
func capital(c *Company) []amount {
	own := c.entry(items.Capital, 0)
	if reserve := c.Sheet.Term("solvency.margin.catastrophe_reserve"); c.Entered.Is(items.IsJER) && own.Known() {
		own.Term, own.label = own.Plus(reserve.Or(zero)), "check.capital_and_reserve"
		own.inputs = append(own.inputs, nameOf(items.ReserveOpening, domain.HouseholdQuake), string(items.CatastropheReserve))
	}
	return known(own)
}

// isMaterial reports whether an amount is at least check.material of capital, or capital is not known.
func (c *Company) isMaterial(t figure.Term) bool {
	return !size(t).Below(c.threshold("material").Times(partner(amount{}, capital(c)).Term)).Holds()
}

func margin(c *Company) []amount {
	return known(c.derived("solvency.margin", "check.margin", string(items.Capital)))
}

// assetRisk is R4, entered whole or in parts.
func assetRisk(c *Company) []amount {
	if c.Entered.Has(items.RiskAsset) {
		return entered(items.RiskAsset)(c)
	}
	spec, _ := items.Find(items.RiskAsset)
	total := c.derived("solvency.r4", spec.Label())
	for _, part := range entered(items.RiskPrice, items.RiskCredit, items.RiskSubsidiary, items.RiskDerivative,
		items.RiskCreditSpread, items.RiskReinsurance, items.RiskOtherAsset)(c) {
		total.inputs = append(total.inputs, part.inputs...)
	}
	return known(total)
}

// otherAmounts are all that are entered for the whole company.
func otherAmounts(c *Company) (all []amount) {
	for _, spec := range items.All() {
		if spec.Kind == items.Amount && spec.Lines == items.NoLine && spec.Name != items.Capital && spec.Name != items.RetainedEarnings {
			all = append(all, c.entry(spec.Name, 0))
		}
	}
	return known(all...)
}

// claimRows is a line's net claims paid, unless a total is entered in place of the rows.
var claimRows = eachLine(func(c *Company, line domain.Line) amount {
	if c.Entered.Has(items.NetClaimsPaid, line) {
		return amount{}
	}
	spec, _ := items.Find(items.NetClaimsPaid)
	return c.derived("claims.line."+line.String()+".net_paid", spec.Label(), "claims:"+line.String())
})

// materialClaims leaves out the small lines, in which one claim can be many years' premiums.
func materialClaims(c *Company) []amount {
	all := append(byLine(items.NetClaimsPaid)(c), claimRows(c)...)
	return slices.DeleteFunc(all, func(a amount) bool { return !c.isMaterial(a.Term) })
}

// ofGroup is a figure of each reserve group, which is named after its first line.
func ofGroup(part string, label domain.Code, item domain.Item) measure {
	return eachLine(func(c *Company, line domain.Line) amount {
		return c.derived("reserve."+line.String()+"."+part, label, nameOf(item, line))
	})
}

var (
	openingReserve = ofGroup("opening", "check.opening_reserve", items.ReserveOpening)
	closingReserve = ofGroup("closing", "check.closing_reserve", items.ReserveOpening)
)

func groupPremiums(c *Company) []amount {
	all := ofGroup("premiums", "", items.NetPremiumsWritten)(c)
	document := c.Sheet.Document()
	for i, group := range all {
		recorded, _ := document.Figure(figure.Name("reserve." + group.line.String() + ".premiums"))
		group.inputs = nil
		for _, used := range recorded.Uses {
			group.inputs = append(group.inputs, strings.TrimPrefix(string(used), "input."))
		}
		all[i] = c.annualised(group)
	}
	return all
}

func reserveCeiling(c *Company) []amount {
	all := ofGroup("ceiling", "check.ceiling", items.ReserveCapRatio)(c)
	for i, group := range all {
		all[i].inputs = nil
		if c.Entered.Has(items.ReserveCapRatio, group.line) {
			all[i].inputs = append(group.inputs, nameOf(items.NetPremiumsWritten, group.line))
		}
		if group.line == domain.Fire {
			all[i].inputs = append(all[i].inputs, c.netWindInputs()...)
		}
	}
	return all
}

func householdReserve(c *Company) []amount {
	input := nameOf(items.ReserveOpening, domain.HouseholdQuake)
	return known(c.derived("reserve.household_quake.opening", "check.household_reserve", input))
}

// grossWindLoss is the gross 70-year loss, or the net one of a run that has no other.
func grossWindLoss(c *Company) []amount {
	if gross := c.derived("limit70.gross", "check.gross_loss", c.Wind.names()...); gross.Known() {
		return known(gross)
	}
	return netWindLoss(c)
}

func netWindLoss(c *Company) []amount {
	return known(c.derived("limit70.net", "check.net_loss", c.netWindInputs()...))
}

func (c *Company) netWindInputs() []string {
	if c.Sheet.Term("limit70.ceded").Above(zero).Holds() {
		return append(c.Wind.names(), "treaties")
	}
	return c.Wind.names()
}

func windInsured(c *Company) []amount {
	return []amount{{Term: figure.Int(c.Wind.Insured), label: "check.wind_insured", inputs: []string{"exposures"}}}
}

func windFund(c *Company) []amount {
	return known(c.derived("run.wind_flood.fund", "check.wind_fund", c.Wind.names()...))
}

func expectedLosses(c *Company) []amount {
	return known(c.derived("run.wind_flood.mean", "check.wind_mean", c.Wind.names()...),
		c.derived("run.earthquake.mean", "check.earthquake_mean", c.Earthquake.names()...))
}

func earthquakeLoss(c *Company) []amount {
	return known(c.derived("solvency.earthquake_model", "check.earthquake_loss", c.Earthquake.names()...))
}

// economicWindRisk and economicEarthquakeRisk are what the runs give the ESR, where an entered risk has taken their place.
func economicWindRisk(c *Company) []amount {
	return known(c.derived("esr.wind_flood.derived", "check.wind_risk", c.Wind.names()...))
}

func economicEarthquakeRisk(c *Company) []amount {
	return known(c.derived("esr.earthquake.derived", "check.earthquake_loss", c.Earthquake.names()...))
}

func kantoLoss(c *Company) []amount {
	return known(amount{Term: c.Earthquake.Kanto, label: "check.kanto_loss", inputs: append(c.Earthquake.names(), "kanto")})
}

func earthquakeTail(c *Company) []amount {
	return known(amount{Term: c.Earthquake.Tail, label: "check.earthquake_tail", inputs: c.Earthquake.names()})
}
