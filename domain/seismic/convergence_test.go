package seismic

import (
	"strconv"
	"testing"
)

// One of a zone's 64 like scenarios lies under the only facility, and takes all the draws. Half as many scenarios either
// lose it or double its rate, so the mean is out by the whole of itself, however often its damage was drawn.
func TestConvergenceTestsWhereAZonesScenariosFell(t *testing.T) {
	m := &Model{Relation: Annaka, Trees: IllustrativeTrees(), Sampling: Sampling{ByWeight: true, SharedMotion: 0.5, Seed: 1}}
	for i := range 64 {
		m.Scenarios = append(m.Scenarios, Scenario{ID: "zone-" + strconv.Itoa(i), Site: Site{26, 127}, Depth: 10, Magnitude: 7, Rate: 0.01})
	}
	m.Scenarios[0].Site = tokyo
	stages, err := run(t, m, exposure("P", tokyo, 1e12)).Convergence(t.Context(), 2, 200)
	if err != nil || len(stages) != 2 || !near(stages[0].MeanError, 1, 0.001, 0) {
		t.Errorf("%+v, %v", stages, err)
	}
}
