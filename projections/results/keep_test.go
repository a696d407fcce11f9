package results_test

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"

	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

var keep = flag.String("keep", "", "keep each test's books and questions in this `folder`, for cmd/internal/corpus to freeze")

func (c *company) newBackend() store.Backend {
	if *keep == "" {
		backend, err := store.Temporary()
		check(c.t, err)
		return backend
	}
	folder, err := os.MkdirTemp(*keep, strings.ReplaceAll(c.t.Name(), "/", "-")+"-")
	check(c.t, err)
	c.kept = folder
	backend, err := store.CreateFolder(folder)
	check(c.t, err)
	return backend
}

// keepQuestion notes what a test derived, in the form of a corpus.Question.
func (c *company) keepQuestion(r *results.Results, options results.Options) {
	if c.kept == "" {
		return
	}
	file, err := os.OpenFile(filepath.Join(c.kept, "questions.jsonl"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	check(c.t, err)
	defer file.Close()
	check(c.t, json.NewEncoder(file).Encode(map[string]any{
		"known_at": r.KnownAt, "as_of": r.AsOf, "brief": options.Brief,
		"stress": options.Stress, "stress_earthquake": options.StressEarthquake, "stress_claims": options.StressClaims,
	}))
}
