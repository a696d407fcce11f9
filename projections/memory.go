package projections

import (
	"cmp"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/store/kv"
)

// memory is what all the views of one state share. A rebuild begins another.
type memory struct {
	state   kv.Store
	answers *kept.Store
	// journals holds a *decoded for the name of each type of event.
	journals sync.Map
}

func newMemory(state kv.Store) *memory { return &memory{state: state, answers: kept.In(state)} }

// decoded is the journalled events of one type, up to a point of the log.
type decoded struct {
	sync.Mutex
	events []Recorded[event.Event]
	upTo   domain.Seq
}

// journal returns the events of one type up to a point of the log. Each is decoded only once.
func (m *memory) journal(t event.Type, knownAt domain.Seq) ([]Recorded[event.Event], error) {
	held, _ := m.journals.LoadOrStore(t.Name(), new(decoded))
	d := held.(*decoded)
	d.Lock()
	defer d.Unlock()
	if d.upTo < knownAt {
		events, err := journalled(d.events, m.state, t, d.upTo, knownAt)
		if err != nil {
			return nil, err
		}
		d.events, d.upTo = events, knownAt
	}
	n, _ := slices.BinarySearchFunc(d.events, knownAt+1, func(r Recorded[event.Event], seq domain.Seq) int {
		return cmp.Compare(r.Seq, seq)
	})
	return d.events[:n:n], nil
}

// viewMemory is what one view has read so far. Each map is filled by once.
type viewMemory struct {
	journals, bearings, stamps sync.Map
	// lots are by their stamp, so a Blender's views can share them.
	lots *sync.Map
}

// once returns what read returns, and calls it only for the first to ask for a key.
func once[T any](known *sync.Map, key string, read func() (T, error)) (T, error) {
	first, _ := known.LoadOrStore(key, sync.OnceValues(read))
	return first.(func() (T, error))()
}
