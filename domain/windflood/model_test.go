package windflood

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

func TestReopenRepeatsTheFitAndNoticesAChange(t *testing.T) {
	m := fitted(t, nil)
	recorded, _ := json.Marshal(m)
	if again, err := Reopen(recorded); err != nil || !reflect.DeepEqual(again.Fit, m.Fit) {
		t.Errorf("reopened as %+v, %v", again, err)
	}
	for _, c := range []struct {
		was, now string
		want     domain.FaultKind
	}{
		{"5225", "5226", domain.Difference}, {`"rate":0.7`, `"rate":0.8`, domain.Difference},
		{`"version":`, `"version":9`, domain.Refused}, {"{", "[", domain.Damaged},
	} {
		if _, err := Reopen(bytes.Replace(recorded, []byte(c.was), []byte(c.now), 1)); domain.KindOf(err) != c.want {
			t.Errorf("with %s: got %v, want a fault of kind %s", c.now, err, c.want)
		}
	}
}

func TestStudyOfThePublishedFit(t *testing.T) {
	m := fitted(t, nil)
	s, err := m.Study(t.Context(), simulated(t, m).Table, nil)
	if err != nil {
		t.Fatal(err)
	}
	withinPercent(t, "independent AEP 100", s.Dependence[Independent].AEP[100], 9360, 1)
	withinPercent(t, "comonotone AEP 100", s.Dependence[Comonotone].AEP[100], 9890, 1)
	best := s.Run.OEP[70]
	if i := s.Interval; i.Low >= i.Median || i.Median >= i.High || i.Low >= best || best >= i.High || i.High-i.Low < 100*s.Error70 {
		t.Errorf("interval %+v about %v, whose simulation error is %v", i, best, s.Error70)
	}
	withinPercent(t, "loaded parameters", s.Parameters[Loaded].OEP[70], m.resampled.at(75)/float64(domain.Oku), 1.5)
	withinPercent(t, "loaded vulnerability", s.Vulnerability[Loaded].OEP[70], 7933*(1+0.3*0.67449), 1)
	if s.Parameters[Drawn].OEP[1000] <= s.Run.OEP[1000] || s.Frequencies[NegativeBinomial].AEP[1000] <= s.Run.AEP[1000] {
		t.Errorf("drawn parameters and the negative binomial should each widen the tail: %+v", s)
	}

	// At 70 years fire is in its tail, so σ scales all of its loss above the threshold.
	sigma := s.Sensitivities[slices.IndexFunc(s.Sensitivities,
		func(s Sensitivity) bool { return s.Line == "fire" && s.Parameter == "sigma" })]
	want := 0.1 * (m.Fit.Lines[0].exceeded(-math.Log(1-1.0/70)/0.7) - 1514) / 7933
	near(t, "σ up", *sigma.Up, want, 0.002)
	near(t, "σ down", *sigma.Down, -want, 0.002)

	// 2018's Typhoon 21 is beyond the 1,000-year loss, and 2019's Typhoon 19 just beyond the 20-year one.
	test := s.BackTest
	if len(test.Events) != 8 || test.Years != 15 || test.Events[0].Period < 1000 ||
		test.Events[1].Period < 20 || test.Events[1].Period > 25 {
		t.Errorf("back-test %+v", test)
	}
	level := test.Levels[3]
	withinPercent(t, "back-test's 70-year loss", level.Loss, 7933, 1)
	near(t, "chance of a 70-year event in 15 years", level.Chance, 1-math.Pow(69.0/70, 15), 1e-9)
	if _, err := json.Marshal(s); err != nil {
		t.Error(err)
	}
}

func TestCaveatsAppearWhenTheyApplyAndNotOtherwise(t *testing.T) {
	has := func(change func(*Inputs), code domain.Code) bool {
		m := fitted(t, change)
		return slices.ContainsFunc(m.Caveats(simulated(t, m)), func(c domain.Message) bool { return c.Code == code })
	}
	shares := func(in *Inputs) { in.Options.Shares = map[Line]float64{"fire": 0.1} }
	inYen := func(in *Inputs) { in.History.Unit = 1 }
	heavy := func(in *Inputs) { in.History.Events[0].Losses[0], in.Options.Thresholds["fire"] = 90_000, 400 }
	for code, change := range map[domain.Code]func(*Inputs){
		"windflood.own_line": shares, "windflood.small_losses": inYen, "windflood.own_losses": inYen,
		"windflood.infinite_variance": heavy, "windflood.capped": heavy,
		"windflood.low_scale":   heavy,
		"windflood.suggested":   func(in *Inputs) { in.Options.Thresholds = nil },
		"windflood.xi_at_limit": func(in *Inputs) { in.Options.Method = Likelihood },
		"windflood.no_test":     func(in *Inputs) { in.Later = marketEvents[:3] },
	} {
		if !has(change, code) || has(nil, code) {
			t.Errorf("%s should appear only after the change", code)
		}
	}
	for code, change := range map[domain.Code]func(*Inputs){
		"windflood.own_market": shares, "windflood.bounded": heavy,
		"windflood.near_bound": func(in *Inputs) { in.Effective = domain.NewDate(2018, 4, 1) },
		"windflood.dispersed":  func(in *Inputs) { in.Options.Frequency = NegativeBinomial },
	} {
		if has(change, code) || !has(nil, code) {
			t.Errorf("%s should appear only before the change", code)
		}
	}
}

// Whatever the history, a model is refused with a message or gives a valid table.
func TestAnyHistoryIsRefusedOrSimulated(t *testing.T) {
	fits := 0
	for seed := range uint64(300) {
		stream := portable.NewStream(seed, 0)
		h := History{Lines: []Line{"a", "b", "c"}[:1+stream.IntN(3)], Unit: 1, YearsObserved: 1 + stream.IntN(200)}
		spread, grain := 6*stream.Uniform(), math.Pow(10, float64(stream.IntN(6)))
		for range 5 + stream.IntN(30) {
			e, common := Event{Date: domain.NewDate(2000-stream.IntN(h.YearsObserved), 9, 1)}, stream.Normal()
			for range h.Lines {
				e.Losses = append(e.Losses, grain*math.Ceil(1e5*math.Exp(spread*(common+stream.Normal())/2)/grain))
			}
			h.Events = append(h.Events, e)
		}
		m, err := New(Inputs{Effective: domain.NewDate(2024, 4, 1), History: h, Options: Options{
			Years: minYears, Method: []Method{Regression, Likelihood}[seed%2], Frequency: []Frequency{Poisson, NegativeBinomial}[seed/2%2],
		}})
		if err != nil {
			if domain.KindOf(err) != domain.Refused {
				t.Errorf("seed %d: %v", seed, err)
			}
			continue
		}
		fits++
		if _, err := json.Marshal(m); err != nil || simulated(t, m).Table.Mean() <= 0 {
			t.Errorf("seed %d: fit %+v, %v", seed, m.Fit, err)
		}
	}
	if fits < 100 {
		t.Errorf("only %d histories were fitted", fits)
	}
}
