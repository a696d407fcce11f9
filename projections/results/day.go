package results

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reinsurance"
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

	publication        *publication
	closings           map[figure.Name]domain.Yen
	derived            bool
	losses             *catastrophe.Company
	reserve            *reserve.Outcome
	standard, economic *solvency.Measure
	// cessions are by whether recoveries are salvage.
	cessions map[bool]*reinsurance.Ceded
	accounts []*treatyAccount
}

func (b *books) on(asOf domain.Date) *day {
	if b.days[asOf] == nil {
		d := &day{books: b, asOf: asOf, sheet: new(figure.Sheet)}
		d.entered = items.On(d.sheet, asOf, b.entries)
		d.losses = &catastrophe.Company{
			Sheet: d.sheet, AsOf: asOf, Rules: b.rules, Entered: d.entered, Books: &b.modelled, RunInUse: d.runInUse, Method: b.method,
			Used: d.usedOf,
		}
		b.days[asOf] = d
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
	d.losses.RunOptional = !d.needsWindRun()
	d.losses.Record()
	d.rollReserve()
	d.recordSolvency(d.recordBurden())
}

// rollReserve records the reserve, and only what it rests on.
func (d *day) rollReserve() *reserve.Outcome {
	if d.reserve != nil {
		return d.reserve
	}
	year := reserve.Year{
		Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, Limit: d.losses.FireLoss70(), Fund: d.losses.Fund(),
		HasBusiness: d.hasBusiness, NetClaimsPaid: d.netClaimsPaid, LastClosing: d.lastClosing, Reconcile: d.filed,
		QuakeClaims: d.quakeClaims, Kind: d.kind(), Method: d.method,
	}
	if !d.derived {
		d.losses.Release() // an earlier year needs its losses no more
	}
	d.reserve = new(year.Roll())
	d.results.Plan = d.reserve.Plan
	for _, group := range d.reserve.Groups {
		d.results.Groups = append(d.results.Groups, group.String())
	}
	return d.reserve
}

// hasBusiness reports whether a line has cover in force, or claims paid this
// year or outstanding.
func (d *day) hasBusiness(line domain.Line) bool {
	return d.total(figure.Rows{Measure: figure.Locations, To: d.asOf, Line: line}) != 0 || d.hasClaims(figure.Rows{Line: line})
}

// recordSolvency records both measures. household is the company's greatest
// liability for household earthquake claims.
func (d *day) recordSolvency(household figure.Term) {
	company := &solvency.Company{
		Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, HasBusiness: d.hasBusiness, Kind: d.kind(), Method: d.method,
	}
	d.standard = new(company.Standard(solvency.Catastrophes{
		Reserve: d.reserve.InMargin, WindFlood: d.orNoWind(d.losses.Loss70()), Earthquake: d.losses.Kanto(), Household: household,
	}))
	d.checkNoWind(d.sheet.Term("solvency.wind_flood"), items.RiskWindFlood, items.RiskCatastrophe)
	d.results.JER = d.entered.Is(items.IsJER)
	d.results.Basis = Standard200
	if company.OnEconomicValue() {
		d.results.Basis = EconomicValue
	} else if !company.Kind.Licensed() || !d.rules.Is("esr.in_force", d.asOf) || !d.entered.Has(items.ESREligibleCapital) {
		return
	}
	if d.choice(domain.Snow).Run.Event != nil && !d.entered.Has(items.ESRSnow) && !d.entered.Has(items.ESRCatastrophe) {
		d.sheet.Warn(domain.Say("calc.snow_run_unused", domain.Value("date", d.asOf)))
	}
	windFlood := d.losses.AnnualLoss(domain.WindFlood, items.ESRWindFlood)
	windFlood.Tail, windFlood.Mean = d.orNoWind(windFlood.Tail), d.orNoWind(windFlood.Mean)
	earthquake := d.losses.AnnualLoss(domain.Earthquake, items.ESREarthquake)
	d.economic = new(company.EconomicValue(windFlood, earthquake))
	d.checkNoWind(d.sheet.Term("esr.wind_flood"), items.ESRWindFlood, items.ESRCatastrophe)
}
