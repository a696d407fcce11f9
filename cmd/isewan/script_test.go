package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts the program on the PATH as isewan, for scripts and tests to run as a process.
func TestMain(m *testing.M) { testscript.Main(tidyTests{m}, map[string]func(){"isewan": main}) }

// referenceData returns the folder of outside test files, or "" if none is named.
func referenceData() string {
	folder := os.Getenv("ISEWAN_REFERENCE_DATA")
	if folder != "" {
		folder, _ = filepath.Abs(folder)
	}
	return folder
}

// TestScripts runs testdata/script. Besides testscript's own commands, scripts have:
//
//	exits N isewan ARG...   run the program, and check its exit status
//	json PATH VALUE         check the JSON just printed; PATH is like figures/solvency.ratio or files/0
//	! json PATH             check that it has no such member
//	keep NAME PATH          set $NAME from the JSON just printed
//	example                 create books from the files in example/, which file at 2025-03-31
//	plain GLOB...           check that these Japanese PDFs hold no jargon, and ask their readers for nothing
//	kept NAME               unpack the books that a release left in testdata/NAME
//
// The condition [reference] holds if $REFERENCE, the folder of outside test files, is there.
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ISEWAN_USER", "preparer")
			env.Setenv("ISEWAN_LANG", "en")
			env.Setenv("REFERENCE", referenceData())
			return writeExample(env.WorkDir)
		},
		Condition: func(name string) (bool, error) {
			if name != "reference" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return referenceData() != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "json": checkJSON, "keep": keep, "example": example, "kept": keptBooks(t), "plain": plain,
			"filled": filled,
		},
	})
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		status = err.Error()
	}
	if status != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", status, args[0])
	}
}

func checkJSON(ts *testscript.TestScript, absent bool, args []string) {
	switch got, found := member(ts, args[0]); {
	case absent && found:
		ts.Fatalf("%s is %s, want it absent", args[0], got)
	case !absent && (!found || got != args[1]):
		ts.Fatalf("%s is %q, want %q", args[0], got, args[1])
	}
}

func keep(ts *testscript.TestScript, _ bool, args []string) {
	got, found := member(ts, args[1])
	if !found {
		ts.Fatalf("there is no %s", args[1])
	}
	ts.Setenv(args[0], got)
}

// member returns a part of the JSON on standard output: a string's text, or else compact JSON.
func member(ts *testscript.TestScript, path string) (string, bool) {
	part := json.RawMessage(ts.ReadFile("stdout"))
	if !json.Valid(part) {
		ts.Fatalf("standard output is not one JSON value")
	}
	for step := range strings.SplitSeq(path, "/") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if i, err := strconv.Atoi(step); err == nil && json.Unmarshal(part, &list) == nil && i < len(list) {
			part = list[i]
		} else if json.Unmarshal(part, &object) == nil && object[step] != nil {
			part = object[step]
		} else {
			return "", false
		}
	}
	var text string
	if json.Unmarshal(part, &text) == nil {
		return text, true
	}
	var compact bytes.Buffer
	ts.Check(json.Compact(&compact, part))
	return compact.String(), true
}
