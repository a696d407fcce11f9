package books

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
)

func newBooks(t *testing.T) *Books {
	b, _, err := Init(WithCaller(t.Context(), Caller{User: "admin"}), Config{Location: t.TempDir()}, InitRequest{Company: "Sample Fire"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { b.Close() })
	return b
}

func TestEveryPassingAreaStaysWithinItsBound(t *testing.T) {
	const limit, each, puts = 20_000, 1000, 40
	whole := areas
	t.Cleanup(func() { areas = whole })
	b, ctx := newBooks(t), t.Context()
	for _, a := range whole {
		a.maxBytes = limit
		areas = []area{a}
		refused := 0
		for i := range puts {
			value, _ := json.Marshal(map[string]any{"until": b.Now().Add(time.Hour), "response": strings.Repeat("x", each)})
			if err := b.Shelve(ctx, fmt.Sprint(a.prefix, i), value); domain.CodeOf(err) == "books.shelf_full" {
				refused++
			} else if err != nil {
				t.Fatal(err)
			}
		}
		kept, err := b.Shelf().List(ctx, a.prefix)
		var bytes int64
		for key, value := range kept {
			bytes += weight(key, value)
		}
		if err != nil || bytes > limit+2*each {
			t.Errorf("%s holds %d bytes, %v", a.prefix, bytes, err)
		}
		oldest, newest := len(kept[a.prefix+"0"]), len(kept[fmt.Sprint(a.prefix, puts-1)])
		right := refused == 0 && oldest == 0 && newest > each
		switch a.prefix {
		case AttemptPrefix, JobPrefix:
			right = refused > 0 && oldest > each
		case IdempotencyPrefix:
			right = len(kept) == puts && oldest < each && newest > each
		}
		if !right {
			t.Errorf("%s refused %d and kept %d, the oldest of %d bytes and the newest of %d", a.prefix, refused, len(kept), oldest, newest)
		}
	}
	if err := b.Shelve(ctx, "lasting", make([]byte, MaxShelvedBytes+1)); domain.CodeOf(err) != "books.shelf_value" {
		t.Errorf("too large a value gives %v", err)
	}
}

func TestAWriterThatWaitsSaysForWhom(t *testing.T) {
	b := newBooks(t)
	unlock, err := b.Lock(WithCaller(t.Context(), Caller{User: "clerk"}))
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	b.lock.noticeAfter = time.Millisecond
	ctx, giveUp := context.WithCancel(t.Context())
	var heard domain.Message
	_, err = b.Lock(progress.OnWait(ctx, func(notice domain.Message) { heard = notice; giveUp() }))
	if err == nil || heard.Code != "books.waiting_for_user" || heard.Args[0].Value != "clerk" {
		t.Errorf("heard %v, and then %v", heard, err)
	}
}

func TestADatabaseNamedInAnotherFormIsNoFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, location := range []string{
		"host=db password=SECRET", "password = SECRET dbname=books", "Server=db;Password=SECRET", "postgres:/isewan:SECRET@db/books",
		"Postgres://isewan:SECRET@db/books", "jdbc:postgresql://db/books?password=SECRET", " postgres://isewan:SECRET@db/books",
	} {
		_, opening := Open(t.Context(), Config{Location: location})
		_, making := Create(t.Context(), Config{Location: location}, nil)
		if domain.CodeOf(opening) != "store.bad_url" || domain.CodeOf(making) != "store.bad_url" ||
			strings.Contains(fmt.Sprint(opening, making, Config{Location: location}.Shown()), "SECRET") {
			t.Errorf("%s gives %v and %v", location, opening, making)
		}
	}
	if made, err := os.ReadDir("."); len(made) > 0 || err != nil {
		t.Errorf("there are now %v, %v", made, err)
	}
	for _, folder := range []string{"year=2025", "data/host=a/books", `C:\books`, "postgres"} {
		if (Config{Location: folder}).mistaken() {
			t.Errorf("the folder %s is taken for a database", folder)
		}
	}
}
