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

// Setting is a row that gives a value to something. Of the rows with one Slot,
// the last in the log holds.
type Setting interface {
	Row
	Slot() string
}

// Origin is embedded in every Row.
type Origin struct {
	Row int `json:"row,omitempty"`
}

// RowNumber implements Row.
func (o Origin) RowNumber() int { return o.Row }

// Pointer constrains P to be the event *T.
type Pointer[T any] interface {
	*T
	Event
}

// blanks makes an empty event of each known type.
var blanks = map[Type]func() Event{}

// register makes an event known, in all its versions. Each event's own file calls it.
func register[T any, P describer[T]]() {
	for _, t := range versionsOf(P(new(T))) {
		if blanks[t] != nil {
			panic("two events have the type " + t)
		}
		blanks[t] = func() Event { return P(new(T)) }
	}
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
