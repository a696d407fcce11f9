package controls

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Scheduler is the name in which a server closes quarters. No person may act in it.
const Scheduler = "scheduler"

// IsScheduler reports whether a name is the reserved one, or would pass for it.
func IsScheduler(name string) bool { return SamePerson(name, Scheduler) }

// SamePerson compares names without regard to case, width, spaces or characters that do not show.
func SamePerson(a, b string) bool { return a == b || bare(a) == bare(b) }

func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.White_Space, unicode.Cc, unicode.Cf, unicode.Variation_Selector) {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFKC.String(name)))
}
