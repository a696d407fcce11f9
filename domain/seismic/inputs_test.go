package seismic

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func illustrative() *Model {
	return &Model{Relation: Annaka, Trees: IllustrativeTrees(), Scenarios: IllustrativeFaults()}
}

func described(structure, use, soil, fire string) event.Exposure {
	e := exposure("P", tokyo, domain.Oku)
	e.Structure = structure
	e.Use = use
	e.Soil = soil
	e.FireHazard = fire
	return e
}

func TestCategoriesByAnySpelling(t *testing.T) {
	for want, exposures := range map[string][]event.Exposure{
		"wood/*/reclaimed/dangerous": {described("wood", "", "16", "dangerous"),
			described("木造", "住宅", "埋立地", "危険"), described(" WOOD　", "contents", "１６", "High")},
		"concrete/*/mountain/none": {described("ＲＣ造", "事務所", "岩盤", "なし"), described("Reinforced Concrete", "", "1", "none")},
		"*/plant/delta/normal":     {described("鉄骨造", "工場", "第３種地盤", "普通"), described("wood", "factory", "delta", "")},
		"steel/*/valley/normal":    {described("", "", "", "")},
	} {
		if got := run(t, illustrative(), exposures...).Categories(); len(got) != 1 || got[0].Key.String() != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestNoSpellingHasTwoMeanings(t *testing.T) {
	for a := range attributes {
		for _, entry := range vocabulary[a] {
			words := strings.Fields(entry)
			for _, word := range words {
				if got := a.Name(word); got != words[0] {
					t.Errorf("%s %q is read as %q, not %q", a, word, got, words[0])
				}
			}
		}
	}
}

func TestIntakeIsReported(t *testing.T) {
	full := described("wood", "住宅", "3", "none")
	byPrefecture := full
	household := full
	wind := full
	unplaced := full
	byPrefecture.Latitude = 0
	byPrefecture.Longitude = 0
	byPrefecture.Prefecture = 13
	unplaced.Latitude, unplaced.Longitude = 0, 0
	household.Line, wind.Perils = domain.HouseholdQuake, domain.PerilSet(0).With(domain.WindFlood)
	m := illustrative()
	m.SkipUnplaced = true
	got := run(t, m, full, byPrefecture, household, wind, unplaced, described("wood", "spa", "", "none"))
	one := Tally{1, domain.Oku}
	want := Intake{Modelled: Tally{3, 3 * domain.Oku}, ByPrefecture: one, Unplaced: one, Household: one}
	want.defaulted[Soil], want.unrecognised[Use] = one, one
	if got.Intake != want || len(got.Caveats()) != 4 {
		t.Errorf("got %+v, %v", got.Intake, got.Caveats())
	}
	atSeat, _ := run(t, m, byPrefecture).Loss(Kanto)
	if inTokyo, ok := run(t, m, full).Loss(Kanto); !ok || atSeat != inTokyo || atSeat == 0 {
		t.Errorf("Kanto loss %v by prefecture, %v by coordinates", atSeat, inTokyo)
	}
}

func TestExposuresThatCannotBeModelled(t *testing.T) {
	woodOnly := &Model{Relation: Annaka, Scenarios: IllustrativeFaults(),
		Functions: []LossFunction{{Category: Category{"wood"}, Points: tenPoints.Points}}}
	for want, c := range map[domain.Code]struct {
		model    *Model
		exposure event.Exposure
	}{
		"seismic.unknown_attribute": {illustrative(), described("straw", "", "", "")},
		"seismic.unknown_category":  {illustrative(), described("straw", "", "17", "")},
		"seismic.blank_attribute":   {woodOnly, described("", "", "", "")},
		"seismic.unplaced":          {woodOnly, exposure("P", Site{}, 1)},
		"seismic.bad_site":          {woodOnly, exposure("P", Site{139.69, 35.69}, 1)},
	} {
		_, err := tryRun(c.model, 1, c.exposure)
		if fault, ok := errors.AsType[*domain.Fault](err); !ok || len(fault.Details) != 1 || fault.Details[0].Code != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadRows(t *testing.T) {
	scenario := func(change func(*Scenario)) Problems {
		s := IllustrativeFaults()[0]
		change(&s)
		return s.Check()
	}
	function := func() *LossFunction { return &LossFunction{Points: []Point{{100, 0.2}}} }
	tree := &Tree{States: []Fragility{{Shaking, 500, 0.4, 1, 0.5}}}
	line := Zone{Outline: []Site{{30, 130}, {31, 131}, {32, 132}}, B: 1, MinMagnitude: 5, MaxMagnitude: 7, Count: 1}
	for want, problems := range map[string]Problems{
		"latitude seismic.swapped":               scenario(func(s *Scenario) { s.Site = Site{139.5, 35.2} }),
		"rate seismic.negative_rate":             scenario(func(s *Scenario) { s.Rate = -0.1 }),
		"magnitude seismic.out_of_range":         scenario(func(s *Scenario) { s.Magnitude = math.NaN() }),
		"depth seismic.plane_above_ground":       scenario(func(s *Scenario) { s.Depth = 2 }),
		"loss_ratio seismic.falling_loss":        function().Add(Point{200, 0.1}),
		"motion seismic.motion_repeated":         function().Add(Point{100, 0.3}),
		"median seismic.states_out_of_order":     tree.Add(Fragility{Shaking, 400, 0.4, 1, 0.6}),
		"loss_ratio seismic.states_out_of_order": tree.Add(Fragility{Shaking, 600, 0.4, 1, 0.4}),
		"outline seismic.bad_outline":            line.Check(),
	} {
		if len(problems) != 1 || problems[0].Place.Column+" "+string(problems[0].Code) != want {
			t.Errorf("got %v, want %s", problems, want)
		}
	}
}

func TestZonesFollowGutenbergRichter(t *testing.T) {
	// A right triangle on the equator, with a quarter of its area east of 141°.
	z := Zone{ID: "z", Outline: []Site{{0, 140}, {2, 140}, {0, 142}}, A: 4, B: 1, MinMagnitude: 5, MaxMagnitude: 8, Count: 3000}
	var all, large, east float64
	for _, s := range z.Scenarios() {
		all += s.Rate
		if s.Magnitude >= 7 {
			large += s.Rate
		}
		if s.Longitude > 141 {
			east += s.Rate
		}
		if s.Latitude < 0 || s.Longitude < 140 || s.Latitude+s.Longitude > 142.0001 {
			t.Fatalf("%+v is outside the zone", s)
		}
	}
	if !near(all, 0.1-1e-4, 1e-8, 0) || !near(large, 1e-3-1e-4, 1e-8, 0) || !near(east/all, 0.25, 0.03, 0) {
		t.Errorf("rates: all %v, from M 7 %v, share in the east %v", all, large, east/all)
	}
}

func TestIllustrativeModelIsWellFormed(t *testing.T) {
	m := illustrative()
	for _, z := range IllustrativeZones() {
		if problems := z.Check(); len(problems) > 0 {
			t.Errorf("%s: %v", z.ID, problems)
		}
		m.Scenarios = append(m.Scenarios, z.Scenarios()...)
	}
	for _, s := range m.Scenarios {
		if problems := s.Check(); len(problems) > 0 {
			t.Errorf("%s: %v", s.ID, problems)
		}
	}
	if len(m.Scenarios) != 10_000 || len(m.Trees) != 192 || !m.wellFormed() {
		t.Errorf("%d scenarios, %d categories", len(m.Scenarios), len(m.Trees))
	}
}

func TestExportedLossFunctionFollowsItsTree(t *testing.T) {
	tree := IllustrativeTrees()[93]
	f := tree.LossFunction()
	if !(&Model{Functions: []LossFunction{f}}).wellFormed() {
		t.Fatal(f)
	}
	for motion := 60.0; motion < 5000; motion *= 1.37 {
		got, want := directFunction(f, motion), directTree(tree, motion, func(r float64) float64 { return r })
		if !near(got, want, 0.005, 0) {
			t.Errorf("at %.0f: %g, want %g", motion, got, want)
		}
	}
}

func TestStoredModel(t *testing.T) {
	m := variedModel(rand.New(rand.NewPCG(1, 2)), 7)
	m.Trees = m.Trees[:3]
	settings, scenarios, err := m.Encode()
	if err != nil {
		t.Fatal(err)
	}
	if again, err := Decode(settings, scenarios); err != nil || !reflect.DeepEqual(again, m) {
		t.Errorf("got %+v, %v", again, err)
	}
	for size := range scenarios {
		again, err := Decode(settings, scenarios[:size])
		if err == nil && len(again.Scenarios) == len(m.Scenarios) || err != nil && domain.KindOf(err) != domain.Damaged {
			t.Errorf("cut to %d bytes: %v", size, err)
		}
	}
	if _, err := Decode([]byte(`{"method":99}`), nil); domain.CodeOf(err) != "seismic.newer_method" {
		t.Errorf("a later method: %v", err)
	}
}
