package wording

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/templates"
)

func areaNames(t *testing.T) (names []string) {
	files, err := fs.Glob(templates.Wording, "wording/*.toml")
	if err != nil || len(files) == 0 {
		t.Fatal("no wording:", err)
	}
	for _, file := range files {
		names = append(names, strings.TrimSuffix(filepath.Base(file), ".toml"))
	}
	return names
}

var placeholder = regexp.MustCompile(`\{[a-z0-9_]+\}`)

func placeholders(text string) []string {
	return slices.Compact(slices.Sorted(slices.Values(placeholder.FindAllString(text, -1))))
}

func TestBothLanguagesSayTheSameThings(t *testing.T) {
	for _, name := range areaNames(t) {
		for key, e := range area(name) {
			if e.En == "" || e.Ja == "" || !slices.Equal(placeholders(e.En), placeholders(e.Ja)) {
				t.Errorf("%s.%s: %q and %q", name, key, e.En, e.Ja)
			}
		}
	}
}

// A code is a whole string literal given to something that takes wording.
var codeInSource = regexp.MustCompile(`(?:\b(?:Say|Refuse|Warn|say|print|note|Code|TypedName|TypedText|NewTable|MoneyTable)\(|` +
	`\bFail\([\w.]+, |\bWord\("\w+", |\bReport\(ctx, |\b(?:Short|Long): )"([a-z_]+\.[\w.-]*\w)"[,)]`)

func TestEveryCodeInTheSourceHasWording(t *testing.T) {
	source, found := os.DirFS("../.."), 0
	err := fs.WalkDir(source, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(source, path)
		for _, match := range codeInSource.FindAllSubmatch(text, -1) {
			found++
			if !Has(domain.Code(match[1])) {
				t.Errorf("%s: %s has no wording", path, match[1])
			}
		}
		return err
	})
	if err != nil || found < 300 {
		t.Errorf("found %d codes: %v", found, err)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	m := domain.Say("domain.not_one_of", domain.Text("value", "{choices}\x1b[2J\u202e"), domain.Word("choices", domain.Fire.Label()))
	got := In(domain.English).Message(m.At(domain.Place{File: "a\n.csv", Row: 3, Column: "line"}))
	if want := `a\n.csv, row 3, column line: "{choices}\x1b[2J\u202e" is not known. Use one of: Fire.`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestJapaneseHasOneFormOfDate(t *testing.T) {
	date := []domain.Arg{domain.Text("date", "2026-09-30")}
	for text, want := range map[string]string{
		"基準日 {date} の数値":             "基準日2026年9月30日の数値",
		"isewan file --as-of {date}": "isewan file --as-of 2026-09-30",
		"「{date}」は使えません":             "「2026-09-30」は使えません",
	} {
		if got := In(domain.Japanese).fill(text, date); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEnglishDatesAreInFullOnlyForAReader(t *testing.T) {
	for value, want := range map[string]string{
		"2026-09-30":             "30 September 2026",
		"2026-09-30 08:05":       "30 September 2026, 08:05 JST",
		"2026-06-30, 2026-09-30": "30 June 2026, 30 September 2026",
		"2026-09-30-1":           "2026-09-30-1",
	} {
		arg := domain.Text("time", value)
		if got := In(domain.English).WithFullDates().Say("display.time", arg); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := In(domain.English).Say("display.time", arg); got != value {
			t.Errorf("the terminal got %q for %q", got, value)
		}
	}
	got := In(domain.English).WithFullDates().Say("domain.bad_date", domain.Text("value", "2026-09-29"))
	if !strings.Contains(got, "2026-09-29") {
		t.Errorf("what the user typed became %q", got)
	}
}

func TestACategoryIsNumberedAsInTheLaw(t *testing.T) {
	got := In(domain.Japanese).Say("check.corrective_action", domain.Text("ratio", "21%"), domain.Number("category", 2))
	if !strings.Contains(got, "第二区分") || !strings.Contains(got, "21%") {
		t.Error(got)
	}
}
