package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestCloseFromCronSendsWhatAnEarlierRunCouldNot(t *testing.T) {
	var requests atomic.Int32
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if requests.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer hook.Close()
	w := newWorkplace(t)
	w.must("init", "--company", "Sample Fire")
	args := []string{"close", "--today", "2025-04-10", "--webhook", hook.URL + "/hidden"}
	if got := w.run(args...); got.status != 2 || !strings.Contains(got.stderr, "ISEWAN_WEBHOOK_SECRET") {
		t.Fatalf("with no secret: %+v", got)
	}
	w.check(os.WriteFile(w.path("secret"), []byte(strings.Repeat("hidden", 5)+"\n"), 0o600))
	t.Setenv("ISEWAN_WEBHOOK_SECRET_FILE", "secret")
	if got := w.run(args...); got.status != 0 || !strings.Contains(got.stderr, "503") || strings.Contains(got.stdout+got.stderr, "hidden") {
		t.Fatalf("with the receiver down: %+v", got)
	}
	for range 2 {
		if got := w.run(args...); got.status != 0 || got.stderr != "" || requests.Load() != 2 {
			t.Fatalf("after %d requests: %+v", requests.Load(), got)
		}
	}
}

// raceToClose runs close in several processes at once. On a slow machine, one may
// give up waiting for a folder of books.
func (w workplace) raceToClose(books string) {
	runs := make([]outcome, 3)
	var racing sync.WaitGroup
	for i := range runs {
		racing.Go(func() {
			runs[i] = w.execute(hangsAfter, "isewan", "close", "--today", "2025-04-10", "--json", "--books", books)
		})
	}
	racing.Wait()
	idle := 0
	for _, run := range runs {
		if strings.Contains(run.stdout, `"prepared": []`) || strings.Contains(run.stdout, "store.in_use") {
			idle++
		}
	}
	if listed := printed[struct{ Filings []struct{} }](w, "filings", "--books", books); len(listed.Filings) != 1 || idle != len(runs)-1 {
		w.Errorf("%d filings, from these runs: %+v", len(listed.Filings), runs)
	}
}

func TestRacingClosesPrepareOneFiling(t *testing.T) {
	t.Run("folder", func(t *testing.T) { newWorkplace(t).withExample().raceToClose("books") })
	t.Run("postgres", func(t *testing.T) {
		c := startCluster(t)
		c.check(writeExample(c.folder))
		c.raceToClose(c.example("shared", "example"))
	})
}
