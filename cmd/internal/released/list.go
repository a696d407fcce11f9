// Package released lets tests hold the program to what its releases promised.
// Each promise is a line in a list under testdata; README.md describes the lists.
package released

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// List is the path of a file of facts, sorted, one to a line.
type List string

// Check fails the test for each promise of the list that the present facts break, and then calls Freeze.
func (l List) Check(t testing.TB, present []string) {
	t.Helper()
	for _, broken := range Breaks(l.Facts(t), present) {
		t.Error(broken)
	}
	l.Freeze(t, present)
}

// Facts returns the list's lines. An empty list guards nothing, so only a freeze may start from one.
func (l List) Facts(t testing.TB) []string {
	t.Helper()
	text, err := os.ReadFile(string(l))
	if err != nil {
		t.Fatal(err)
	}
	facts := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(facts) == 0 && !Freezing() {
		t.Errorf("%s is empty", l)
	}
	return facts
}

// Freeze adds facts to the list, if Freezing and the test has not failed. It removes no line.
func (l List) Freeze(t testing.TB, facts []string) {
	t.Helper()
	if !Freezing() || t.Failed() {
		return
	}
	all := sorted(slices.Concat(l.Facts(t), facts))
	err := os.WriteFile(string(l), []byte(strings.Join(all, "\n")+"\n"), 0o666)
	if err != nil {
		t.Fatal(err)
	}
}

// Freezing reports whether the present names are being added to the lists.
func Freezing() bool { return os.Getenv("ISEWAN_FREEZE") == "1" }
