package api

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
)

func TestAMovedPackageKeepsItsSchemaArea(t *testing.T) {
	for folder, want := range map[string]string{
		"books": "books", "books/models": "books", "books/filings": "books", "bookshelf": "bookshelf",
		"intake/table": "table", "table": "table",
	} {
		got := schemaArea("github.com/isewan/isewan/cmd/internal/" + folder)
		if got != want {
			t.Errorf("the area of %s is %s, want %s", folder, got, want)
		}
	}
}

func TestAPinnedTypeKeepsItsNameAndCannotShareIt(t *testing.T) {
	type renamed struct{ Name string }
	pinnedNames[reflect.TypeFor[renamed]()] = "books.Output"
	defer delete(pinnedNames, reflect.TypeFor[renamed]())

	got := newSchemas().Schema(reflect.TypeFor[*renamed](), true, "").Ref
	if got != schemaPrefix+"books.Output" {
		t.Errorf("the pinned type is %s", got)
	}
	type clashing struct {
		Ours   renamed
		Theirs books.Output
	}
	expectRefusal[clashing](t, "duplicate name: books.Output")
}

func TestAStructWithoutANameGetsNoSchema(t *testing.T) {
	type holder struct{ Inner []struct{ Name string } }
	expectRefusal[holder](t, "needs a named type")
}

func expectRefusal[T any](t *testing.T, want string) {
	t.Helper()
	defer func() {
		got := fmt.Sprint(recover())
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want a panic with %q", got, want)
		}
	}()
	newSchemas().Schema(reflect.TypeFor[T](), true, "")
}
