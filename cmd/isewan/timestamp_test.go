package main

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/timestamp/tsatest"
)

func TestAnAuthorityThatIsDownDelaysTheStampAndNotTheApproval(t *testing.T) {
	t.Parallel()
	w, tsa := newWorkplace(t).withExample(), tsatest.Start(t)
	expect := func(status int, said string, args ...string) {
		t.Helper()
		if got := w.run(args...); got.status != status || !strings.Contains(got.stdout+got.stderr, said) {
			t.Fatalf("%v exits %d, want %d and %q:\n%s%s", args, got.status, status, said, got.stdout, got.stderr)
		}
	}
	w.must("file", "--as-of", "2025-03-31", "--user", "preparer")
	approve := []string{"approve", "2025-03-31-1", "--user", "approver", "--acknowledge", "read", "--tsa"}
	expect(2, "http or https URL", append(approve, "tsa")...)
	tsa.Down.Store(true)
	expect(0, "its time-stamp is not recorded yet", append(approve, tsa.URL)...)
	expect(3, "no time-stamp from an authority", "verify", "--log-only", "--tsa-ca", tsa.CAFile)

	tsa.Down.Store(false)
	expect(0, "Recorded a time-stamp", "checkpoint", "--out", "checkpoint.txt", "--tsa", tsa.URL)
	expect(0, "bears that out", "verify", "--log-only", "--checkpoint", "checkpoint.txt", "--tsa-ca", tsa.CAFile)
	w.must("bundle", "2025-03-31-1", "--out", "bundle.zip")
	expect(0, `"state": "good"`, "verify", "--bundle", "bundle.zip", "--tsa-ca", tsa.CAFile, "--json")
	expect(1, "holds no certificate", "verify", "--bundle", "bundle.zip", "--tsa-ca", "checkpoint.txt")
}
