package released

import (
	"slices"
	"strings"
	"testing"
)

// Expect is for the test that damages what a guard watches. It fails the test unless one
// of the breaks ends with want or, if want is blank, unless there is no break.
func Expect(t testing.TB, breaks []string, want string) {
	t.Helper()
	named := slices.ContainsFunc(breaks, func(broken string) bool { return strings.HasSuffix(broken, want) })
	switch {
	case want == "" && len(breaks) > 0:
		t.Errorf("a compatible change gives the breaks %q", breaks)
	case want != "" && !named:
		t.Errorf("no break ends with %q: got %q", want, breaks)
	}
}
