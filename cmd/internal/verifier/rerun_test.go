package verifier

import (
	"testing"

	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// This guards against change: the runs were recorded by the release of method 1.
func TestFrozenRunsRepeatToTheBit(t *testing.T) {
	t.Parallel()
	cases, err := corpus.Of(1)
	check(t, err)
	repeated := map[event.Model]int{}
	for _, c := range cases {
		if c.Name != "model-windflood" && c.Name != "model-seismic" {
			continue
		}
		backend, err := store.Temporary()
		check(t, err)
		defer backend.Close()
		check(t, c.Fill(t.Context(), backend))
		view, err := projections.Fresh(store.NewLog(backend)).View(t.Context(), c.Head)
		check(t, err)
		runs, err := projections.All[event.Run](view)
		check(t, err)
		var used ReplayedFiling
		for _, run := range runs {
			used.Runs = append(used.Runs, run.Seq)
		}
		replayed, err := replayRuns(t.Context(), view, []ReplayedFiling{used})
		check(t, err)
		for _, run := range replayed {
			if run.Difference != nil {
				t.Error(run.Difference)
			}
			if run.Rerun {
				repeated[run.Model]++
			}
		}
	}
	if repeated[event.WindFloodModel] != 20 || repeated[event.SeismicModel] != 9 {
		t.Errorf("the runs repeated were %v", repeated)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
