package verifier

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestTheVerifierHoldsNoDatabaseServerOrTerminal(t *testing.T) {
	t.Parallel()
	never := []string{
		"/cmd/internal/books", "/cmd/internal/server", "/cmd/internal/cli", "/cmd/internal/table", "/store/postgres",
		"net/http", "os/exec", "github.com/jackc/", "github.com/nats-io/", "github.com/spf13/", "golang.org/x/term",
	}
	for target, alsoNever := range map[string][]string{
		"GOOS=linux GOARCH=amd64": nil, // where package store has bbolt, to which a very large log spills
		"GOOS=js GOARCH=wasm":     {"go.etcd.io/bbolt"},
	} {
		list := exec.CommandContext(t.Context(), "go", "list", "-deps", ".")
		list.Env = append(os.Environ(), strings.Fields(target)...)
		listed, err := list.Output()
		check(t, err)
		if !strings.Contains(string(listed), "/projections/results\n") {
			t.Fatalf("%s: go list gave %s", target, listed)
		}
		for _, name := range append(alsoNever, never...) {
			if strings.Contains(string(listed), name) {
				t.Errorf("with %s, the verifier imports %s", target, name)
			}
		}
	}
}
