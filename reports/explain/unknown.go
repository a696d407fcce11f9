package explain

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

const (
	mostSuggested = 8
	// leastLikeness keeps out names that share little but a few letters.
	leastLikeness = 0.45
)

// Unknown refuses a name that no document has. It suggests those that are like it,
// or whose label in either language is.
func Unknown(name figure.Name, documents ...*figure.Document) error {
	asked, scores := pairs(string(name)), map[figure.Name]float64{}
	consider := func(known figure.Name) {
		label := results.Label(known)
		english := wording.In(domain.English).Message(label)
		japanese := wording.In(domain.Japanese).Message(label)
		for _, text := range []string{string(known), english, japanese} {
			scores[known] = max(scores[known], likeness(asked, pairs(text)))
		}
	}
	for _, document := range documents {
		for _, f := range document.Figures {
			consider(f.Name)
		}
		for _, absence := range document.Absent {
			consider(absence.Name)
		}
	}
	var near []figure.Name
	for known, score := range scores {
		if score >= leastLikeness {
			near = append(near, known)
		}
	}
	slices.SortFunc(near, func(a, b figure.Name) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b)) })
	return suggest(domain.Fail(domain.NotFound, "explain.unknown", domain.Text("figure", name)), near)
}

func suggest(fault *domain.Fault, names []figure.Name) error {
	for _, name := range names[:min(len(names), mostSuggested)] {
		fault = fault.With(domain.Say("explain.try", domain.Text("figure", name), domain.Word("caption", results.Caption(name))))
	}
	return fault
}

// pairs returns the pairs of neighbouring characters in a text.
func pairs(text string) map[[2]rune]bool {
	runes, found := []rune(strings.ToLower(norm.NFKC.String(text))), map[[2]rune]bool{}
	for i := 1; i < len(runes); i++ {
		found[[2]rune{runes[i-1], runes[i]}] = true
	}
	return found
}

// likeness is Tversky's index, weighted so that a fragment is like the whole.
func likeness(asked, known map[[2]rune]bool) float64 {
	shared := 0
	for pair := range asked {
		if known[pair] {
			shared++
		}
	}
	if shared == 0 {
		return 0
	}
	return float64(shared) / (float64(len(asked)) + float64(len(known)-shared)/8)
}
