package projections

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Missing is some consecutive messages of a stream whose rows never reached the books.
type Missing struct {
	event.Lost
	// Event records that they were refused, or else that they had left the stream.
	Event   domain.Seq
	Refused bool
}

// MissingMessages returns, in the order of the log, the messages that were refused
// or lost, and have been neither settled nor sent again under their ids.
func (v *View) MissingMessages() ([]Missing, error) {
	settlements, err := All[event.Settled](v)
	if err != nil {
		return nil, err
	}
	var settled domain.Seq
	for _, s := range settlements {
		settled = max(settled, s.Event.Through)
	}
	missing, err := v.refusedAfter(settled)
	if err != nil {
		return nil, err
	}
	gaps, err := All[event.Lost](v)
	for _, gap := range gaps {
		if gap.Seq > settled {
			missing = append(missing, Missing{Lost: *gap.Event, Event: gap.Seq})
		}
	}
	slices.SortStableFunc(missing, func(a, b Missing) int { return cmp.Compare(a.Event, b.Event) })
	return missing, err
}

// refusal is a message that the books refused.
type refusal struct {
	Stream string `json:"stream"`
	Seq    uint64 `json:"n"`
	ID     string `json:"id,omitempty"`
}

func (v *View) refusedAfter(settled domain.Seq) (missing []Missing, _ error) {
	for pair, err := range kv.Scan(v.state, refusalBucket, "") {
		if err != nil {
			return nil, err
		}
		at := domain.Seq(kv.NumberIn(pair.Key))
		if at > v.KnownAt() {
			break
		}
		if at <= settled {
			continue
		}
		var r refusal
		if err := json.Unmarshal([]byte(pair.Value), &r); err != nil {
			return nil, state.Damaged(err)
		}
		again, err := v.sentAgain(r, at)
		if err != nil {
			return nil, err
		}
		if !again {
			missing = append(missing, Missing{Lost: event.Lost{Stream: r.Stream, First: r.Seq, Last: r.Seq}, Event: at, Refused: true})
		}
	}
	return missing, nil
}

// sentAgain reports whether a message with the id of a refused one was taken afterwards.
// The log tells which came first, since a stream that is made again begins its numbers anew.
func (v *View) sentAgain(r refusal, refusedAt domain.Seq) (bool, error) {
	pair, err := v.state.Next(senderIDBucket, senderIDKey(r.Stream, r.ID), newestFirst(v.KnownAt()))
	if err != nil || pair.Key == "" {
		return false, err
	}
	takenAt := domain.Seq(math.MaxInt64 - kv.NumberIn(pair.Key[len(pair.Key)-len(newestFirst(0)):]))
	if takenAt != refusedAt {
		return takenAt > refusedAt, nil
	}
	taken, _, err := v.FirstUseOf(r.Stream, r.ID)
	return taken.Seq > r.Seq, err
}
