package store

import (
	"context"
	"errors"
	"io/fs"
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
	updating sync.Mutex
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
		return err
	}
	_ = pairs.Put() // into both meta pages, as for the log: a revoked token must not come back
	return nil
}

func (s *boltShelf) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
