package intake

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
)

// Choice is a value that a column may hold, and the code of its name in each language.
type Choice struct {
	Value string
	Label domain.Code
}

// Choices returns the values to which a column's codes may be translated, or none if they are free text.
func Choices(name event.Kind, column string) (choices []Choice) {
	switch {
	case column == "line" || column == "lines":
		return choicesOf(domain.Lines())
	case column == "peril" || column == "perils":
		return choicesOf(domain.Perils())
	case column == "prefecture" || column == "areas":
		return choicesOf(domain.Prefectures())
	case column == "grade":
		return choicesOf(domain.Grades())
	case column == "kind" && name == event.Claims:
		for _, kind := range []event.ClaimKind{event.Payment, event.Reserve, event.Recovery, event.Close, event.Reinsurance} {
			choices = append(choices, Choice{string(kind), domain.Code("mapping.claim_" + kind)})
		}
	case column == "item":
		for _, spec := range items.All() {
			choices = append(choices, Choice{string(spec.Name), spec.Label()})
		}
	}
	return choices
}

func choicesOf[T interface {
	String() string
	Label() domain.Code
}](values []T) (choices []Choice) {
	for _, value := range values {
		choices = append(choices, Choice{value.String(), value.Label()})
	}
	return choices
}
