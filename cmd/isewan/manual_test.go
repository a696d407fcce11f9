package main

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
)

var (
	// namedPath matches a path from the top of the repository, unless it has a placeholder in capitals.
	namedPath = regexp.MustCompile("`((?:cmd|domain|projections|reports|store|templates)/[a-z0-9_./-]+)`")
	// namedTest matches a test's name and, if it is a link, the file that should hold it.
	namedTest = regexp.MustCompile("`(Test\\w+)`(?:\\]\\(\\.\\./([^)]+)\\))?")
)

func TestTheManualNamesCodeThatExists(t *testing.T) {
	declared := testFiles(t)
	for _, page := range manualPages(t) {
		text := readPage(t, page)
		for _, found := range namedPath.FindAllStringSubmatch(text, -1) {
			if _, err := fs.Stat(repository, path.Clean(found[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
		for _, found := range namedTest.FindAllStringSubmatch(text, -1) {
			name, file := found[1], found[2]
			if len(declared[name]) == 0 || file != "" && !slices.Contains(declared[name], file) {
				t.Errorf("%s names %s %s, which is declared in %v", page, name, file, declared[name])
			}
		}
	}
}

// testFiles returns the files that declare each test.
func testFiles(t *testing.T) map[string][]string {
	declaration := regexp.MustCompile(`(?m)^func (Test\w+)\(`)
	files := map[string][]string{}
	err := fs.WalkDir(repository, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, "_test.go") {
			return err
		}
		for _, found := range declaration.FindAllStringSubmatch(readPage(t, name), -1) {
			files[found[1]] = append(files[found[1]], name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// mapRow matches a row of the map that has ids: the ids, and the file of their values. It must also link to code and a test.
var mapRow = regexp.MustCompile("(?m)^\\|[^|]+\\| (`[^|]+`) \\| \\[.*\\]\\(\\.\\./(.+\\.toml)\\) \\| .*\\.go\\) \\| \\[`Test.*\\) \\|$")

func TestTheMapHasEveryRule(t *testing.T) {
	unmapped := map[domain.RuleID]bool{}
	for _, rule := range rules.BuiltIn() {
		unmapped[rule.ID] = true
	}
	for _, row := range mapRow.FindAllStringSubmatch(readPage(t, "docs/rule-map.md"), -1) {
		values := readPage(t, row[2])
		for pattern := range strings.SplitSeq(strings.ReplaceAll(row[1], "`", ""), ", ") {
			ids := builtInRulesLike(pattern)
			if len(ids) == 0 {
				t.Errorf("the map has %s, which is no built-in rule", pattern)
			}
			for _, id := range ids {
				delete(unmapped, id)
				if !strings.Contains(values, `"`+string(id)+`"`) {
					t.Errorf("the map looks for %s in %s, which does not state it", id, row[2])
				}
			}
		}
	}
	for id := range unmapped {
		t.Errorf("docs/rule-map.md has no row for %s, with links to its values, its code and its test", id)
	}
}

func builtInRulesLike(pattern string) (ids []domain.RuleID) {
	for _, rule := range rules.BuiltIn() {
		if matches, _ := path.Match(pattern, string(rule.ID)); matches && !slices.Contains(ids, rule.ID) {
			ids = append(ids, rule.ID)
		}
	}
	return ids
}

func TestTheStoredFormatIsDescribed(t *testing.T) {
	page := readPage(t, "docs/format.md")
	var listed []string
	for _, name := range event.Types() {
		if name != "books.upgraded/1" { // its version is the method, and method 1 never wrote it
			listed = append(listed, fmt.Sprintf("`%s`", name))
		}
	}
	for _, line := range domain.Lines() {
		listed = append(listed, fmt.Sprintf(" %d `%s`", line, line))
	}
	for _, grade := range domain.Grades() {
		listed = append(listed, fmt.Sprintf(" %d `%s`", grade, grade))
	}
	for _, peril := range domain.Perils() {
		listed = append(listed, fmt.Sprintf(" %d `%s`", domain.PerilSet(0).With(peril), peril))
	}
	for _, text := range listed {
		if !strings.Contains(page, text) {
			t.Errorf("docs/format.md lacks %s", text)
		}
	}

	example := regexp.MustCompile("```text\n([0-9a-f ]+)\n```").FindStringSubmatch(page)
	if example == nil {
		t.Fatal("docs/format.md has no example in hexadecimal")
	}
	body, err := hex.DecodeString(strings.ReplaceAll(example[1], " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"row":2,"effective":"2025-04-01","policy":"F-1","line":"fire","perils":"wind_flood",` +
		`"prefecture":"aichi","sum_insured":800000000,"expiry":"2026-03-31"}`
	for decoded, err := range event.Decode("exposure.updated/1", 1, body) {
		if got, _ := json.Marshal(decoded); err != nil || string(got) != want {
			t.Errorf("the example decodes as %s (%v), want %s", got, err, want)
		}
	}
}
