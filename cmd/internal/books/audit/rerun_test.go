package audit

import (
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// This guards against change: the runs were recorded by the release of method 1.
func TestFrozenRunsRepeatToTheBit(t *testing.T) {
	t.Parallel()
	cases, err := corpus.Of(1)
	bookstest.Check(t, err)
	repeated := map[event.Model]int{}
	for _, c := range cases {
		if c.Name != "model-windflood" && c.Name != "model-seismic" {
			continue
		}
		b, err := books.Create(t.Context(), books.Config{Location: t.TempDir()}, func(backend store.Backend) error {
			return c.Fill(t.Context(), backend)
		})
		bookstest.Check(t, err)
		defer b.Close()
		view, err := b.View(t.Context(), "")
		bookstest.Check(t, err)
		runs, err := projections.All[event.Run](view)
		bookstest.Check(t, err)
		var used ReplayedFiling
		for _, run := range runs {
			used.Runs = append(used.Runs, run.Seq)
		}
		replayed, err := replayRuns(t.Context(), b, view, []ReplayedFiling{used})
		bookstest.Check(t, err)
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
