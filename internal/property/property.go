// Package property runs the tests of invariants, on the same cases every time.
package property

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

var seed = sync.OnceValue(func() error {
	if given := flag.Lookup("rapid.seed"); given.Value.String() == "0" {
		return given.Value.Set("1959")
	}
	return nil
})

// Check is rapid.Check with a fixed seed. To try other cases, give -rapid.seed or -rapid.checks.
func Check(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	if err := seed(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, holds) //nolint:forbidigo // this is the seeded call
}
