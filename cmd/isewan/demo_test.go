package main

import (
	"os"
	"sync"
	"testing"
)

// demo is made once, since it takes many seconds, for the tests that need only its books or its JSON.
var demo struct {
	once            sync.Once
	folder, printed string
}

// demoJSON returns what the demo printed with --json.
func (w workplace) demoJSON() string {
	w.Helper()
	demo.once.Do(func() {
		folder, err := os.MkdirTemp("", "isewan-demo")
		w.check(err)
		demo.folder = folder
		demo.printed = workplace{w.T, folder}.must("demo", "--json")
	})
	if demo.printed == "" {
		w.Fatal("the demo failed in another test")
	}
	return demo.printed
}

// withDemo copies the demo's books in.
func (w workplace) withDemo() workplace {
	w.Helper()
	w.demoJSON()
	w.check(os.CopyFS(w.folder, os.DirFS(demo.folder)))
	return w
}

// tidyTests runs the tests, and then removes the demo.
type tidyTests struct{ *testing.M }

func (m tidyTests) Run() int {
	defer func() { _ = os.RemoveAll(demo.folder) }() // which does nothing if there is none
	return m.M.Run()
}
