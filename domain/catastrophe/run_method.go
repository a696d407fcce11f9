package catastrophe

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
)

// modelCorrection is a correction to one of our own models. A run keeps its recorded losses, so it gains nothing from it.
type modelCorrection struct {
	model      event.Model
	correction method.Correction
	// touches reports whether the correction would have changed a run. It is nil if it changes them all.
	touches func(*event.Run) bool
}

func modelCorrections() []modelCorrection {
	return []modelCorrection{
		{event.WindFloodModel, method.WindThreshold, hasSuggestedThreshold},
		{event.WindFloodModel, method.WindLines, joinsLines},
		{event.SeismicModel, method.SeismicHazard, nil},
	}
}

func hasSuggestedThreshold(run *event.Run) bool {
	return slices.ContainsFunc(run.Caveats, func(caveat domain.Message) bool { return caveat.Code == "windflood.suggested" })
}

func joinsLines(run *event.Run) bool { return run.Comonotone70 != nil }

// checkMethod warns of each correction to its model that a run was made without.
func (s *source) checkMethod() {
	for _, c := range modelCorrections() {
		predates := s.Model == c.model && cmp.Or(s.Run.Method, 1) < c.correction.Method()
		if predates && s.company.Method.Has(c.correction) && (c.touches == nil || c.touches(s.Run.Run)) {
			s.warn("calc.run_predates", domain.Word("correction", c.correction.Label()))
		}
	}
}
