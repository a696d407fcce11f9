package exported

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/released"
)

const goNames released.List = "../testdata/go.txt"

func TestReleasedGoNames(t *testing.T) {
	now, err := Load()
	if err != nil {
		t.Fatal(err)
	}
	kept := goNames.Facts(t)
	for _, broken := range breaks(t, now, kept) {
		t.Error(broken)
	}
	if t.Failed() || !released.Freezing() {
		return
	}
	additions := now.Additions(kept)
	for _, broken := range breaks(t, now, slices.Concat(kept, additions)) {
		t.Errorf("the frozen list would misdescribe %s", broken)
	}
	goNames.Freeze(t, additions)
}

func breaks(t *testing.T, now Module, kept []string) []string {
	t.Helper()
	found, err := now.Breaks(kept)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

const sample = `package store
const Format = 1
const Method = 1
const Third, Whole, Letter = 1.0 / 3, 2.0, 'a'
var Default Head
type Same = Head
type Head struct { Size int; hidden int; inner }
type inner struct { Root string }
type Log struct { blocks []byte }
func (l *Log) Append(size int) error
func (l Log) seal()
type Backend interface { Close() error }
type Sealed interface { seal() }
type Box[T any] struct { Item T }
func (b Box[T]) Get() T
func Open(path string) *handle
type handle struct{}
func (*handle) Sync()
`

// moduleOf returns a module whose one package is the sample, with each old text replaced by the new one after it.
func moduleOf(t *testing.T, folder string, oldNew ...string) Module {
	t.Helper()
	pkg, err := typeCheck(modulePrefix+folder, strings.NewReplacer(oldNew...).Replace(sample), nil)
	if err != nil {
		t.Fatal(err)
	}
	return Module{public: []*types.Package{pkg}}
}

func TestAnIncompatibleChangeIsNamed(t *testing.T) {
	kept := moduleOf(t, "store").Additions(nil)
	for _, c := range []struct{ old, changed, want string }{
		{"Size int;", "Size, Count int;", ""},
		{"hidden int", "secret string", ""},
		{"handle", "file", ""},
		{"blocks []byte", "blocks map[int]int", ""},
		{"Sealed interface {", "Sealed interface { Append(int) error;", "store.Log: no longer implements Sealed"},
		{"Format = 1", "Format = 2", ""},
		{"Format = 1", "Format uint8 = 1", "store.Format: changed from untyped int to uint8"},
		{"const Format = 1", "", "store.Format: removed"},
		{"Method = 1", "Method = 2", "store.Method: value changed from 1 to 2"},
		{"var Default Head", "", "store.Default: removed"},
		{"Same = Head", "Same = Log", "store.Same: changed from Head to Log"},
		{"Size int;", "", "store.Head.Size: removed"},
		{"Root string", "Root int", "store.Head.Root: changed from string to int"},
		{"hidden int", "hidden []int", "store.Head: old is comparable, new is not"},
		{"size int", "size int64", "store.(*Log).Append: changed from func(int) error to func(int64) error"},
		{"Close() error", "Close() error; Sync()", "store.Backend.Sync: added"},
		{"Item T", "Item *T", "store.Box.Item: changed from T to *T"},
		{"func (*handle) Sync()", "", "store.(*handle).Sync: removed"},
		{"package store", "package log", "store: package renamed"},
	} {
		t.Run(c.old+" to "+c.changed, func(t *testing.T) {
			released.Expect(t, breaks(t, moduleOf(t, "store", c.old, c.changed), kept), c.want)
		})
	}
	released.Expect(t, breaks(t, moduleOf(t, "moved"), kept), "store: package removed")
}

func TestTheMethodMayBeRaisedAndLaterNamesAreKept(t *testing.T) {
	const folder = "projections/results"
	kept := moduleOf(t, folder).Additions(nil)
	second := moduleOf(t, folder, "Method = 1", "Method = 2", "Size int;", "Size, Count int;")
	kept = append(kept, second.Additions(kept)...)
	released.Expect(t, breaks(t, second, kept), "")
	released.Expect(t, breaks(t, moduleOf(t, folder), kept), folder+".Head.Count: removed")
}
