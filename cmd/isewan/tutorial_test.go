package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// tutorialBlock matches a block of commands, or the text of a file together with the name to save it as.
var tutorialBlock = regexp.MustCompile("(?s)(?:`([\\w.-]+)`:\n\n```csv|```console)\n(.*?)```")

// The tutorial runs in an empty folder. Its amounts were worked by hand from its files, as its text shows.
func TestTheTutorial(t *testing.T) {
	t.Parallel()
	followPage(t, "docs/tutorial.md")
}

func TestTheExamplesOfMappings(t *testing.T) {
	t.Parallel()
	followPage(t, "docs/mappings.md")
}

// followPage saves a page's files and runs its commands, which must print what the page quotes.
func followPage(t *testing.T, name string) {
	w := newShellWorkplace(t)
	page := readPage(t, name)
	blocks := tutorialBlock.FindAllStringSubmatch(page, -1)
	if fences := strings.Count(page, "```"); len(blocks) == 0 || fences != 2*len(blocks) {
		t.Fatalf("the page has %d blocks, of which %d are commands or files to save", fences/2, len(blocks))
	}
	for _, block := range blocks {
		if file := block[1]; file != "" {
			w.check(os.WriteFile(w.path(file), []byte(block[2]), 0o600))
			continue
		}
		for _, step := range regexp.MustCompile(`(?m)^\$ `).Split(block[2], -1)[1:] {
			command, quoted, _ := strings.Cut(strings.ReplaceAll(step, "\\\n", ""), "\n")
			got := w.execute(hangsAfter, "sh", "-c", command+" 2>&1")
			if refusal := strings.HasPrefix(quoted, "isewan: "); refusal != (got.status != 0) {
				t.Fatalf("%s exits %d:\n%s", command, got.status, got.stdout)
			}
			if quoted != "" && !quotes(quoted, got.stdout) {
				t.Errorf("%s prints:\n%s\nbut the page says:\n%s", command, got.stdout, quoted)
			}
		}
	}
}

// quotes reports whether quoted is the whole of output. A line that is only "…" stands
// for any number of lines, and "…" within a line for any part of that line.
func quotes(quoted, output string) bool {
	var pattern strings.Builder
	for line := range strings.Lines(quoted) {
		if line == "…\n" {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"))
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(output)
}

func TestAQuotationMustMatch(t *testing.T) {
	const output = "Draft 1\nratio 373.7%\nDone\n"
	for quoted, want := range map[string]bool{
		output:                   true,
		"…\nratio 373.7%\n…\n":   true,
		"Draft …\n…\n":           true,
		"…\nratio 373.8%\n…\n":   false,
		"…\nratio 373\n…\n":      false,
		"ratio 373.7%\n…\n":      false,
		"Draft …\nDone\n":        false,
		"…\nDone\n…\nDraft 1\n…": false,
	} {
		if quotes(quoted, output) != want {
			t.Errorf("%q matches: %t, want %t", quoted, !want, want)
		}
	}
}
