package method

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

func numbered(t *testing.T, number int) Version {
	t.Helper()
	v, err := Numbered(number)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestTheTableIsInOrderWordedAndDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/corrections.md")
	if err != nil {
		t.Fatal(err)
	}
	last := 1
	for i, r := range table {
		c := r.correction
		if r.method < max(last, 2) || r.method > last+1 || c.position() != i {
			t.Errorf("%s is out of order, or listed twice", c)
		}
		if !wording.Has(c.Label()) || !wording.Has(c.Summary()) || !bytes.Contains(page, []byte("`"+c+"`")) {
			t.Errorf("%s lacks its wording, or its row in docs/corrections.md", c)
		}
		last = r.method
	}
	if last != Latest {
		t.Errorf("the table ends at method %d, not %d", last, Latest)
	}
}

func TestAMethodHasItsOwnCorrectionsAndThoseBefore(t *testing.T) {
	for number := 1; number <= Latest; number++ {
		v := numbered(t, number)
		if v.Number() != number {
			t.Errorf("method %d calls itself %d", number, v.Number())
		}
		for _, r := range table {
			if Pick(v, r.correction, true, false) != (r.method <= number) {
				t.Errorf("method %d is wrong about %s", number, r.correction)
			}
		}
	}
	if numbered(t, Latest) != (Version{}) {
		t.Error("the zero Version is not the latest")
	}
	for _, number := range []int{-1, 0, Latest + 1} {
		if _, err := Numbered(number); domain.CodeOf(err) != "calc.unknown_method" {
			t.Errorf("method %d gives %v", number, err)
		}
	}
}

func TestStepsMakeOneCorrectionAtATime(t *testing.T) {
	kept := table
	t.Cleanup(func() { table = kept })
	table = []row{{"a", 2}, {"b", 2}, {"c", 2}}
	first, latest := numbered(t, 1), Version{}

	if got, want := Steps(first, latest), []Step{{"a", Version{2}}, {"b", Version{1}}, {"c", latest}}; !slices.Equal(got, want) {
		t.Errorf("forwards: %v", got)
	}
	if got, want := Steps(latest, first), []Step{{"c", Version{1}}, {"b", Version{2}}, {"a", first}}; !slices.Equal(got, want) {
		t.Errorf("backwards: %v", got)
	}
	if between := (Version{1}); !between.Has("b") || between.Has("c") {
		t.Error("a version between two methods has the wrong corrections")
	}
}
