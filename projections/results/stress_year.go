package results

import (
	"maps"
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/domain/solvency"
)

// stressYear records the stresses in which two things go wrong in one year, and the reverse question.
func (d *day) stressYear() {
	typhoon := d.sheet.Term(stressFigures.Name("typhoon70", "loss"))
	d.stressSecond("two_typhoons", typhoon.Plus(typhoon), func(s *catastrophe.Season) catastrophe.Blow { return s.Typhoon(70) })
	d.stressSecond("typhoon_earthquake", typhoon.Plus(d.earthquakeRisk()), (*catastrophe.Season).Kanto)
	if len(d.modelled.Treaties) > 0 {
		d.stressFailure("reinsurer", figure.Int(0), catastrophe.Blow{Net: figure.Int(0)})
		d.stressFailure("typhoon_reinsurer", typhoon, d.losses.NewSeason().Typhoon(70))
	}
	if d.economic != nil && d.results.Basis == EconomicValue {
		d.reverse(EconomicValue, d.economic)
	}
	if d.showsStandard() {
		d.reverse(Standard200, d.standard)
	}
}

// stressSecond records a 70-year typhoon and a second event. apart is their two losses, each as the first of its year.
// Only gross runs can tell what the typhoon does to the second's cover, and without them the row says so.
func (d *day) stressSecond(scenario string, apart figure.Term, second func(*catastrophe.Season) catastrophe.Blow) {
	season := d.losses.NewSeason()
	first := season.Typhoon(70)
	change := second(season).Net.Minus(second(d.losses.NewSeason()).Net)
	label := domain.Code("figure.scenario." + scenario)
	if first.Net.Known() && change.Known() {
		apart = apart.Plus(d.sheet.Yen(stressFigures.Name(scenario, "cover_spent"), change))
	} else if apart.Known() {
		label += "_apart"
	}
	d.recordStress(scenario, domain.Say(label), apart)
}

// stressFailure records a loss after which one reinsurer pays nothing more: neither what it
// owes, nor its share of the blow. The one that fails is the one whose failure costs most.
func (d *day) stressFailure(scenario string, loss figure.Term, blow catastrophe.Blow) {
	label := domain.Code("figure.scenario." + scenario)
	switch {
	case len(d.panels) == 0:
		d.recordStress(scenario, domain.Say(label), figure.Missing(domain.Say("reinsurance.none_named")))
		return
	case !blow.Net.Known():
		d.recordStress(scenario, domain.Say(label), blow.Net)
		return
	}
	stakes := d.stakes(blow)
	largest, lost := "", figure.Int(0)
	for _, name := range slices.Sorted(maps.Keys(stakes)) {
		if stake := figure.Sum(stakes[name]...); stake.Above(lost).Holds() {
			largest, lost = name, stake
		}
	}
	named := domain.Say(label+"_named", domain.Text("name", largest))
	switch largest {
	case "":
		named = domain.Say(label)
	case reinsurance.Unnamed:
		named = domain.Say(label + "_unnamed")
	}
	lost = d.sheet.Yen(stressFigures.Name(scenario, "unrecovered"), lost)
	if isPositive(loss) || !loss.Known() {
		lost = loss.Plus(lost)
	}
	d.recordStress(scenario, named, lost)
}

// stakes returns, by reinsurer, what it owes and its shares of a blow. All that is not named counts as one reinsurer.
func (d *day) stakes(blow catastrophe.Blow) map[string][]figure.Term {
	stakes := map[string][]figure.Term{}
	for _, r := range d.results.Reinsurers {
		if owed := d.sheet.Term(r.Stem.Figure("owed")); isPositive(owed) {
			stakes[r.Reinsurer] = append(stakes[r.Reinsurer], owed)
		}
	}
	for _, r := range blow.Recoveries {
		shareAmong(d.panels.Of(r.Treaty.Treaty), r.Amount, stakes)
	}
	return stakes
}

// reverse records the loss that would bring a ratio down to each threshold, and how rare such a loss is.
// The runs' losses are first raised by what the other stresses add to them: an entered risk, and the household share.
func (d *day) reverse(basis Basis, measure *solvency.Measure) {
	beyondRun := func(stressed, modelled figure.Term) figure.Term {
		return figure.Max(stressed.Minus(modelled), figure.Int(0)).Or(figure.Int(0))
	}
	wind, quake := beyondRun(d.typhoon(70), d.losses.Typhoon(70)), beyondRun(d.earthquakeRisk(), d.losses.Kanto())
	for _, threshold := range measure.Thresholds() {
		scenario := string(basis) + "_category" + strconv.Itoa(threshold.Category)
		its := Stem(stressFigures.Name(scenario))
		d.results.Thresholds = append(d.results.Thresholds, Stress{domain.Say(domain.Code("figure.scenario." + scenario)), its})
		d.sheet.Percent(its.Figure("threshold"), threshold.Ratio)
		loss := d.sheet.Yen(its.Figure("loss"), threshold.Loss)
		record := func(event string, of domain.Peril, measure curve.Measure, added figure.Term) {
			modelled := loss
			if isPositive(added) {
				modelled = loss.Minus(added)
			}
			if years, beyond := d.losses.PeriodOf(of, measure, modelled); beyond {
				d.sheet.Count(its.Figure(event+"_beyond"), years)
			} else {
				d.sheet.Count(its.Figure(event+"_years"), years)
			}
		}
		record("typhoon", domain.WindFlood, curve.OEP, wind)
		record("season", domain.WindFlood, curve.AEP, wind)
		record("earthquake", domain.Earthquake, curve.OEP, quake)
	}
}

// withOtherLines adds what an earthquake's shocks would cost the other lines again, net of the cover ahead.
func (d *day) withOtherLines(loss figure.Term, shocks []burden.Shock) figure.Term {
	season := d.losses.NewSeason()
	for _, shock := range shocks {
		gross := map[domain.Line]figure.Term{}
		for _, line := range domain.Lines() {
			if line != domain.HouseholdQuake {
				gross[line] = d.grossIncurred(figure.Rows{Disaster: shock.Disaster.Disaster, Line: line})
			}
		}
		loss = loss.Plus(season.Earthquake(gross).Net)
	}
	return loss
}
