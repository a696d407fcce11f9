package kept

import (
	"maps"
	"slices"
	"sync"

	"github.com/isewan/isewan/store/kv"
)

// Bucket holds the answers in the projections' state.
const Bucket = "answers"

const (
	// sizeKey holds the total size of the answers. Past mostBytes, they are all thrown away.
	sizeKey   = "size"
	mostBytes = 256 << 20
	// mostWaiting is how many answers may wait in memory for a pause in which to be written.
	mostWaiting = 500
)

// Store keeps answers in some state. It is safe for concurrent use.
//
// Answers are written in the background, and together, so that no reader waits for the disk or for a fold.
// One that cannot be written is derived again.
type Store struct {
	state kv.Store
	// writing is held for each write to the state.
	writing sync.Mutex

	mu sync.Mutex
	// waiting holds the answers not yet written, and deriving the keys being derived, each with a channel that closes when it is done.
	waiting  map[string]entry
	deriving map[string]chan struct{}
	closed   bool
}

// In returns the store of the answers in some state.
func In(state kv.Store) *Store {
	return &Store{state: state, waiting: map[string]entry{}, deriving: map[string]chan struct{}{}}
}

// Recall returns the answer to a question of some kind, and calls derive if none is kept. Of those who ask
// at the same time, one derives and the others wait.
func (p Place) Recall(kind, question string, derive func() ([]byte, error)) ([]byte, error) {
	s := p.Store
	if s == nil {
		return derive()
	}
	key, stamp := keyOf(kind, question), p.stamp()
	found, err := s.get(key)
	if err != nil || found.stamp == stamp {
		return []byte(found.answer), err
	}
	defer s.takeTurn(key)()
	found, err = s.get(key)
	if err != nil || found.stamp == stamp {
		return []byte(found.answer), err
	}
	answer, err := derive()
	if err == nil && found.madeAt <= p.KnownAt {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.waiting[key] = entry{key, stamp, p.KnownAt, kind, question, string(answer)}
	}
	return answer, err
}

func (s *Store) get(key string) (entry, error) {
	s.mu.Lock()
	e, waits := s.waiting[key]
	s.mu.Unlock()
	if waits {
		return e, nil
	}
	value, err := kv.Get(s.state, Bucket, key)
	return entryIn(key, value), err
}

// takeTurn waits until nobody else is deriving a key.
func (s *Store) takeTurn(key string) (end func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.deriving[key] != nil {
		theirs := s.deriving[key]
		s.mu.Unlock()
		<-theirs
		s.mu.Lock()
	}
	done := make(chan struct{})
	s.deriving[key] = done
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.deriving, key)
		close(done)
		if len(s.deriving) == 0 && len(s.waiting) > 0 || len(s.waiting) >= mostWaiting {
			go s.Flush()
		}
	}
}

// Flush writes the answers that wait.
func (s *Store) Flush() {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	written, closed := slices.Collect(maps.Values(s.waiting)), s.closed
	s.mu.Unlock()
	if len(written) > 0 && !closed {
		_ = s.write(written) // at worst they are derived again
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range written {
		if s.waiting[e.key].stamp == e.stamp {
			delete(s.waiting, e.key)
		}
	}
}

func (s *Store) write(entries []entry) error {
	var pairs []kv.Pair
	for _, e := range entries {
		pairs = append(pairs, kv.Pair{Bucket: Bucket, Key: e.key, Value: e.value()})
	}
	size, err := s.put(pairs)
	if err != nil || size <= mostBytes {
		return err
	}
	pairs = []kv.Pair{{Bucket: Bucket, Key: sizeKey}}
	for e, err := range s.entries {
		if err != nil {
			return err
		}
		pairs = append(pairs, kv.Pair{Bucket: Bucket, Key: e.key})
	}
	return s.state.Put(pairs...)
}

// put stores or deletes some answers, and returns the size of them all.
func (s *Store) put(pairs []kv.Pair) (size int64, _ error) {
	total, err := kv.Get(s.state, Bucket, sizeKey)
	if err != nil {
		return 0, err
	}
	size = kv.NumberIn(total)
	for _, pair := range pairs {
		old, err := kv.Get(s.state, Bucket, pair.Key)
		if err != nil {
			return 0, err
		}
		size += int64(len(pair.Value) - len(old))
	}
	return size, s.state.Put(append(pairs, kv.Pair{Bucket: Bucket, Key: sizeKey, Value: kv.Number(max(size, 0))})...)
}

func (s *Store) discard(keys []string) error {
	if len(keys) == 0 {
		return nil
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	pairs := make([]kv.Pair, len(keys))
	for i, key := range keys {
		pairs[i] = kv.Pair{Bucket: Bucket, Key: key}
	}
	_, err := s.put(pairs)
	return err
}

// entries yields the answers that have been written.
func (s *Store) entries(yield func(entry, error) bool) {
	for pair, err := range kv.Scan(s.state, Bucket, "") {
		if (err != nil || len(pair.Key) == keyBytes && pair.Value != "") && !yield(entryIn(pair.Key, pair.Value), err) {
			return
		}
	}
}

// Close writes the answers that wait, and no later ones.
func (s *Store) Close() {
	s.Flush()
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}
