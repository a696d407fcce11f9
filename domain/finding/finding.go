// Package finding ranks what is missing or doubtful in a base date's figures.
//
// A calculation raises a finding as a message, with Sheet.Warn. The table in
// table.go gives each code its severity and its rank, so a calculation need not
// know how its doubt compares with another's.
package finding

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Severity says what follows from a finding.
type Severity string

// The severities, worst first.
const (
	// Blocking is a missing input, or an amount that cannot be true. It stops a filing.
	Blocking Severity = "blocking"
	// Serious could change a decision. It is on a filing's cover.
	Serious Severity = "serious"
	// Note is a standing limit of a rule or a model. It is in the basis of preparation.
	Note Severity = "note"
)

// Label returns the code of the severity's name in each language.
func (s Severity) Label() domain.Code { return domain.Code("finding." + s) }

// Finding is one thing that is missing or doubtful.
type Finding struct {
	domain.Message
	Severity Severity
	// Missing marks a missing input, which nobody can accept.
	Missing bool
}

// List returns a document's missing inputs and warnings as one list, worst first.
func List(missing, warnings []domain.Message) []Finding {
	all := make([]Finding, 0, len(missing)+len(warnings))
	for _, m := range missing {
		all = append(all, Finding{Message: m, Severity: Blocking, Missing: true})
	}
	for _, m := range Ranked(warnings) {
		all = append(all, Finding{Message: m, Severity: SeverityOf(m.Code)})
	}
	return all
}

// Ranked returns warnings worst first. Those of one rank keep their order.
func Ranked(warnings []domain.Message) []domain.Message {
	ranked := slices.Clone(warnings)
	slices.SortStableFunc(ranked, func(a, b domain.Message) int { return cmp.Compare(placeOf(a.Code).rank, placeOf(b.Code).rank) })
	return ranked
}

// SeverityOf returns the severity of a warning's code. A code that the table does not list is serious.
func SeverityOf(code domain.Code) Severity { return placeOf(code).severity }

// Lasting returns those of an import's warnings that stay findings while the import is in use.
func Lasting(warnings []domain.Message) []domain.Message {
	return slices.DeleteFunc(slices.Clone(warnings), func(m domain.Message) bool { return slices.Contains(passing, m.Code) })
}

type place struct {
	severity Severity
	rank     int
}

var places = func() map[domain.Code]place {
	all := map[domain.Code]place{}
	for _, section := range table {
		for _, code := range section.codes {
			all[code] = place{section.severity, len(all)}
		}
	}
	return all
}()

func placeOf(code domain.Code) place {
	area, _, _ := strings.Cut(string(code), ".")
	return cmp.Or(places[code], places[domain.Code(area+".*")], places[unlisted])
}
