// Package books opens a company's books, views them as known at a point, and writes
// to them in a caller's name. The use cases are in the packages below it, one package
// for each subject and one file for each verb. The command line, the API, the pages,
// the scheduler and the feeds all call those.
//
// A use case takes a request and returns a result, both of which travel as JSON.
// Its caller comes in the context. It touches no path of the user's, and prints nothing.
package books

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Books is one company's open books. It is safe for concurrent use.
type Books struct {
	backend   store.Backend
	log       *store.Log
	vault     Vault
	lock      *writeLock
	projector *projections.Projector
	release   func() error // of the claim on the projector's file
	now       func() time.Time
	reading   *singleflight.Group
}

// Open opens existing books.
func Open(ctx context.Context, config Config) (*Books, error) {
	missing := domain.Fail(domain.NotFound, "books.none", domain.Text("location", config.Shown()))
	backend, err := config.open(ctx)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing
	}
	if err != nil {
		return nil, err
	}
	length, err := backend.Len(ctx)
	if err == nil && length == 0 { // their creation was interrupted
		err = missing
	}
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return on(ctx, backend, config)
}

// Create makes books, unless there are some there already, and opens them. They
// begin with whatever fill puts in the store, or empty if fill is nil.
func Create(ctx context.Context, config Config, fill func(store.Backend) error) (*Books, error) {
	backend, err := config.create(ctx)
	if err != nil {
		return nil, err
	}
	err = config.checkEmpty(ctx, backend)
	if err == nil && fill != nil {
		err = fillLocked(ctx, config, backend, fill)
	}
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return on(ctx, backend, config)
}

func fillLocked(ctx context.Context, config Config, backend store.Backend, fill func(store.Backend) error) error {
	unlock, err := newWriteLock(backend).take(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	if err := config.checkEmpty(ctx, backend); err != nil { // another may have held the lock first
		return err
	}
	return fill(backend)
}

// on returns the books in backend, which it closes if it fails.
func on(ctx context.Context, backend store.Backend, config Config) (*Books, error) {
	b := &Books{backend: backend, log: store.NewLog(backend), lock: newWriteLock(backend), now: config.Now}
	b.reading = new(singleflight.Group)
	b.vault = config.Vault(backend)
	if b.now == nil {
		b.now = time.Now
	}
	path, release, err := config.statePath(ctx, backend)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	b.projector, b.release = projections.Stored(b.log, path), release
	return b, nil
}

// Close releases the books.
func (b *Books) Close() error {
	return errors.Join(b.projector.Close(), b.release(), b.backend.Close())
}

// Output is a file for the user.
type Output struct {
	Name  string `json:"name"`
	Bytes []byte `json:"bytes"`
}

// Now reads the books' clock.
func (b *Books) Now() time.Time { return b.now() }

// Today returns the date in Japan by the books' clock.
func (b *Books) Today() domain.Date { return domain.DateOf(b.Now()) }

// Log returns the log, to read. Events are appended by Write and Commit.
func (b *Books) Log() *store.Log { return b.log }

// Projector returns the keeper of the stored projections.
func (b *Books) Projector() *projections.Projector { return b.projector }

// UseCase is the form of every use case, such as imports.Void.
type UseCase[Request, Result any] = func(context.Context, *Books, Request) (Result, error)
