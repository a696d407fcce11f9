package store

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"sync"

	"github.com/isewan/isewan/store/kv"
)

const shelfBucket = "shelf"

// boltShelf is a Shelf in a file of its own, so that the log can be handed over
// without it. The file is opened on first use, and made on first write.
type boltShelf struct {
	path     string
	mu       sync.Mutex // guards file
	file     *kv.File
	updating sync.Mutex // also guards weights
	// weights holds the bytes under each prefix that has been weighed. No other process can change them.
	weights map[string]int64
}

func (s *boltShelf) open(create bool) (kv.Store, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		return s.file, nil
	}
	file, err := kv.Open(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		if !create {
			return kv.NewBuffer(nil), nil
		}
		if s.path != "" {
			file, err = kv.Create(s.path)
		}
	}
	if err != nil {
		return nil, err
	}
	if err := file.Check(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	s.file = file
	return file, nil
}

func (s *boltShelf) Get(_ context.Context, key string) ([]byte, error) {
	pairs, err := s.open(false)
	if err != nil {
		return nil, err
	}
	value, err := kv.Get(pairs, shelfBucket, key)
	if value == "" {
		return nil, err
	}
	return []byte(value), err
}

func (s *boltShelf) List(_ context.Context, prefix string) (map[string][]byte, error) {
	pairs, err := s.open(false)
	if err != nil {
		return nil, err
	}
	values := map[string][]byte{}
	for pair, err := range kv.Scan(pairs, shelfBucket, prefix) {
		if err != nil {
			return nil, err
		}
		values[pair.Key] = []byte(pair.Value)
	}
	return values, nil
}

func (s *boltShelf) Update(ctx context.Context, key string, change func([]byte) ([]byte, error)) error {
	s.updating.Lock()
	defer s.updating.Unlock()
	old, err := s.Get(ctx, key)
	if err != nil {
		return err
	}
	before := string(old)
	value, err := change(old)
	if err != nil || string(value) == before {
		return err
	}
	pairs, err := s.open(true)
	if err != nil {
		return err
	}
	if err := pairs.Put(kv.Pair{Bucket: shelfBucket, Key: key, Value: string(value)}); err != nil {
		s.weights = nil // it may have been written even so
		return err
	}
	for prefix := range s.weights {
		if strings.HasPrefix(key, prefix) {
			s.weights[prefix] += weight(key, len(value)) - weight(key, len(before))
		}
	}
	_ = pairs.Put() // into both meta pages, as for the log: a revoked token must not come back
	return nil
}

// Weigh returns the bytes of the keys with a prefix, and of their values.
func (s *boltShelf) Weigh(ctx context.Context, prefix string) (int64, error) {
	s.updating.Lock()
	defer s.updating.Unlock()
	bytes, known := s.weights[prefix]
	if known {
		return bytes, nil
	}
	values, err := s.List(ctx, prefix)
	if err != nil {
		return 0, err
	}
	for key, value := range values {
		bytes += weight(key, len(value))
	}
	if s.weights == nil {
		s.weights = map[string]int64{}
	}
	s.weights[prefix] = bytes
	return bytes, nil
}

func weight(key string, valueBytes int) int64 {
	if valueBytes == 0 {
		return 0
	}
	return int64(len(key) + valueBytes)
}

func (s *boltShelf) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
