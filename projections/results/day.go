package results

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reserve"
	"github.com/isewan/isewan/domain/solvency"
)

// day is the derivation for one base date.
type day struct {
	*books
	asOf    domain.Date
	sheet   *figure.Sheet
	entered *items.Entries
	results Results
	// filed marks the date asked for. The others serve it as the prior quarter
	// or an earlier year, and skip what only a reader of their own would want.
	filed bool
	// compared marks the quarter-end that is shown beside it.
	compared bool

	derived            bool
	perils             map[domain.Peril]*peril
	reserve            *reserve.Outcome
	standard, economic *solvency.Measure
}

func (b *books) on(asOf domain.Date) *day {
	if b.days[asOf] == nil {
		sheet := new(figure.Sheet)
		b.days[asOf] = &day{books: b, asOf: asOf, sheet: sheet, entered: items.On(sheet, asOf, b.entries), perils: map[domain.Peril]*peril{}}
	}
	return b.days[asOf]
}

func (d *day) rule(id domain.RuleID) figure.Term { return d.rules.Term(id, d.asOf) }

func (d *day) yearStart() domain.Date { return d.asOf.FiscalYear().Start() }

// derive records every figure of the date, once.
func (d *day) derive() {
	if d.derived {
		return
	}
	d.derived = true
	d.recordExposure()
	d.recordClaims()
	d.recordLimit()
	d.rollReserve()
	d.recordSolvency(d.recordBurden())
}

// rollReserve records the reserve, and only what it rests on.
func (d *day) rollReserve() *reserve.Outcome {
	if d.reserve != nil {
		return d.reserve
	}
	year := reserve.Year{
		Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, Limit: d.limit(), Fund: d.fund(),
		HasBusiness: d.hasBusiness, NetClaimsPaid: d.netClaimsPaid, LastClosing: d.lastClosing, Reconcile: d.filed,
	}
	if !d.derived {
		clear(d.perils) // an earlier year needs its losses no more
	}
	outcome := year.Roll()
	d.reserve, d.results.Plan = &outcome, outcome.Plan
	for _, group := range outcome.Groups {
		d.results.Groups = append(d.results.Groups, group.String())
	}
	return d.reserve
}

// lastClosing brings a closing balance from the end of the year before, with
// all that it rests on. A year whose premiums were not entered at its end was
// never closed, which also bounds how far back this looks.
func (d *day) lastClosing(name figure.Name) figure.Term {
	end, premiums := d.yearStart()-1, items.NetPremiumsWritten
	if name == "reserve.household_quake.closing" {
		premiums = items.QuakePurePremium
	}
	if !slices.ContainsFunc(d.entries, func(e items.Entry) bool { return e.Effective == end && e.Item == premiums }) {
		return figure.Term{}
	}
	last := d.on(end)
	if slices.Contains(last.rollReserve().RunOff, name) {
		return figure.Int(0)
	}
	return d.sheet.Bring(last.sheet, name, func(theirs figure.Name) figure.Name {
		if earlierYear.MatchString(string(theirs)) {
			return theirs
		}
		return figure.Name(fmt.Sprintf("fy%d.%s", end.FiscalYear(), theirs))
	})
}

// hasBusiness reports whether a line has cover in force, or claims paid this
// year or outstanding.
func (d *day) hasBusiness(line domain.Line) bool {
	return d.total(figure.Rows{Measure: figure.Locations, To: d.asOf, Line: line}) != 0 || d.hasClaims(figure.Rows{Line: line})
}

// recordSolvency records both measures. household is the company's greatest
// liability for household earthquake claims.
func (d *day) recordSolvency(household figure.Term) {
	company := &solvency.Company{Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, HasBusiness: d.hasBusiness, Method: d.method}
	standard := company.Standard(solvency.Catastrophes{
		Reserve: d.reserve.InMargin, WindFlood: d.limit(), Earthquake: d.kantoLoss(), Household: household,
	})
	d.standard, d.results.Basis, d.results.JER = &standard, Standard200, d.entered.Is(items.IsJER)
	if company.OnEconomicValue() {
		d.results.Basis = EconomicValue
	} else if !d.rules.Is("esr.in_force", d.asOf) || !d.entered.Has(items.ESREligibleCapital) {
		return
	}
	if d.peril(domain.Snow) != nil && !d.entered.Has(items.ESRSnow) && !d.entered.Has(items.ESRCatastrophe) {
		d.sheet.Warn(domain.Say("calc.snow_run_unused", domain.Value("date", d.asOf)))
	}
	economic := company.EconomicValue(d.annualLoss(domain.WindFlood, items.ESRWindFlood), d.annualLoss(domain.Earthquake, items.ESREarthquake))
	d.economic = &economic
}

// kantoLoss is the net loss from a repeat of the 1923 earthquake, or the
// 200-year loss if the run has no such scenario.
func (d *day) kantoLoss() figure.Term {
	quake := d.peril(domain.Earthquake)
	switch {
	case quake == nil:
		return figure.Missing(domain.Say("calc.no_earthquake_risk", domain.Value("date", d.asOf)))
	case quake.Event.Kanto != nil:
		return d.sheet.Yen("solvency.earthquake_model", quake.netOf("net_kanto", *quake.Event.Kanto))
	}
	return d.sheet.Yen("solvency.earthquake_model", quake.netAt(curve.OEP, d.rule("solvency.quake_return_period")))
}

// annualLoss is what the ESR takes from a peril's run. Without one, it asks for a run or the item.
func (d *day) annualLoss(of domain.Peril, item domain.Item) solvency.AnnualLoss {
	p := d.peril(of)
	if p == nil {
		none := figure.Missing(domain.Say("calc.no_esr_run", domain.Word("peril", of.Label()), domain.Text("item", item), domain.Value("date", d.asOf)))
		return solvency.AnnualLoss{Tail: none, Mean: none}
	}
	return solvency.AnnualLoss{Tail: d.sheet.Yen(p.name("annual_tail"), p.netAt(curve.AEP, d.rule("esr.return_period"))), Mean: p.mean()}
}
