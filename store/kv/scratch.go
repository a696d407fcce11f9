package kv

import (
	"os"
	"sync"
)

// spillBytes bounds one write to the file, which bbolt holds in memory twice more.
const spillBytes = 32 << 20

// Scratch is a Store for passing work. It reads through to a base, which it
// never changes, and keeps its own pairs in memory until they are many, then in
// a temporary file. It cannot delete.
type Scratch struct {
	*Buffer
	spill *spill
}

// NewScratch returns an empty scratch store over base, which may be nil.
func NewScratch(base Store) *Scratch {
	s := &spill{base: base}
	return &Scratch{NewBuffer(s), s}
}

// Put implements Store.
func (s *Scratch) Put(pairs ...Pair) error {
	if err := s.Buffer.Put(pairs...); err != nil || !s.holds(scratchBytes) {
		return err
	}
	return s.Flush()
}

// Close discards the store. It may be called again.
func (s *Scratch) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pairs = nil
	if file := s.spill.file; file != nil {
		_ = file.Close() // nothing in it is wanted
		_ = os.Remove(file.path)
	}
}

// spill is a temporary file, made on first use, over a base.
type spill struct {
	mu   sync.RWMutex
	base Store
	file *File
}

func (s *spill) Next(bucket, prefix, from string) (own Pair, err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.file != nil {
		own, err = s.file.Next(bucket, prefix, from)
		if err != nil {
			return Pair{}, err
		}
	}
	return earlier(own, s.base, bucket, prefix, from)
}

func (s *spill) Put(pairs ...Pair) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		file, err := openTemporary()
		if err != nil {
			return err
		}
		s.file = file
	}
	start, size := 0, 0
	for i, pair := range pairs {
		size += len(pair.Value)
		if size > spillBytes || i == len(pairs)-1 {
			if err := s.file.Put(pairs[start : i+1]...); err != nil {
				return err
			}
			start, size = i+1, 0
		}
	}
	return nil
}
