// Package event defines what the log can hold. An event's stored form never
// changes once released: whatever is added takes a new version of its type.
package event

import (
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
)

// Type is an event's versioned name, such as "exposure.updated/1".
type Type string

// Event is a fact in the log. Events are passed as pointers to the structs of
// this package.
type Event interface {
	Type() Type
}

// Row is an event that comes from one row of a user's file.
type Row interface {
	Event
	// RowNumber returns the row as a spreadsheet numbers it, or 0 if the
	// import made the event itself.
	RowNumber() int
}

// Origin is embedded in every Row.
type Origin struct {
	Row int `json:"row,omitempty"`
}

// RowNumber implements Row.
func (o Origin) RowNumber() int { return o.Row }

// blanks makes an empty event of each known type.
var blanks = index(
	blank[Created], blank[Upgraded], blank[Import], blank[Void], blank[Content],
	blank[Exposure], blank[Claim],
	blank[Disaster], blank[MarketClaims], blank[Financial], blank[Treaty], blank[Retrocession], blank[Rule],
	blank[Run], blank[Adoption],
	blank[Prepared], blank[Approved], blank[Rejected],
	blank[Postponed], blank[Key], blank[Access], blank[Received],
)

// Pointer constrains P to be the event *T.
type Pointer[T any] interface {
	*T
	Event
}

func blank[T any, P Pointer[T]]() Event { return P(new(T)) }

func index(makers ...func() Event) map[Type]func() Event {
	byType := make(map[Type]func() Event, len(makers))
	for _, newEvent := range makers {
		for _, t := range versionsOf(newEvent()) {
			byType[t] = newEvent
		}
	}
	return byType
}

// Types returns the types that this version knows, sorted.
func Types() []Type { return slices.Sorted(maps.Keys(blanks)) }

// New returns an empty event of type t, or refuses a type that this version
// does not know.
func New(t Type) (Event, error) {
	newEvent, ok := blanks[t]
	if !ok {
		return nil, domain.Refuse("domain.unknown_event", domain.Text("type", t))
	}
	return newEvent(), nil
}
