package results

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

var (
	stressFigures      = figure.Declare("stress.{figure.scenario}.{part}", "figure.stress")
	stressQuakeFigures = figure.Declare("burden.{figure.case}.{part}", "figure.burden", "stress")
)

// stress records solvency just after each of some disasters.
func (d *day) stress(earthquake string, claims *domain.Yen) error {
	label, loss, err := d.stressEarthquake(earthquake, claims)
	if err != nil {
		return err
	}
	typhoon := method.Pick(d.method, method.StressLoss, d.typhoon, d.losses.Typhoon)
	d.recordStress("typhoon70", domain.Say("figure.scenario.typhoon70"), typhoon(70))
	d.recordStress("typhoon200", domain.Say("figure.scenario.typhoon200"), typhoon(200))
	d.recordStress("earthquake", label, loss)
	if d.method.Has(method.StressYear) {
		d.stressYear()
	}
	return nil
}

// typhoon is the net loss with a return period of 70 years or more. An entered risk is the 70-year
// loss, as it is in R6. A rarer loss is then the run's, raised by whatever that risk adds to the run's 70-year loss.
func (d *day) typhoon(years int) figure.Term {
	entered := d.entered.Get(items.RiskWindFlood)
	switch {
	case !entered.Known():
		return d.losses.Typhoon(years)
	case years == 70:
		return entered
	}
	return d.losses.Typhoon(years).Plus(figure.Max(entered.Minus(d.losses.Typhoon(70)), figure.Int(0)))
}

func (d *day) recordStress(scenario string, label domain.Message, loss figure.Term) {
	its := Stem(stressFigures.Name(scenario))
	d.results.Stress = append(d.results.Stress, Stress{label, its})
	loss = d.sheet.Yen(its.Figure("loss"), loss)
	after := d.standard.After(loss)
	if d.showsStandard() {
		d.sheet.Yen(its.Figure("margin"), after.Capital())
		d.sheet.Count(its.Figure("category"), after.Category(d.sheet.Percent(its.Figure("ratio"), after.Ratio())))
	}
	if d.economic != nil {
		after = d.economic.After(loss)
		d.sheet.Count(its.Figure("esr_category"), after.Category(d.sheet.Percent(its.Figure("esr_ratio"), after.Ratio())))
	}
}

// stressEarthquake returns the company's net loss from the earthquake chosen.
// One from the books comes again under today's scheme and treaty B, and brings
// the company's other lines the claims that it brought before.
func (d *day) stressEarthquake(chosen string, amount *domain.Yen) (label domain.Message, loss figure.Term, err error) {
	if chosen == "" {
		return domain.Say("figure.scenario.earthquake_risk"), d.earthquakeRisk(), nil
	}
	companyShare := func(claims figure.Term) figure.Term {
		share := d.market().Share(burden.Loss{Stem: stressQuakeFigures.Name("stress"), Day: d.asOf, Claims: claims})[0].Company
		d.checkShares(d.asOf, share)
		return share
	}
	for _, quake := range d.earthquakes() {
		if !includes(quake, chosen) {
			continue
		}
		loss = companyShare(d.market().Claims(quake, d.marketClaims))
		loss = method.Pick(d.method, method.StressYear, d.withOtherLines, d.withOtherLines1)(loss, quake)
		return domain.Say("figure.scenario.earthquake_again", domain.Text("name", cmp.Or(quake[0].Name, chosen))), loss, nil
	}
	if amount == nil || *amount < 0 {
		return label, loss, domain.Fail(domain.NotFound, "calc.no_such_earthquake",
			domain.Text("value", chosen), domain.Value("date", d.asOf))
	}
	scenario := method.Pick[domain.Code](d.method, method.StressLoss, "figure.scenario.household_of", "figure.scenario.earthquake_of")
	return domain.Say(scenario, domain.Count("amount", *amount)), companyShare(figure.Int(*amount)), nil
}
