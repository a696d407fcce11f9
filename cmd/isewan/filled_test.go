package main

import (
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/isewan/isewan/cmd/internal/wordingtest"
)

// filled checks that the text of each page of some PDFs, other than the first and the last, reaches
// three quarters of the way down. It checks the form of their dates too, and needs pdftotext.
func filled(ts *testscript.TestScript, _ bool, files []string) {
	for _, file := range files {
		out, err := exec.Command("pdftotext", "-bbox", ts.MkAbs(file), "-").Output()
		ts.Check(err)
		pages := strings.Split(string(out), "<page ")[1:]
		if len(pages) == 0 {
			ts.Fatalf("%s has no pages", file)
		}
		for i, page := range pages {
			fill, text := measure(page)
			if fill < 0.75 && i > 0 && i < len(pages)-1 {
				ts.Fatalf("page %d of %s is only %.0f%% full", i+1, file, 100*fill)
			}
			if found := wordingtest.OtherDates(text); len(found) > 0 {
				ts.Fatalf("page %d of %s has the dates %q", i+1, file, found)
			}
		}
	}
}

// measure reads pdftotext's boxes of one page. It returns the share of the page that the text fills, and its lines.
func measure(page string) (fill float64, text string) {
	const top, bottom = 62.0, 782.0 // in points from the top of an A4 page
	const tallest = 30              // which leaves out the mark across a draft
	word := regexp.MustCompile(`yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">([^<]*)</word>`)
	line := 0.0
	for _, found := range word.FindAllStringSubmatch(page, -1) {
		from, _ := strconv.ParseFloat(found[1], 64)
		to, _ := strconv.ParseFloat(found[2], 64)
		if to > bottom || to-from > tallest {
			continue
		}
		if to != line {
			text, line = text+"\n", to
		}
		fill, text = max(fill, (to-top)/(bottom-top)), text+found[3]+" "
	}
	return fill, text
}
