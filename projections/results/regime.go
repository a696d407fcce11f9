package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
)

// Deadlines returns what falls due for a base date, for the kind of company that the books say it then was.
func Deadlines(view *projections.View, asOf domain.Date) ([]rules.Deadline, error) {
	b, err := read(view, method.Version{})
	if err != nil {
		return nil, err
	}
	return b.rules.DeadlinesOf(b.on(asOf).kind(), asOf), nil
}

func (d *day) kind() items.Company {
	if !d.method.Has(method.Regime) {
		return items.Insurer
	}
	return d.entered.Company()
}

var (
	// windLines are wind and flood business whatever the books say of their perils.
	windLines = []domain.Line{domain.Fire, domain.Construction, domain.Movables}
	// exposedLines are so if they have cover in force against it.
	exposedLines = []domain.Line{domain.Motor, domain.Hull, domain.Aviation, domain.Cargo, domain.OtherLine}
)

// writes reports whether a line has cover, claims or premiums, or has had premiums this year.
func (d *day) writes(line domain.Line) bool {
	return d.hasBusiness(line) || slices.ContainsFunc(d.entered.History(items.NetPremiumsWritten, line), func(e items.Entry) bool {
		return e.Effective >= d.yearStart() && !e.Value.IsZero()
	})
}

func (d *day) writesWind() bool {
	return slices.ContainsFunc(windLines, d.writes) || slices.ContainsFunc(exposedLines, func(line domain.Line) bool {
		return d.total(figure.Rows{Measure: figure.Locations, To: d.asOf, Line: line, Peril: domain.WindFlood}) != 0
	})
}

// showsNoWind reports whether the books show business, none of which is wind and flood business.
func (d *day) showsNoWind() bool {
	return d.method.Has(method.Regime) && !d.writesWind() && slices.ContainsFunc(domain.Lines(), d.writes)
}

// needsWindRun reports whether a filing needs a wind and flood run. Books that show no
// business at all need one, unless they have the risk that it would give.
func (d *day) needsWindRun() bool {
	switch {
	case !d.method.Has(method.Regime):
		return true
	case !d.kind().Licensed() || d.showsNoWind():
		return false
	}
	inPlaceOfRun := []domain.Item{items.RiskWindFlood, items.RiskCatastrophe, items.ESRWindFlood, items.ESRCatastrophe}
	return d.writesWind() || !slices.ContainsFunc(inPlaceOfRun, func(item domain.Item) bool { return d.entered.Has(item) })
}

func (d *day) takesWindAsNil() bool {
	return d.showsNoWind() && d.choice(domain.WindFlood).Run.Event == nil
}

// orNoWind returns a loss from the wind and flood run, or nil for a company that has neither a run nor such business.
func (d *day) orNoWind(loss figure.Term) figure.Term {
	if d.takesWindAsNil() {
		return figure.Int(0)
	}
	return loss
}

// checkNoWind says so if a wind and flood risk was taken as nil, and no total was entered over it.
func (d *day) checkNoWind(risk figure.Term, item, total domain.Item) {
	if !risk.Known() || !d.takesWindAsNil() || d.entered.Has(item) || d.entered.Has(total) {
		return
	}
	if slices.ContainsFunc(exposedLines, d.writes) {
		d.sheet.Warn(domain.Say("calc.wind_taken_as_nil", domain.Text("item", item), domain.Value("date", d.asOf)))
	} else {
		d.sheet.Warn(domain.Say("calc.no_wind_business"))
	}
}

// showsStandard reports whether the figures have the 200% standard, which they lack once it is repealed and no longer entered.
func (d *day) showsStandard() bool {
	return !d.method.Has(method.Regime) || d.results.Basis == Standard200 || d.entered.Has(items.Capital)
}

// earthquakeRisk is the earthquake of R6, even for a company whose figures have no R6.
func (d *day) earthquakeRisk() figure.Term {
	if d.showsStandard() && d.kind().Licensed() {
		return d.sheet.Term("solvency.earthquake")
	}
	return d.entered.Get(items.RiskEarthquake).Or(d.losses.Kanto().Plus(d.sheet.Term("burden.greatest.company").Or(figure.Int(0))))
}
