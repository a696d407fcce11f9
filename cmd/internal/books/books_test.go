package books

import (
	"context"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

// as returns a context in which use cases act for a user, in English.
func as(t testing.TB, user string) context.Context {
	return WithCaller(t.Context(), Caller{User: user, Lang: domain.English})
}

// newBooks returns new books, whose clock moves a minute each time it is read.
func newBooks(t testing.TB) *Books {
	t.Helper()
	now := time.Date(2025, 4, 10, 9, 0, 0, 0, domain.Japan)
	config := Config{Location: t.TempDir(), Now: func() time.Time { now = now.Add(time.Minute); return now }}
	b, _, err := Init(as(t, "admin"), config, InitRequest{Company: "Sample Fire"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
	})
	return b
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
