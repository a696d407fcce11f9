package reinsurance

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// verdict says whether a loss is in a treaty's scope. A loss that must meet several conditions has the least of their verdicts.
type verdict int

const (
	outside verdict = iota
	untold          // what is known of the loss does not say
	inside
)

var wholeBook = new(event.TreatyScope)

func scopeOf(t *event.Treaty) *event.TreatyScope {
	if t.Scope == nil {
		return wholeBook
	}
	return t.Scope
}

// among tests a value, which is zero if it is not known, against a list, which is empty if any will do.
func among[T comparable](value T, wanted ...T) verdict {
	var unknown T
	switch {
	case len(wanted) == 0 || slices.Contains(wanted, value):
		return inside
	case value == unknown:
		return untold
	}
	return outside
}

func inSegment(t *event.Treaty, peril domain.Peril, s curve.Segment) verdict {
	scope := scopeOf(t)
	found := min(among(s.Line, scope.Lines...), among(s.Prefecture, scope.Areas...))
	if peril == domain.WindFlood && t.Part != 0 {
		found = min(found, among(s.Part, t.Part))
	}
	return found
}

// needsRisks reports whether a treaty must know the loss of each risk, which no run tells.
func needsRisks(t *event.Treaty) bool {
	return t.Kind != event.QuotaShare && !t.Kind.IsCatastrophe() ||
		t.RiskAttachment > 0 || t.RiskLimit > 0 || t.RisksAttaching || len(scopeOf(t).Risks) > 0
}

// scopeIsUnnamed reports whether a treaty's scope share is all that is known of its scope.
func scopeIsUnnamed(t *event.Treaty) bool {
	share := fractionOf(t.ScopeShare)
	return !t.ScopeShare.IsZero() && share.num < share.den && t.Scope == nil && t.Part == 0 && !needsRisks(t)
}
