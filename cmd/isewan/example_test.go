package main

import (
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/isewan/isewan/cmd/internal/worked"
)

var writeExample, exampleCommands = worked.Write, worked.Commands

// example takes the files from the folder given, or else from example/.
func example(ts *testscript.TestScript, _ bool, args []string) {
	for _, command := range exampleCommands(append(args, "example")[0]) {
		ts.Check(ts.Exec("isewan", command...))
	}
}
