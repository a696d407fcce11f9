package event

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Kind is a kind of input file. Each is declared beside the event of its rows.
type Kind string

// kindRanks holds each kind's place in lists.
var kindRanks = map[Kind]int{}

// registerKind makes a kind of file known, and the event of its rows. Kinds are listed by rank, the lowest first.
func registerKind[T any, P describer[T]](kind Kind, rank int) {
	register[T, P]()
	kindRanks[kind] = rank
}

// Kinds returns every kind of input.
func Kinds() []Kind {
	return slices.SortedFunc(maps.Keys(kindRanks), func(a, b Kind) int { return cmp.Or(kindRanks[a]-kindRanks[b], cmp.Compare(a, b)) })
}

// Check refuses a kind that there is not.
func (k Kind) Check() error {
	var names []string
	for _, kind := range Kinds() {
		if kind == k {
			return nil
		}
		names = append(names, string(kind))
	}
	return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", k), domain.Text("choices", strings.Join(names, ", ")))
}

// Wording returns the code of an entry in the kind's own file of wording, such as its "name".
func (k Kind) Wording(key string) domain.Code { return domain.Code("input_" + string(k) + "." + key) }
