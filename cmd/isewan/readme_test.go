package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// repository is the top of the repository. The manual's paths are given from there, with slashes.
var repository = os.DirFS("../..")

func readPage(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// manualPages returns the README and the pages under docs.
func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := fs.Glob(repository, "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return append(pages, "README.md")
}

// newShellWorkplace returns an empty folder in which to run the manual's commands.
func newShellWorkplace(t *testing.T) workplace {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	return newWorkplace(t)
}

// The sh blocks of the README and the Japanese guide run as written, with no files but the demo's books.
func TestTheGuidesCommandsRun(t *testing.T) {
	t.Parallel()
	w := newShellWorkplace(t).withDemo()
	for _, guide := range []string{"README.md", "docs/guide-ja.md"} {
		blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(readPage(t, guide), -1)
		if len(blocks) == 0 {
			t.Errorf("%s has no commands", guide)
		}
		for _, block := range blocks {
			if got := w.execute(hangsAfter, "sh", "-ec", block[1]); got.status != 0 {
				t.Errorf("%s:\n%s\nexits %d: %s", guide, block[1], got.status, got.stderr)
			}
		}
	}
}

// manualLink matches a link's file, which is empty within a page, and its anchor.
var manualLink = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	const contents = "docs/README.md"
	listed := []string{"README.md", contents}
	for _, page := range manualPages(t) {
		for _, link := range manualLink.FindAllStringSubmatch(readPage(t, page), -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = path.Join(path.Dir(page), link[1])
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(readPage(t, target)), anchor) {
				t.Errorf("%s: %s has no heading #%s", page, target, anchor)
			}
			if page == contents {
				listed = append(listed, target)
			}
		}
	}
	for _, page := range manualPages(t) {
		if !slices.Contains(listed, page) {
			t.Errorf("%s does not list %s", contents, page)
		}
	}
}

var (
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns the names that GitHub gives to a page's headings.
func anchors(page string) (names []string) {
	for _, found := range heading.FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(found[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}
