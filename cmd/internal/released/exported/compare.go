package exported

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// versionConstants are there to be raised. Only their values may change.
var versionConstants = []string{"projections/results.Method", "store.Format"}

// Breaks returns each incompatible change since the kept facts, beginning with the package and name that it breaks.
func (m Module) Breaks(kept []string) (breaks []string, err error) {
	released := newRelease(kept, m.importer)
	for _, path := range slices.Sorted(maps.Keys(released.facts)) {
		folder := strings.TrimPrefix(path, modulePrefix)
		at := slices.IndexFunc(m.public, func(pkg *types.Package) bool { return pkg.Path() == path })
		if at < 0 {
			breaks = append(breaks, folder+": package removed")
			continue
		}
		now := m.public[at]
		then, err := released.Import(path)
		if err != nil {
			return nil, err
		}
		if now.Name() != then.Name() {
			breaks = append(breaks, folder+": package renamed")
		}
		for _, change := range apidiff.Changes(then, now).Changes {
			message := folder + "." + change.Message
			if !change.Compatible && !raisesVersion(message) {
				breaks = append(breaks, message)
			}
		}
	}
	return breaks, nil
}

func raisesVersion(message string) bool {
	name, _, _ := strings.Cut(message, ": value changed from ")
	return slices.Contains(versionConstants, name)
}
