package projections

import (
	"sync"

	"github.com/isewan/isewan/domain/method"
)

// reading is how one method turns exposure and claim rows into totals.
//
// When a correction replaces the rule in domain/cover or domain/claims, the old
// rule becomes a subject of its own, by exposuresBy or claimsBy. It has its own
// name, and so its own stored state, which is folded only in books where something
// asks for it. It writes the same cells as today's.
type reading struct{ exposures, claims *subject }

// readingBy returns a method's reading.
func readingBy(v method.Version) reading {
	return reading{
		exposures: method.Pick(v, method.CoverTerms, exposureRows, exposureRows1),
		claims:    method.Pick(v, method.ClaimHistory, claimRows, claimRows1),
	}
}

// readings is what a Projector knows of the methods' readings.
type readings struct {
	// by is readingBy, except in tests.
	by func(method.Version) reading
	// older holds the store.Head reached by each older *subject that a view has asked for.
	older sync.Map
}

func (r reading) subjects() []*subject { return []*subject{r.exposures, r.claims} }

// By returns the same books, with their exposure and claim rows read as a method
// reads them. A view is otherwise by the latest method.
func (v *View) By(version method.Version) (*View, error) {
	wanted := v.readingBy(version)
	if wanted == v.reading {
		return v, nil
	}
	for _, s := range wanted.subjects() {
		if err := v.fold(s); err != nil {
			return nil, err
		}
	}
	other := *v
	other.reading = wanted
	return &other, nil
}
