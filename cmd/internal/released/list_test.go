package released

import (
	"os"
	"path/filepath"
	"testing"
)

// watched notes a failure in place of failing.
type watched struct {
	testing.TB
	failed bool
}

func (w *watched) Error(...any)          { w.failed = true }
func (w *watched) Errorf(string, ...any) { w.failed = true }
func (w *watched) Failed() bool          { return w.failed }

func TestAListGrowsOnlyInAFreezeAndNeverShrinks(t *testing.T) {
	const kept = "b\nb requires x\n"
	for name, c := range map[string]struct {
		freeze, before string
		present        []string
		fails          bool
		after          string
	}{
		"an addition":              {"", kept, []string{"b", "a"}, false, kept},
		"a loss":                   {"", kept, []string{"a"}, true, kept},
		"a new demand":             {"", kept, []string{"b", Demand("b", "y")}, true, kept},
		"a demand of a new thing":  {"", kept, []string{"b", "c", Demand("c", "y")}, false, kept},
		"an empty list":            {"", "", []string{"a"}, true, ""},
		"freezing an addition":     {"1", kept, []string{"c", "b", "a", "c"}, false, "a\n" + kept + "c\n"},
		"freezing a loss":          {"1", kept, []string{"a"}, true, kept},
		"freezing into a new list": {"1", "", []string{"a"}, false, "a\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("ISEWAN_FREEZE", c.freeze)
			path := filepath.Join(t.TempDir(), "list.txt")
			err := os.WriteFile(path, []byte(c.before), 0o666)
			if err != nil {
				t.Fatal(err)
			}
			guard := &watched{TB: t}
			List(path).Check(guard, c.present)
			if guard.failed != c.fails {
				t.Errorf("failed is %t", guard.failed)
			}
			after, err := os.ReadFile(path)
			if err != nil || string(after) != c.after {
				t.Errorf("the list is now %q, %v", after, err)
			}
		})
	}
}
