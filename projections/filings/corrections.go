package filings

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// Corrected is what the newest method makes of a filing by an older one.
type Corrected struct {
	// Figures are those to which it gives another value, or none.
	Figures []Change
	// Causes are the corrections that moved them, in the order made.
	Causes []Cause
}

// Cause is one correction, and what it did to the corrected figures.
type Cause struct {
	Correction method.Correction
	Figures    []Change
	// Raised are the missing inputs and warnings that come with it.
	Raised []domain.Message
}

// Correct derives a filing's base date by its own method and by the newest. Both
// are from the same view, so that nothing but the method differs.
func Correct(filed *results.Results, view *projections.View) (Corrected, error) {
	own, err := method.Numbered(filed.Method)
	if err != nil || filed.Method == method.Latest {
		return Corrected{}, err
	}
	derive := func(version method.Version) (*figure.Document, error) {
		derived, err := results.Derive(view, filed.AsOf, results.Options{Version: version, Brief: true})
		if err != nil {
			return nil, err
		}
		return &derived.Document, nil
	}
	before, err := derive(own)
	if err != nil {
		return Corrected{}, err
	}
	after, err := derive(method.Version{})
	if err != nil {
		return Corrected{}, err
	}
	// A figure that a method adds corrects nothing, and an input is no method's work.
	moved := slices.DeleteFunc(ownChanges(before.Figures, after.Figures), func(c Change) bool {
		return c.Before == "" || strings.HasPrefix(string(c.Name), "input.")
	})
	causes, err := search{derive, moved}.causes(method.Steps(own, method.Version{}), before, after)
	return Corrected{moved, causes}, err
}

// search finds the corrections that moved some figures.
type search struct {
	derive func(method.Version) (*figure.Document, error)
	moved  []Change
}

// causes halves the steps until one is left, and passes over any half that moved
// nothing. So a filing that few corrections touch costs few derivations.
func (s search) causes(steps []method.Step, before, after *figure.Document) ([]Cause, error) {
	changes := slices.DeleteFunc(Changes(before.Figures, after.Figures), func(c Change) bool {
		return !slices.ContainsFunc(s.moved, func(m Change) bool { return m.Name == c.Name })
	})
	switch {
	case len(changes) == 0:
		return nil, nil
	case len(steps) == 1:
		return []Cause{{steps[0].Correction, changes, arisen(before, after)}}, nil
	}
	half := len(steps) / 2
	between, err := s.derive(steps[half-1].After)
	if err != nil {
		return nil, err
	}
	first, err := s.causes(steps[:half], before, between)
	if err != nil {
		return nil, err
	}
	second, err := s.causes(steps[half:], between, after)
	return append(first, second...), err
}
