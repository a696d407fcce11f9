package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/isewan/isewan/cmd/internal/wordingtest"
)

// plain checks the text of Japanese PDFs. It needs pdftotext.
func plain(ts *testscript.TestScript, _ bool, globs []string) {
	unfit := regexp.MustCompile(`.{0,12}ください|[△+]0\s`)
	for _, glob := range globs {
		files, _ := filepath.Glob(ts.MkAbs(glob))
		if len(files) == 0 {
			ts.Fatalf("no file matches %s", glob)
		}
		for _, file := range files {
			out, err := exec.Command("pdftotext", file, "-").Output()
			ts.Check(err)
			text := string(out)
			found := slices.Concat(wordingtest.Jargon(text), wordingtest.Identifiers(text), unfit.FindAllString(text, -1))
			if len(found) > 0 {
				ts.Fatalf("%s holds %q", filepath.Base(file), found)
			}
		}
	}
}
