package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The sh blocks of the README and the Japanese guide run as written, beside the demo's books and the example's files.
func TestTheGuidesCommandsRun(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	w := newWorkplace(t)
	w.must("demo")
	for name, text := range exampleFiles() {
		w.check(os.WriteFile(w.path(name+".csv"), []byte(text), 0o600))
	}
	for _, guide := range []string{"README.md", "docs/guide-ja.md"} {
		text, err := os.ReadFile("../../" + guide)
		w.check(err)
		blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(text, -1)
		if len(blocks) == 0 {
			t.Errorf("%s has no commands", guide)
		}
		for _, block := range blocks {
			if got := w.execute(hangsAfter, "sh", "-ec", string(block[1])); got.status != 0 {
				t.Errorf("%s:\n%s\nexits %d: %s", guide, block[1], got.status, got.stderr)
			}
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	linked := map[string]bool{}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([^)#]+)[^)]*\)`).FindAllSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(page), string(link[1]))
			if _, err := os.Stat(target); err != nil && !strings.Contains(string(link[1]), "://") {
				t.Errorf("%s: %v", page, err)
			}
			linked[target] = true
		}
	}
	for _, page := range pages {
		if !linked[page] {
			t.Errorf("nothing links to %s", page)
		}
	}
}
