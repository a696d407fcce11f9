package books

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// The prefixes of the shelf's passing state, which runs out by itself and is left out
// of backups. Each value is a JSON object, whose member "until" says when it runs out.
const (
	SessionPrefix     = "access/session/"
	AttemptPrefix     = "access/attempts/"
	IdempotencyPrefix = "api/idempotency/"
	UploadPrefix      = "upload/"
	JobPrefix         = "job/"
	FormPrefix        = "form/"
)

// MaxShelvedBytes bounds any one value on the shelf.
const MaxShelvedBytes = 32 << 20

// area is one kind of passing state.
type area struct {
	prefix   string
	maxBytes int64
	// shed returns what must be kept of a value when room is short.
	shed func(stored []byte) []byte
}

var areas = []area{
	{SessionPrefix, 16 << 20, keepNothing},
	{UploadPrefix, 128 << 20, keepNothing},
	{FormPrefix, 4 << 20, keepNothing},
	{JobPrefix, 16 << 20, keepAll},                  // or a cancelled job could record
	{AttemptPrefix, 16 << 20, keepAll},              // or a guesser could clear the count
	{IdempotencyPrefix, 64 << 20, keepAllButAnswer}, // or a retry would run again
}

func keepNothing([]byte) []byte { return nil }

func keepAll(stored []byte) []byte { return stored }

func keepAllButAnswer(stored []byte) []byte {
	var members map[string]json.RawMessage
	if json.Unmarshal(stored, &members) != nil || members["response"] == nil {
		return stored
	}
	delete(members, "response")
	lighter, _ := json.Marshal(members) // it came from JSON
	return lighter
}

func areaOf(key string) (area, bool) {
	for _, a := range areas {
		if strings.HasPrefix(key, a.prefix) {
			return a, true
		}
	}
	return area{}, false
}

// IsPassing reports whether a key of the shelf holds what a backup leaves out.
func IsPassing(key string) bool {
	_, found := areaOf(key)
	return found || key == instanceKey
}

// Shelf returns the private storage beside the log. It refuses to outgrow its bounds.
func (b *Books) Shelf() store.Shelf { return boundedShelf{b.backend.Shelf(), b.now} }

// SweepShelf removes the passing state that has run out.
func (b *Books) SweepShelf(ctx context.Context) error {
	shelf := boundedShelf{b.backend.Shelf(), b.now}
	for _, a := range areas {
		if _, err := shelf.sweep(ctx, a, a.maxBytes); err != nil {
			return err
		}
	}
	return nil
}

type boundedShelf struct {
	store.Shelf
	now func() time.Time
}

// weigher is a shelf that can total the keys and values under a prefix without reading them.
type weigher interface {
	Weigh(ctx context.Context, prefix string) (bytes int64, err error)
}

// Update takes no new key into a full area. An area can so pass its bound only by the updates in hand.
func (s boundedShelf) Update(ctx context.Context, key string, change func([]byte) ([]byte, error)) error {
	a, passing := areaOf(key)
	hasRoom := true
	if passing {
		var err error
		hasRoom, err = s.makeRoom(ctx, a)
		if err != nil {
			return err
		}
	}
	return s.Shelf.Update(ctx, key, func(old []byte) ([]byte, error) {
		value, err := change(old)
		switch {
		case err != nil || len(value) <= len(old):
			return value, err
		case len(value) > MaxShelvedBytes:
			return nil, domain.Refuse("books.shelf_value", domain.Count("limit", MaxShelvedBytes>>20))
		case len(old) == 0 && !hasRoom:
			return nil, domain.Fail(domain.Unavailable, "books.shelf_full", domain.Text("prefix", a.prefix),
				domain.Count("limit", a.maxBytes>>20))
		}
		return value, nil
	})
}

// makeRoom empties a full area by half, if it can, so that it need not do so again soon.
func (s boundedShelf) makeRoom(ctx context.Context, a area) (hasRoom bool, err error) {
	if scales, ok := s.Shelf.(weigher); ok {
		bytes, err := scales.Weigh(ctx, a.prefix)
		if err != nil || bytes < a.maxBytes {
			return true, err
		}
	}
	bytes, err := s.sweep(ctx, a, a.maxBytes/2)
	return bytes < a.maxBytes, err
}

// sweep removes what has run out, and then sheds the oldest values until the area is within keepBytes.
func (s boundedShelf) sweep(ctx context.Context, a area, keepBytes int64) (bytes int64, err error) {
	values, err := s.List(ctx, a.prefix)
	if err != nil {
		return 0, err
	}
	ends := map[string]time.Time{}
	for key, stored := range values {
		ends[key] = endOf(stored)
		bytes += weight(key, stored)
	}
	now := s.now()
	for _, key := range slices.SortedFunc(maps.Keys(ends), func(a, b string) int { return ends[a].Compare(ends[b]) }) {
		seen := values[key]
		var kept []byte
		if now.Before(ends[key]) {
			if bytes <= keepBytes {
				break
			}
			kept = a.shed(seen)
		}
		if len(kept) == len(seen) {
			continue
		}
		err := s.Shelf.Update(ctx, key, func(current []byte) ([]byte, error) {
			if !slices.Equal(current, seen) { // it has just been used
				return current, nil
			}
			return kept, nil
		})
		if err != nil {
			return 0, err
		}
		bytes -= weight(key, seen) - weight(key, kept)
	}
	return bytes, nil
}

// endOf returns when a value runs out. One that cannot be read has run out already.
func endOf(stored []byte) time.Time {
	var value struct {
		Until time.Time `json:"until"`
	}
	_ = json.Unmarshal(stored, &value)
	return value.Until
}

func weight(key string, value []byte) int64 {
	if len(value) == 0 {
		return 0
	}
	return int64(len(key) + len(value))
}
