package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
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
