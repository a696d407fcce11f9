package intake

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// FormChoices returns all the values that a form offers for a column, or none if it is free text.
// A list column takes several of them, joined by semicolons.
func FormChoices(name event.Kind, column string) (choices []Choice, list bool) {
	worded := func(prefix string, values ...string) (all []Choice) {
		for _, value := range values {
			all = append(all, Choice{value, domain.Code(prefix + value)})
		}
		return all
	}
	switch {
	case name == event.Treaties && column == "kind":
		return worded("registers.kind_", "quota_share", "surplus", "per_risk_xl", "facultative", "cat_xl", "aggregate_xl"), false
	case name == event.Treaties && column == "basis":
		return worded("entry.choice_", "losses_occurring", "risks_attaching"), false
	case name == event.Treaties && column == "risk_level":
		return worded("entry.choice_", "location", "policy"), false
	case name == event.Retrocessions && column == "basis":
		return worded("entry.choice_", "event", "year"), false
	case column == "peril" || column == "perils":
		choices = choicesOf([]domain.Part{domain.Wind, domain.Flood})
	}
	return append(Choices(name, column), choices...), column == "perils" || column == "lines" || column == "areas"
}
