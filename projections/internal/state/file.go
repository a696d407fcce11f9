package state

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

// File is the store of a Projector. It opens on first use, so that damaged
// state stands in the way of nothing but reading it, and can be replaced under
// its readers. Without a path, or in a folder that cannot be written, it is temporary.
type File struct {
	Path string

	mu      sync.RWMutex
	store   kv.Store
	release func() error
	closed  bool
}

// Next implements kv.Store.
func (f *File) Next(bucket, prefix, from string) (pair kv.Pair, err error) {
	err = f.use(func(store kv.Store) (err error) {
		pair, err = store.Next(bucket, prefix, from)
		return err
	})
	return pair, err
}

// Put implements kv.Store.
func (f *File) Put(pairs ...kv.Pair) error {
	return f.use(func(store kv.Store) error { return store.Put(pairs...) })
}

// Check confirms the structure of the file, if there is one.
func (f *File) Check() error {
	return f.use(func(store kv.Store) error {
		if file, ok := store.(*countedFile); ok {
			return file.Check()
		}
		return nil
	})
}

// use runs do on the store, opening it first if need be. A rebuild may drop it between the two.
func (f *File) use(do func(kv.Store) error) (err error) {
	for done := false; !done && err == nil; {
		f.mu.RLock()
		done = f.store != nil
		if done {
			err = do(f.store)
		}
		f.mu.RUnlock()
		if !done {
			err = f.open()
		}
	}
	if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Damaged {
		return Damaged(fault.Cause)
	}
	return err
}

func (f *File) open() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.closed:
		return fs.ErrClosed
	case f.store != nil:
		return nil
	}
	if f.Path != "" {
		file, err := open(f.Path)
		if err == nil {
			f.store, f.release = file, file.Close
		}
		if !errors.Is(err, fs.ErrPermission) && !errors.Is(err, syscall.EROFS) {
			return err
		}
	}
	scratch := kv.NewScratch(nil)
	f.store, f.release = scratch, func() error { scratch.Close(); return nil }
	return nil
}

func open(path string) (*countedFile, error) {
	file, err := kv.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return create(path)
	}
	if err != nil {
		return nil, err
	}
	found, err := kv.Get(file, layout.Bucket, layout.Key)
	if found == layout.Value {
		counted := &countedFile{File: file}
		err = counted.readCounts(path)
		if err == nil {
			return counted, nil
		}
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if err := os.Remove(path); err != nil {
		return nil, err
	}
	return create(path)
}

// Replace builds a new state beside the present one, and then swaps them.
func (f *File) Replace(build func(kv.Store) error) error {
	if f.Path == "" {
		return build(f)
	}
	next := f.Path + ".next"
	removeLeftovers(f.Path)
	defer removeLeftovers(f.Path)
	file, err := create(next)
	if err != nil {
		return err
	}
	if err := errors.Join(build(file), file.Close()); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return errors.Join(f.drop(), os.Rename(next, f.Path))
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

// Close releases the state for good.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	return f.drop()
}

func (f *File) drop() error {
	release := f.release
	f.store, f.release = nil, nil
	if release == nil {
		return nil
	}
	return release()
}
