package main

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/isewan/isewan/cmd/internal/released"
)

const figureNames released.List = "../internal/released/testdata/figures.txt"

func TestReleasedFigureNames(t *testing.T) {
	t.Parallel()
	figureNames.Check(t, newWorkplace(t).figuresGiven("testdata/released/figures.txtar"))
}

func TestAFigureThatIsNotGivenIsNamed(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t).withExample()
	kept := w.namesIn(w.must("figures", "--as-of", "2025-03-31", "--stress", "--json"))
	fewer := w.namesIn(w.must("figures", "--as-of", "2025-03-31", "--json"))
	released.Expect(t, released.Breaks(kept, fewer), ": stress.typhoon70.loss")
	released.Expect(t, released.Breaks(fewer, kept), "")
}

// figuresGiven writes an archive's files, runs the commands at its top, and returns the names that those of figures print.
func (w workplace) figuresGiven(path string) (names []string) {
	archive, err := txtar.ParseFile(path)
	w.check(err)
	for _, file := range archive.Files {
		w.check(os.WriteFile(w.path(file.Name), file.Data, 0o666))
	}
	for line := range strings.Lines(string(archive.Comment)) {
		args := strings.Fields(line)
		if len(args) == 0 || args[0] == "#" {
			continue
		}
		printed := w.must(args...)
		if args[0] == "figures" {
			names = slices.Concat(names, w.namesIn(printed))
		}
	}
	return names
}

var ofEarlierYear = regexp.MustCompile(`^fy\d+\.`)

// namesIn returns the names in the JSON of figures. Of an earlier year it returns only the closing
// balances: the rest are whatever their formulas use, which a correction may change.
func (w workplace) namesIn(printed string) (names []string) {
	var result struct{ Figures map[string]json.Number }
	w.check(json.Unmarshal([]byte(printed), &result))
	for name := range result.Figures {
		if !ofEarlierYear.MatchString(name) || strings.HasSuffix(name, ".closing") {
			names = append(names, name)
		}
	}
	return names
}
