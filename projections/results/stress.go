package results

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
)

var (
	stressFigures      = figure.Declare("stress.{figure.scenario}.{part}", "figure.stress")
	stressQuakeFigures = figure.Declare("burden.{figure.case}.{part}", "figure.burden", "stress")
)

// stress records solvency just after each of three disasters.
func (d *day) stress(earthquake string, claims *domain.Yen) error {
	label, loss, err := d.stressEarthquake(earthquake, claims)
	if err != nil {
		return err
	}
	d.recordStress("typhoon70", domain.Say("figure.scenario.typhoon70"), d.losses.Typhoon(70))
	d.recordStress("typhoon200", domain.Say("figure.scenario.typhoon200"), d.losses.Typhoon(200))
	d.recordStress("earthquake", label, loss)
	return nil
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
// One from the books comes again under today's scheme and treaty B, and costs
// the company's other lines what it cost them before.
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
		for _, shock := range quake {
			own := figure.Rows{Disaster: shock.Disaster.Disaster, ExceptLine: domain.HouseholdQuake}
			loss = loss.Plus(d.sum(upTo(d.asOf, figure.NetPaid, own))).Plus(d.sum(upTo(d.asOf, figure.Outstanding, own)))
		}
		return domain.Say("figure.scenario.earthquake_again", domain.Text("name", cmp.Or(quake[0].Name, chosen))), loss, nil
	}
	if amount == nil || *amount < 0 {
		return label, loss, domain.Fail(domain.NotFound, "calc.no_such_earthquake",
			domain.Text("value", chosen), domain.Value("date", d.asOf))
	}
	return domain.Say("figure.scenario.earthquake_of", domain.Count("amount", *amount)), companyShare(figure.Int(*amount)), nil
}
