package projections

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// layout is the version of the stored state. Raise it with any change to what
// a fold writes: state of another layout is discarded and folded again.
var layout = kv.Pair{Bucket: "meta", Key: "layout", Value: "3"}

// stateFile is the store of a Projector. It opens on first use, so that damaged
// state stands in the way of nothing but reading it, and can be replaced under
// its readers. Without a path, or in a folder that cannot be written, it is temporary.
type stateFile struct {
	path string

	mu      sync.RWMutex
	store   kv.Store
	release func() error
}

func (s *stateFile) Next(bucket, prefix, from string) (pair kv.Pair, err error) {
	err = s.use(func(store kv.Store) (err error) {
		pair, err = store.Next(bucket, prefix, from)
		return err
	})
	return pair, err
}

func (s *stateFile) Put(pairs ...kv.Pair) error {
	return s.use(func(store kv.Store) error { return store.Put(pairs...) })
}

// check confirms the structure of the file, if there is one.
func (s *stateFile) check() error {
	return s.use(func(store kv.Store) error {
		if file, ok := store.(*countedFile); ok {
			return file.Check()
		}
		return nil
	})
}

func (s *stateFile) use(do func(kv.Store) error) (err error) {
	for done := false; !done && err == nil; {
		s.mu.RLock()
		if done = s.store != nil; done {
			err = do(s.store)
		}
		s.mu.RUnlock()
		if !done {
			err = s.open()
		}
	}
	if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Damaged {
		return damagedState(fault.Cause)
	}
	return err
}

func (s *stateFile) open() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.store != nil {
		return nil
	}
	if s.path != "" {
		file, err := openState(s.path)
		if err == nil {
			s.store, s.release = file, file.Close
		}
		if !errors.Is(err, fs.ErrPermission) && !errors.Is(err, syscall.EROFS) {
			return err
		}
	}
	scratch := kv.NewScratch(nil)
	s.store, s.release = scratch, func() error { scratch.Close(); return nil }
	return nil
}

func openState(path string) (*countedFile, error) {
	file, err := kv.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return createState(path)
	}
	if err != nil {
		return nil, err
	}
	found, err := kv.Get(file, layout.Bucket, layout.Key)
	if found == layout.Value {
		counted := &countedFile{File: file}
		if err = counted.recount(path); err == nil {
			return counted, nil
		}
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if err := os.Remove(path); err != nil {
		return nil, err
	}
	return createState(path)
}

// replace builds a new state beside the present one, and then swaps them.
func (s *stateFile) replace(build func(kv.Store) error) error {
	if s.path == "" {
		return build(s)
	}
	next := s.path + ".next"
	removeLeftovers(s.path)
	defer removeLeftovers(s.path)
	file, err := createState(next)
	if err != nil {
		return err
	}
	if err := errors.Join(build(file), file.Close()); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return errors.Join(s.drop(), os.Rename(next, s.path))
}

// removeLeftovers removes what an interrupted rebuild left beside the state.
func removeLeftovers(path string) {
	folder, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(folder))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), name+".next") {
			_ = os.Remove(filepath.Join(folder, entry.Name())) // at worst it wastes space
		}
	}
}

func (s *stateFile) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.drop()
	s.store, s.release = closed{}, nil
	return err
}

func (s *stateFile) drop() error {
	release := s.release
	if s.store, s.release = nil, nil; release == nil {
		return nil
	}
	return release()
}

// closed is the state of a closed Projector.
type closed struct{}

func (closed) Next(_, _, _ string) (kv.Pair, error) { return kv.Pair{}, fs.ErrClosed }
func (closed) Put(...kv.Pair) error                 { return fs.ErrClosed }

func damagedState(cause error) error {
	return domain.Fail(domain.Damaged, "projections.damaged").Because(cause)
}
