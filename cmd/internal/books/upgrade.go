package books

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
)

// upgrade returns the events that must begin the next commit. The first commit
// of a program with a newer method says so, before anything that an older
// program would misread. New books say so in the commit that creates them.
func upgrade(view *projections.View) ([]event.Event, error) {
	upgrades, err := projections.All[event.Upgraded](view)
	if err != nil || view.KnownAt() == 0 {
		return nil, err
	}
	if n := len(upgrades); n > 0 && upgrades[n-1].Event.Method == method.Latest {
		return nil, nil
	}
	return []event.Event{&event.Upgraded{Method: method.Latest}}, nil
}

// NextSeq returns the sequence number that the first event of a use case will get.
func NextSeq(view *projections.View) (domain.Seq, error) {
	before, err := upgrade(view)
	return view.KnownAt() + domain.Seq(len(before)) + 1, err
}
