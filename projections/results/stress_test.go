package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// stressed is the insurer with a margin of 200 + 41.9 bn, and the risks of the worked example.
func stressed(t *testing.T, treaties ...event.Event) *company {
	c := insurer(t)
	c.enter("2025-03-31", exampleRisks)
	c.add(treaties...)
	return c
}

var withStress = results.Options{Stress: true}

func TestTheSecondTyphoonMeetsWhatTheFirstLeaves(t *testing.T) {
	once := layer("XL", 2025, 70, 10)
	once.Reinstatements = new(0)
	// Each alone costs 91 − 70. The second finds the layer empty.
	stressed(t, once).derive("2025-03-31", withStress).
		is("stress.typhoon70.loss=21e9 stress.two_typhoons.cover_spent=70e9 stress.two_typhoons.loss=112e9")

	// With one reinstatement both recover 70, and only the first pays the premium of 7.
	twice := layer("XL", 2025, 70, 10)
	twice.Premium, twice.ReinstatementRate = 7*billion, domain.Whole(1)
	stressed(t, twice).derive("2025-03-31", withStress).is("stress.typhoon70.loss=28e9 stress.two_typhoons.loss=49e9")

	stressed(t).derive("2025-03-31", withStress).is("stress.two_typhoons.loss=182e9 stress.reinsurer.loss=-")
	stressed(t, once).derive("2025-03-31", results.Options{Stress: true, Method: 1}).is("stress.two_typhoons.loss=-")
}

func TestANetRunCannotTellWhatTheFirstTyphoonUses(t *testing.T) {
	c := stressed(t)
	c.run("2024-05-01", domain.WindFlood, billion, func(r *event.Run) { r.Basis = event.Net })
	got := c.derive("2025-03-31", withStress).is("stress.two_typhoons.loss=182e9 stress.two_typhoons.cover_spent=-")
	if label := got.Stress[3].Label.Code; label != "figure.scenario.two_typhoons_apart" {
		t.Errorf("the row is labelled %s", label)
	}
}

func TestATyphoonAndAnEarthquakeShareALimit(t *testing.T) {
	both := layer("XL", 2025, 70, 10)
	both.Perils, both.Reinstatements = both.Perils.With(domain.Earthquake), new(0)
	c := insurer(t)
	c.enter("2025-03-31", "capital=200e9 risk_general_insurance=12e9 risk_asset=30e9")
	c.add(both)
	c.at("2025-03-31").warns("!shared_limit")
	c.run("2024-04-01", domain.Earthquake, billion, func(r *event.Run) { r.Kanto = new(domain.Yen(50 * billion)) })
	// Alone the earthquake costs 10 of its 50. After the typhoon it costs all of it.
	c.derive("2025-03-31", withStress).warns("shared_limit").
		is("stress.earthquake.loss=10e9 stress.typhoon_earthquake.cover_spent=40e9 stress.typhoon_earthquake.loss=71e9")
}

func TestTheReinsurerThatFailsIsTheOneThatCostsMost(t *testing.T) {
	c := stressed(t, layer("Old", 2024, 70, 10), layer("New", 2025, 70, 10))
	c.derive("2025-03-31", withStress).is("stress.reinsurer.loss=- stress.typhoon_reinsurer.loss=-")
	for _, row := range [][3]string{{"Old", "A", "75%"}, {"Old", "B", "25%"}, {"New", "A", "20%"}, {"New", "B", "80%"}} {
		c.add(&event.Participation{Treaty: row[0], Reinsurer: row[1], Share: number(row[2])})
	}
	c.typhoon("TY", "2024-09-04")
	c.claim("2024-11-30", "C-1", domain.Fire, event.Reserve, 50*billion, "TY")
	// Of the 40 ceded, A owes 30 and B 10. A 70-year typhoon adds 14 for A and 56 for B, and leaves the company 21.
	got := c.derive("2025-03-31", withStress).
		is("stress.reinsurer.loss=30e9 stress.typhoon_reinsurer.unrecovered=66e9 stress.typhoon_reinsurer.loss=87e9")
	for i, name := range map[int]string{5: "A", 6: "B"} {
		if label := got.Stress[i].Label; len(label.Args) != 1 || label.Args[0] != domain.Text("name", name) {
			t.Errorf("row %d is labelled %v, want %s", i, label, name)
		}
	}
	// Once B is taken off the new layer, the 80% that nobody is named for fails as one.
	c.add(&event.Participation{Treaty: "New", Reinsurer: "B"})
	c.derive("2025-03-31", withStress).is("stress.typhoon_reinsurer.unrecovered=56e9")
}

// The run's loss at rank k of 700 years is 101 − k billion, so that at T years is about 101 − 700/T.
func TestTheReverseQuestion(t *testing.T) {
	c := insurer(t)
	// The total risk is entered, so 100% needs 50 bn. The margin is 149.1 + 41.9 bn.
	c.enter("2025-03-31", "capital=149.1e9 risk_total=100e9")
	c.derive("2025-03-31", withStress).is(`solvency.margin=191e9 stress.solvency_category1.threshold=200
		stress.solvency_category1.loss=91e9 stress.solvency_category1.typhoon_years=70 stress.solvency_category1.season_years=70
		stress.solvency_category2.loss=141e9 stress.solvency_category2.typhoon_years=- stress.solvency_category2.typhoon_beyond=700
		stress.solvency_category1.earthquake_years=-`)

	// A threshold that is crossed already has no row. 31 bn is the loss at rank 70.
	c.enter("2025-03-31", "capital=39.1e9")
	c.derive("2025-03-31", withStress).is(`stress.solvency_category1.loss=- stress.solvency_category2.loss=31e9
		stress.solvency_category2.typhoon_years=10 stress.solvency_category3.loss=81e9 stress.solvency_category3.typhoon_years=35`)

	// An entered risk raises the curve by 15, so 81 is reached where the run gives 66.
	c.enter("2025-03-31", "risk_wind_flood=106e9")
	c.derive("2025-03-31", withStress).is("stress.solvency_category3.typhoon_years=20")
}

func TestARepeatedEarthquakeGoesThroughTheCoverAhead(t *testing.T) {
	quake := layer("Quake", 2025, 5, 2)
	quake.Perils = domain.PerilSet(0).With(domain.Earthquake)
	fire := quotaShare("50%", 2025, 2025)
	fire.Scope = &event.TreatyScope{Lines: []domain.Line{domain.Fire}}
	c := stressed(t, quake, fire)
	c.quake("EQ", "2024-08-08 16:42", 45)
	c.estimate("2024-09-30", "EQ", 0)
	c.claim("2024-09-01", "E-1", domain.Fire, event.Payment, 6*billion, "EQ")
	c.claim("2024-09-01", "E-2", domain.Motor, event.Reserve, 3*billion, "EQ")
	c.add(&event.Estimate{Effective: date("2025-03-31"), Disaster: "EQ", Line: domain.Fire, Amount: 10 * billion})
	// Half of the ultimate 10 of fire, and the 3 of motor, make 8. The layer takes 5.
	c.derive("2025-03-31", results.Options{StressEarthquake: "EQ"}).is("stress.earthquake.loss=3e9")
}
