package released

import (
	"slices"
	"strings"
)

const requires = " requires "

// Demand returns the fact that whoever uses subject must give something. The subject must itself be a fact.
func Demand(subject, something string) string { return subject + requires + something }

// Breaks says, in order, how the present facts would break a program written against the kept ones.
// An ordinary fact may be added, but not lost. A Demand may be lost, but not added to a subject that was kept.
func Breaks(kept, present []string) (breaks []string) {
	kept = sorted(kept)
	present = sorted(present)
	for _, fact := range kept {
		if !strings.Contains(fact, requires) && !holds(present, fact) {
			breaks = append(breaks, "released, but no longer so: "+fact)
		}
	}
	for _, fact := range present {
		subject, _, isDemand := strings.Cut(fact, requires)
		if isDemand && holds(kept, subject) && !holds(kept, fact) {
			breaks = append(breaks, "not so when released: "+fact)
		}
	}
	return breaks
}

func sorted(facts []string) []string { return slices.Compact(slices.Sorted(slices.Values(facts))) }

func holds(sortedFacts []string, fact string) bool {
	_, found := slices.BinarySearch(sortedFacts, fact)
	return found
}
