package windflood

import (
	"math"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

// largestTo2019 is the market's largest losses of 1985 to 2019, in oku yen, without the snow of February 2014.
var largestTo2019 = []float64{
	5679, 3823, 3147, 1600, 1292, 1175, 1030, 977, 700, 365, 347, 311, 297, 270, 1320, 1642, 1217, 1956, 10678, 3061, 4656, 5826,
}

// oneLine spreads losses over the years observed.
func oneLine(losses []float64, years int, o Options) Inputs {
	h := History{Lines: []Line{"total"}, Unit: domain.Oku, YearsObserved: years}
	for i, loss := range losses {
		h.Events = append(h.Events, Event{Date: domain.NewDate(2019-i%years, 9, 1), Losses: []float64{loss}})
	}
	return Inputs{Effective: domain.NewDate(2025, 4, 1), History: h, Options: o}
}

// effectOf returns the 70-year loss with one more event, over that without it. It is NaN if either has no fit.
func effectOf(added float64, losses []float64, years int, o Options, version method.Version) float64 {
	loss70 := func(losses []float64) float64 {
		m, err := newBy(version, oneLine(losses, years, o))
		if err != nil {
			return math.NaN()
		}
		return m.Fit.Lines[0].exceeded(m.Fit.eventSurvival(standardPeriod))
	}
	return loss70(append(slices.Clone(losses), added)) / loss70(losses)
}

func TestTheSnowOf2014LeavesThe70YearLossAboutTheSame(t *testing.T) {
	near(t, "by default", effectOf(3224, largestTo2019, 35, Options{}, method.Version{}), 1, 0.02)
	near(t, "by regression", effectOf(3224, largestTo2019, 35, Options{Method: Regression}, method.Version{}), 1, 0.05)
	first, _ := method.Numbered(1)
	near(t, "by method 1", effectOf(3224, largestTo2019, 35, Options{Method: Regression}, first), 6992.0/9496, 0.001) // as NumPy gives
}

func warnsOfUnsteadiness(losses []float64, years int) bool {
	m, err := New(oneLine(losses, years, Options{}))
	return err == nil && slices.ContainsFunc(m.Caveats(Simulation{}), func(c domain.Message) bool { return c.Code == "windflood.unsteady" })
}

// A middling loss is evidence of a lighter tail, so no estimate can promise never to fall. But it must seldom fall by a
// tenth, and never without a warning. Method 1's default, on the same histories, shows that the test can fail.
func TestOneMoreLossSeldomLowersThe70YearLossAndNeverSilently(t *testing.T) {
	const histories = 400
	first, _ := method.Numbered(1)
	var falls, fallsBefore, unfitted, warned int
	for seed := range uint64(histories) {
		stream := portable.NewStream(seed, 0)
		xi := -0.2 + 0.7*stream.Uniform()
		draw := func() float64 { return 250 + 1200/xi*(math.Pow(stream.Uniform(), -xi)-1) }
		losses := make([]float64, 14+stream.IntN(30))
		for i := range losses {
			losses[i] = draw()
		}
		years, added := len(losses)*10/7, draw()
		if seed%2 == 0 {
			added = slices.Max(losses) * (0.1 + 1.4*stream.Uniform())
		}
		warns := warnsOfUnsteadiness(losses, years)
		if warns {
			warned++
		}
		switch effect := effectOf(added, losses, years, Options{}, method.Version{}); {
		case math.IsNaN(effect):
			unfitted++
		case effect >= 0.9:
		case warns || warnsOfUnsteadiness(append(losses, added), years):
			falls++
		default:
			t.Errorf("seed %d: one more loss silently lowers it to %.3f of itself", seed, effect)
		}
		if effectOf(added, losses, years, Options{Method: Regression}, first) < 0.9 {
			fallsBefore++
		}
	}
	t.Logf("%d fell by a tenth, against %d by method 1; %d had a warning, and %d no fit", falls, fallsBefore, warned, unfitted)
	if falls > histories/50 || fallsBefore <= histories/50 || warned > histories/3 || unfitted > histories/50 {
		t.Fail()
	}
}

func TestLikelihoodIsTheDefaultUnlessEveryLineHasAThreshold(t *testing.T) {
	for want, all := range map[Method][]map[Line]float64{
		Likelihood: {nil, {"fire": 1514}},
		Regression: {{"fire": 1514, "other": 65}},
	} {
		for _, thresholds := range all {
			if got := fitted(t, func(in *Inputs) { in.Options.Thresholds = thresholds }).Inputs.Options.Method; got != want {
				t.Errorf("thresholds %v gave %s", thresholds, got)
			}
		}
	}
}

func TestATailThatEndsWithoutEvidenceIsDoubted(t *testing.T) {
	m, err := New(oneLine(largestTo2019, 35, Options{}))
	if err != nil {
		t.Fatal(err)
	}
	fitted, endless, _ := m.endUnproven(m.Fit.Lines[0], m.sample.sorted(0))
	near(t, "the fit's 70-year loss", fitted, 9487, 30) // as NumPy gives, on a grid
	near(t, "the exponential's", endless, 10171.5, 0.1)
	if !slices.ContainsFunc(m.Caveats(Simulation{}), func(c domain.Message) bool { return c.Code == "windflood.end_unproven" }) {
		t.Error("no caveat")
	}
}
