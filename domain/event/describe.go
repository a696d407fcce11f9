package event

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Description is all that the log's listing, explain, diff and an import's preview need to know of an event.
type Description struct {
	// Summary is its line in the log's listing.
	Summary domain.Message
	// Statement words it as the source of a figure. Its wording may use {seq}, the event's number, which the reader adds.
	Statement domain.Message
	// Input marks an event that can change figures, so that diff must account for it.
	Input bool
	// Starts is the date on which an input takes effect. One that is Undated holds on every date all the same.
	Starts  domain.Date
	Undated bool
	// Ends is an input's last day, or 0 if it has none. Endless is then the same event with that end removed.
	Ends    domain.Date
	Endless Event
}

// describer constrains P to be the event *T, which describes itself. No other event can be registered.
type describer[T any] interface {
	Pointer[T]
	describe() Description
}

// Describe returns what an event says of itself. It panics for an event that is not of this package.
func Describe(e Event) Description {
	described := e.(interface{ describe() Description }).describe()
	if described.Statement.Code == "" {
		described.Statement = domain.Say("explain.event.other", domain.Text("type", e.Type()))
	}
	return described
}

// describeRow describes a row of a file. Its summary is its date, and the cells that identify it.
func describeRow(starts domain.Date, statement domain.Message, cells ...any) Description {
	words := strings.Fields(starts.String() + " " + fmt.Sprintln(cells...))
	summary := domain.Say("log.row", domain.Text("cells", strings.Join(words, " ")))
	return Description{Summary: summary, Statement: statement, Input: true, Starts: starts}
}

func (d Description) ending(lastDay domain.Date, endless Event) Description {
	d.Ends, d.Endless = lastDay, endless
	return d
}
