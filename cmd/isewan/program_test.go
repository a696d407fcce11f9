package main

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// workplace is a folder in which to run the program as a process. Its books are in books/.
type workplace struct {
	*testing.T
	folder string
}

// outcome is what a run of the program left.
type outcome struct {
	status         int
	stdout, stderr string
}

// hangsAfter is far longer than any command of these tests takes.
const hangsAfter = 3 * time.Minute

func newWorkplace(t *testing.T) workplace { return workplace{t, t.TempDir()} }

// withExample creates books from the example's files.
func (w workplace) withExample() workplace {
	w.check(writeExample(w.folder))
	for _, args := range exampleCommands("example") {
		w.must(args...)
	}
	return w
}

func (w workplace) check(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w workplace) path(name string) string { return filepath.Join(w.folder, name) }

func environment() []string {
	return append(os.Environ(), "ISEWAN_BOOKS=books", "ISEWAN_USER=preparer", "ISEWAN_LANG=en")
}

// execute runs a command line until it ends, or is killed after the given time.
func (w workplace) execute(killAfter time.Duration, line ...string) outcome {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), killAfter)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, line[0], line[1:]...)
	command.Dir = w.folder
	command.Stdout = &stdout
	command.Stderr = &stderr
	command.Env = environment()
	if err := command.Run(); command.ProcessState == nil && ctx.Err() == nil {
		w.Fatal(err)
	}
	return outcome{command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// run runs the program, which must neither crash nor hang.
func (w workplace) run(args ...string) outcome {
	w.Helper()
	got := w.execute(hangsAfter, append([]string{"isewan"}, args...)...)
	if got.status < 0 || strings.Contains(got.stderr, "goroutine ") {
		w.Fatalf("%v crashed or hung:\n%s", args, got.stderr)
	}
	return got
}

// must runs the program, which must succeed, and returns its output.
func (w workplace) must(args ...string) string {
	w.Helper()
	got := w.run(args...)
	if got.status != 0 {
		w.Fatalf("%v exits %d:\n%s", args, got.status, got.stderr)
	}
	return got.stdout
}

// figure returns a whole-number figure at the example's base date.
func (w workplace) figure(name string) int64 {
	w.Helper()
	var printed struct{ Figures map[string]json.Number }
	w.check(json.Unmarshal([]byte(w.must("figures", "--as-of", "2025-03-31", "--json")), &printed))
	n, err := printed.Figures[name].Int64()
	w.check(err)
	return n
}

// trials returns how often to repeat a random trial: quick times, or full if ISEWAN_TRIALS is "full".
func trials(quick, full int) int {
	if os.Getenv("ISEWAN_TRIALS") == "full" {
		return full
	}
	return quick
}
