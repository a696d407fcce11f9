package intake

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// Placed is a row with its number in an import, and its place in its file.
type Placed[R event.Row] struct {
	Row    R
	Number int64
	Place  domain.Place
}

// Addition is the settings that an import would add to the books, and what is found about them.
type Addition struct {
	View *projections.View
	Rows []Placed[event.Row]

	Faults, Warnings []domain.Message
}

// Check sets the rows against the books, as their kind requires, and adds what it finds to a.
func (a *Addition) Check(name event.Kind) error {
	if check := kinds[name].check; check != nil {
		return check(a)
	}
	return nil
}

// afterAdding returns the settings that would then hold, oldest first, and the places of those that are new.
func afterAdding[T any, S interface {
	event.Pointer[T]
	event.Setting
}](a *Addition) (settings []S, places map[S]domain.Place, err error) {
	all, err := projections.All[T, S](a.View)
	places = map[S]domain.Place{}
	for _, p := range a.Rows {
		all = append(all, projections.Recorded[S]{Event: p.Row.(S)})
		places[p.Row.(S)] = p.Place
	}
	for _, current := range projections.Current(all) {
		settings = append(settings, current.Event)
	}
	return settings, places, err
}

// warnOfOverwritten warns of each row that takes the place of one in the books, since an id used twice by mistake would pass unseen.
func warnOfOverwritten[T any, S interface {
	event.Pointer[T]
	event.Setting
}](a *Addition, warning func(held S) domain.Message) error {
	all, err := projections.All[T, S](a.View)
	held := map[string]S{}
	for _, r := range all {
		held[r.Event.Slot()] = r.Event
	}
	for _, p := range a.Rows {
		if earlier, found := held[p.Row.(S).Slot()]; found {
			a.Warnings = append(a.Warnings, warning(earlier).At(p.Place))
		}
	}
	return err
}
