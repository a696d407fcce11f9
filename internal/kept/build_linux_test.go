package kept

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// A server may be asked nothing until after its file has been upgraded. Its answers must not pass for the new build's.
func TestAProgramKnowsItsBuildAfterAnotherTakesItsPath(t *testing.T) {
	const variable = "KEPT_TEST_UPGRADE"
	if path := os.Getenv(variable); path != "" {
		must(t, os.WriteFile(path+".new", make([]byte, 64<<10), 0o600))
		must(t, os.Rename(path+".new", path))
		fmt.Printf("%x", build())
		return
	}
	program, err := os.ReadFile("/proc/self/exe")
	must(t, err)
	path := filepath.Join(t.TempDir(), "program")
	must(t, os.WriteFile(path, program, 0o700))
	upgraded := exec.CommandContext(t.Context(), path, "-test.run="+t.Name())
	upgraded.Env = append(os.Environ(), variable+"="+path)
	said, err := upgraded.Output()
	must(t, err)
	if want := fmt.Appendf(nil, "%x", build()); !bytes.HasPrefix(said, want) {
		t.Errorf("it took itself for %s, and is %s", said, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
